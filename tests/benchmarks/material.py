"""`midgrey stats` and `align` on 8 s of 625/50, start-up included: against siti-tools and against real time.

Run it as `python tests/benchmarks/material.py`. Memory is the process's peak, at one length and at three.
"""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import fmean

import psutil

sys.path.insert(0, str(Path(__file__).parents[1]))

from midgrey.video.formats import STANDARDS
from support.commands import MIDGREY
from support.impairments import footage, impaired, luma_only, mpeg2, written

FORMAT, FRAMES, DELAY = STANDARDS["625/50"], 200, 3
FAULTS = {"y": (2.3, -1.6, 0.95, 6), "cb": (0.8, -1.6, 1.03, -3), "cr": (1.5, 0.4, 0.97, 5)}


def timed(*command):
    """Seconds, peak megabytes, and the JSON printed."""
    with tempfile.TemporaryFile() as output:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(list(map(str, command)), stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
        seconds = time.perf_counter() - start
        if process.returncode:
            sys.exit(f"This failed: {subprocess.list2cmdline(process.args)}")
        output.seek(0)
        return seconds, peak / 1e6, json.load(output)


def ours(*arguments):
    return timed(*MIDGREY, *arguments, "--format", "625/50", "--fresh", "--json")


def since_2022(folder, frames):
    legal = luma_only([each.y.clip(16, 235) for each in frames], FORMAT)  # siti-tools refuses other codes
    y4m = written(folder / "legal.y4m", FORMAT, legal)
    peer_seconds, _, peer = timed(sys.executable, "-m", "siti_tools", "-q", y4m)
    seconds, _, (found,) = ours("stats", y4m, "--only", "si_2022,ti_2022")
    gap = max(abs(found[f"{name}_2022"] - fmean(peer[name])) for name in ("si", "ti"))
    print(
        f"Since 2022: {seconds:.2f} s, siti-tools {peer_seconds:.2f} s: {peer_seconds / seconds:.1f} times as fast"
    )
    print(f"  they differ by {gap:.5f}")


def main(folder):
    # The footage is too short for 8 s of fields, so it goes on with another scene.
    frames = (
        *footage(FORMAT, 65, "bigbuckbunny.mp4"),
        *footage(FORMAT, 125, "bikes.mp4"),
        *footage(FORMAT, 13),
    )
    source, coded = frames[DELAY:], mpeg2(impaired(frames[:FRAMES], FORMAT, **FAULTS), FORMAT)
    y4m = written(folder / "source.y4m", FORMAT, source)

    peer_seconds, _, peer = timed(sys.executable, "-m", "siti_tools", "--legacy", "-r", "full", "-q", y4m)
    seconds, _, (found,) = ours("stats", y4m, "--only", "si,ti")
    gap = max(abs(found[name] - max(peer[name])) for name in ("si", "ti"))
    print(
        f"SI and TI: {seconds:.2f} s, siti-tools {peer_seconds:.2f} s: {peer_seconds / seconds:.1f} times as fast"
    )
    print(f"  they differ by {gap:.5f}")

    since_2022(folder, source)

    for repeats in (1, 3):
        reference = written(folder / "source.yuv", FORMAT, source * repeats)
        processed = written(folder / "coded.yuv", FORMAT, coded * repeats)
        length = repeats * FRAMES / FORMAT.rate
        for name, arguments in {
            "All statistics": ("stats", reference),
            "Alignment": ("align", reference, processed),
            "Alignment and --write": ("align", reference, processed, "--write", folder / "normalized.yuv"),
        }.items():
            seconds, peak, found = ours(*arguments)
            print(
                f"{name}, {length} s: {seconds:.2f} s, {length / seconds:.2f} times real time, {peak:.0f} MB"
            )
        if repeats == 1:
            print(f"  delay {found['delay']} (given {DELAY}). Errors after MPEG-2 at 3 Mbit/s:")
            for plane, given in FAULTS.items():
                errors = zip(found[plane].items(), given, strict=True)
                print(f"  {plane}:", ", ".join(f"{key} {value - true:+.3f}" for (key, value), true in errors))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
