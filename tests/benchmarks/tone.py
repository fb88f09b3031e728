"""How fast `midgrey tone` decodes a stereo capture at 11,025 Hz, and in how much memory.

Its peer is libltc, which reads only the time code.      python tests/benchmarks/tone.py [MINUTES ...]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
import soundfile

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from support.commands import MIDGREY
from support.tones import libltc_read, make_capture, worst_error

DECODE = (
    "tone",
    "capture.wav",
    "--calibration",
    "calibration.wav",
    "--start",
    "01:00:00:00",
    "--out",
    "out.csv",
)


def decode(folder):
    """The seconds of one whole command, and its peak of memory in MB."""
    began, peak = time.perf_counter(), 0
    with open(os.devnull, "w") as nowhere:  # noqa: PTH123
        process = psutil.Popen([*MIDGREY, *DECODE], cwd=folder, stdout=nowhere, stderr=subprocess.STDOUT)
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.005)
    assert process.returncode == 0
    return time.perf_counter() - began, peak / 1e6


def main():
    print("minutes  midgrey tone  peak memory  worst error  libltc, time code alone")
    for minutes in map(int, sys.argv[1:] or (3, 30)):
        with tempfile.TemporaryDirectory() as name:
            folder = make_capture(Path(name), "--seconds", 60 * minutes, "--faults")
            seconds, memory = min(decode(folder) for _ in range(3))
            error = worst_error(folder / "out.csv", folder / "truth.csv")
            began = time.perf_counter()
            libltc_read(soundfile.read(folder / "capture.wav", dtype="float32")[0][:, 1], 11025, 29.97)
            peer = time.perf_counter() - began
        print(f"{minutes:7}  {seconds:10.2f} s  {memory:8.0f} MB  {error:11.2f}  {peer:.2f} s")


if __name__ == "__main__":
    main()
