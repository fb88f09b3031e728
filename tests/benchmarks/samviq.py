"""How soon a SAMVIQ clip starts after its key, at 1080p30, for the raw hidden reference and for H.264 versions."""

import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import av

from midgrey.presenter import live
from support import witness
from support.commands import MIDGREY
from support.studies import make_study
from support.waiting import until

ROUNDS = 6


def encode(raw, coded):
    with av.open(raw) as source, av.open(coded, "w") as target:
        stream = target.add_stream("libx264", 30, {"crf": "35", "preset": "ultrafast"})
        stream.codec_context.width, stream.codec_context.height = 1920, 1080
        for frame in source.decode(video=0):
            target.mux(stream.encode(frame))
        target.mux(stream.encode())


def start_times(screen, folder):
    times = defaultdict(list)
    for letter in "abc" * ROUNDS:
        until(lambda: (state := live.read_state(folder)) and state.is_voting and not screen.read())
        pressed = time.monotonic()  # so xdotool's own start counts against Midgrey
        with subprocess.Popen(["xdotool", "key", letter], env=screen.env):
            while not (code := screen.read()):
                time.sleep(0.001)
            times[code[0] % 16 or "ref"].append(1000 * (time.monotonic() - pressed))
        time.sleep(0.3)
    return times


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name, witness.Screen() as screen:
        folder = Path(name)
        study = make_study(folder, "samviq", sources=1, frames=24, size=(1920, 1080), rate="30")
        for raw in folder.glob("clips/*hrc*"):
            encode(raw, raw.with_suffix(".mp4"))
        study.settings_path.write_text(study.settings_path.read_text().replace("{hrc}.y4m", "{hrc}.mp4"))
        command = [*MIDGREY, "run", folder, "--group", "1", "--yes"]
        with subprocess.Popen(command, env=screen.env, stderr=subprocess.DEVNULL) as presenter:
            try:
                for hrc, each in start_times(screen, folder).items():
                    print(f"HRC {hrc}: median {statistics.median(each):.0f} ms, worst {max(each):.0f} ms")
            finally:
                presenter.kill()
