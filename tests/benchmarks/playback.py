"""Playback beside mpv on one 1920x1080 Xvfb screen, the witness's timing, and the reader and packer alone."""

import os
import statistics
import subprocess
import tempfile
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
import psutil

from midgrey.display.base import Picture, Surround
from midgrey.display.raster import Raster
from midgrey.video.formats import PIXELS, FormatHint, VideoFormat
from midgrey.video.reading import open_clip
from support import witness
from support.commands import MIDGREY

RUNS = 3
MPV = ["mpv", "--no-config", "--really-quiet", "--untimed", "--fs", "--video-unscaled=yes"]


def untimed(screen, folder, size, frames):
    clip = folder / "untimed.y4m"
    witness.write_clip(clip, 1, size, "25", frames)
    os.sync()  # or the first player would share the cores with the clip's way to the disk
    players = {
        "midgrey": [*MIDGREY, "play", "--untimed", "--renderer", "cpu"],
        "mpv x11": [*MPV, "--vo=x11"],
    }
    rates = {name: [] for name in players}
    for _ in range(RUNS):
        for name, command in players.items():
            start = time.perf_counter()
            subprocess.run([*command, clip], env=screen.env, check=True, capture_output=True)
            rates[name].append(frames / (time.perf_counter() - start))
    medians = {name: statistics.median(each) for name, each in rates.items()}
    listed = ", ".join(f"{name} {rate:.0f}" for name, rate in medians.items())
    ratio = medians["midgrey"] / medians["mpv x11"]
    print(f"{size[0]}x{size[1]}, {frames} frames, a second: {listed}; {ratio:.2f} times mpv")


def witnessed(screen, folder, size, rate, frames):
    witness.write_clip(folder / "timed.y4m", 1, size, rate, frames)
    os.sync()
    for _ in range(RUNS):
        stolen = psutil.cpu_times().steal
        player = subprocess.Popen(
            [*MIDGREY, "play", folder / "timed.y4m"],
            env=screen.env,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        (showing,) = screen.watch(player, 120)
        print(
            f"{size[0]}x{size[1]} at {rate}: {frames - len(showing.frames)} of {frames} missed, "
            f"jitter {showing.jitter_ms:.1f} ms; "
            f"the host withheld the cores for {psutil.cpu_times().steal - stolen:.2f} s"
        )


def reader(folder):
    hint = FormatHint(size="3840x2160", rate="50", pixels="yuv422p10le")
    frame = np.random.default_rng(0).bytes(hint.headerless().frame_bytes)
    with (folder / "uhd.yuv").open("wb") as file:
        file.writelines([frame] * 50)
    clip, start = open_clip(folder / "uhd.yuv", hint), time.perf_counter()
    count = sum(1 for _ in range(4) for _ in clip.frames())
    print(f"2160p 10-bit 4:2:2 read: {count / (time.perf_counter() - start):.0f} frames a second")


def packer():
    source = VideoFormat(1920, 1080, Fraction(50), PIXELS["yuv422p10le"])
    frame = tuple(
        np.random.default_rng(0).integers(64, 940, shape, np.uint16) for shape in source.stored_shapes
    )
    raster, start = (
        Raster(VideoFormat(1920, 1080, Fraction(50), PIXELS["v210"]), Surround()),
        time.perf_counter(),
    )
    for _ in range(200):
        raster.frame(Picture(frame, source))
    print(f"1080p packed to v210 for SDI: {200 / (time.perf_counter() - start):.0f} frames a second")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name, witness.Screen() as screen:
        reader(Path(name))
        packer()
        untimed(screen, Path(name), (720, 576), 1200)
        untimed(screen, Path(name), (1920, 1080), 600)
        witnessed(screen, Path(name), (720, 576), "50", 500)
        witnessed(screen, Path(name), (1920, 1080), "60", 240)
