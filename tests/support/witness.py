#!/usr/bin/env python3
"""An outside witness of what a player really shows: a photodiode for Xvfb.

`clip` writes a Y4M file whose every frame carries its clip id and frame number as a bar code.
`watch` runs a command on a private virtual screen, reads that code from the frame buffer about
a thousand times a second, and reports each showing: frames seen, frames missed, and timing.
The player must show the picture centred, one clip pixel to one screen pixel.

    witness.py clip a.y4m --id 1 --size 1920x1080 --rate 25 --frames 200
    witness.py watch -- midgrey play a.y4m

Needs numpy, and Debian's xvfb and openbox.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import numpy as np

CELL, BITS = 8, 32  # 8 bits of clip id, 14 of frame number, 10 of checksum


def _word(clip: int, frame: int) -> int:
    payload = clip << 14 | frame
    return payload << 10 | zlib.crc32(payload.to_bytes(3, "big")) & 0x3FF


def decode(word: int) -> tuple[int, int] | None:
    """The clip id and frame number in a bar code's 32 cells, or None where they are no bar code."""
    clip, frame = word >> 24, word >> 10 & 0x3FFF
    return (clip, frame) if clip and word == _word(clip, frame) else None


def stamp(luma: np.ndarray, clip: int, frame: int) -> None:
    """Draw the bar code across the centre of an 8-bit luma plane."""
    bits = _word(clip, frame) >> np.arange(BITS - 1, -1, -1) & 1
    top, left = luma.shape[0] // 2 - CELL, luma.shape[1] // 2 - CELL * BITS // 2
    luma[top : top + 2 * CELL, left : left + CELL * BITS] = np.repeat(16 + 219 * bits, CELL)


def write_clip(path: Path, clip: int, size: tuple[int, int], rate: str, frames: int) -> None:
    """Write a progressive 4:2:0 clip of moving texture that carries the bar code."""
    width, height = size
    texture = np.random.default_rng(clip).integers(60, 200, (height, width), dtype=np.uint8)
    chroma = bytes([128]) * (width * height // 2)
    ratio = rate.replace("/", ":") if "/" in rate else f"{rate}:1"
    with path.open("wb") as file:
        file.write(f"YUV4MPEG2 W{width} H{height} F{ratio} Ip A1:1 C420jpeg\n".encode())
        for frame in range(frames):
            luma = np.roll(texture, 2 * frame, axis=1)
            stamp(luma, clip, frame)
            file.write(b"FRAME\n" + luma.tobytes() + chroma)


@dataclass
class Showing:
    """One unbroken run of one clip, with the time at which each frame was first seen."""

    clip: int
    frames: list[int] = field(default_factory=list)
    onsets: list[float] = field(default_factory=list)
    end: float = 0.0

    @property
    def missed(self) -> int:
        """Frames never seen, up to the last one that was."""
        return self.frames[-1] + 1 - len(self.frames)

    @property
    def jitter_ms(self) -> float:
        """The 99th percentile of the onsets' distance from an even cadence."""
        if len(self.frames) < 3:
            return float("nan")
        even = np.polyval(np.polyfit(self.frames, self.onsets, 1), self.frames)
        return float(np.percentile(np.abs(self.onsets - even), 99) * 1000)


class Screen:
    """A private Xvfb with a window manager, whose frame buffer is mapped into this process."""

    def __init__(self, size: tuple[int, int] = (1920, 1080), depth: int = 24) -> None:
        width, height = size
        self._folder = tempfile.TemporaryDirectory(dir="/dev/shm")
        quiet = {"stderr": subprocess.DEVNULL}
        xvfb = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-nocursor", "-noreset"]
        xvfb += ["-screen", "0", f"{width}x{height}x{depth}", "-fbdir", self._folder.name]
        server = subprocess.Popen(xvfb, stdout=subprocess.PIPE, text=True, **quiet)
        self.env = os.environ | {
            "DISPLAY": f":{server.stdout.readline().strip()}",
            "QT_QPA_PLATFORM": "xcb",
            "XDG_RUNTIME_DIR": self._folder.name,
        }
        manager = subprocess.Popen(["openbox"], env=self.env, stdout=subprocess.DEVNULL, **quiet)
        self._processes = [manager, server]
        time.sleep(0.5)
        dump = np.memmap(Path(self._folder.name, "Xvfb_screen0"), np.uint8, "r")
        pixels = np.asarray(dump[-width * height * 4 :]).reshape(height, width, 4)
        self.rgb, self.words = pixels[..., 2::-1], pixels.view("<u4")[..., 0]
        left = width // 2 - CELL * BITS // 2 + CELL // 2
        self._cells = self.rgb[height // 2, left : left + CELL * BITS : CELL, 1]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            process.terminate()
            process.wait()
        self._folder.cleanup()

    def read(self) -> tuple[int, int] | None:
        """The clip id and frame number on show, or None where no bar code is."""
        return decode(int.from_bytes(np.packbits(self._cells > 160).tobytes(), "big"))

    def read_sides(self, width: int) -> tuple[tuple[int, int] | None, ...]:
        """As `read`, for two pictures this wide that meet at the centre. Both come from one look at one row."""
        row = self.rgb[len(self.rgb) // 2, :, 1] > 160
        lefts = ((len(row) + side * width - CELL * BITS + CELL) // 2 for side in (-1, 1))
        cells = (row[left : left + CELL * BITS : CELL] for left in lefts)
        return tuple(decode(int.from_bytes(np.packbits(each).tobytes(), "big")) for each in cells)

    def watch(
        self,
        process: subprocess.Popen,
        limit_s: float,
        on_tick: Callable[[list[Showing], bool], None] | None = None,
    ) -> list[Showing]:
        """Follow the screen until the process ends; past the limit, kill it.

        `on_tick` gets the showings so far and whether a clip is on show now.
        """
        showings: list[Showing] = []
        deadline = time.monotonic() + limit_s
        while process.poll() is None:
            now, code = time.monotonic(), self.read()
            if now > deadline:
                process.kill()
            if code:
                clip, frame = code
                if not showings or showings[-1].clip != clip or frame < showings[-1].frames[-1]:
                    showings.append(Showing(clip))
                current = showings[-1]
                if current.frames[-1:] != [frame]:
                    current.frames.append(frame)
                    current.onsets.append(now)
                current.end = now
            if on_tick:
                on_tick(showings, code is not None)
            time.sleep(0.001)
        return showings


def _size(text: str) -> tuple[int, int]:
    width, height = text.split("x")
    return int(width), int(height)


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(dest="verb", required=True)
    clip = commands.add_parser("clip")
    clip.add_argument("path", type=Path)
    clip.add_argument("--id", type=int, default=1, choices=range(1, 256), metavar="1..255")
    clip.add_argument("--size", type=_size, default=(720, 576))
    clip.add_argument("--rate", default="25")
    clip.add_argument("--frames", type=int, default=200)
    watch = commands.add_parser("watch")
    watch.add_argument("--screen", type=_size, default=(1920, 1080))
    watch.add_argument("--limit", type=float, default=300, help="seconds")
    watch.add_argument("command", nargs="+")
    args = parser.parse_args(argv)

    if args.verb == "clip":
        write_clip(args.path, args.id, args.size, args.rate, args.frames)
        return 0
    with Screen(args.screen) as screen:
        showings = screen.watch(subprocess.Popen(args.command, env=screen.env), args.limit)
    print("clip  start_s  length_s  seen  missed  jitter_p99_ms")
    for each in showings:
        start, length = each.onsets[0] - showings[0].onsets[0], each.end - each.onsets[0]
        print(
            f"{each.clip:4} {start:8.3f} {length:9.3f} {len(each.frames):5} {each.missed:7} {each.jitter_ms:14.1f}"
        )
    return 0 if showings and not any(each.missed for each in showings) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
