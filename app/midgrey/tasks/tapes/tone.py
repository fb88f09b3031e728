"""Inspecting and decoding a recorded capture."""

from pathlib import Path

from midgrey.errors import MidgreyError, suggestion
from midgrey.progress import Progress, silent
from midgrey.sound.recordings import open_recording
from midgrey.tables.writing import write_csv
from midgrey.tape.calibration import read_calibration
from midgrey.tape.decoding import Decoded, decode
from midgrey.tape.ltc import RATES
from midgrey.tape.survey import Survey, survey
from midgrey.video.timecode import parse_label


def inspect_capture(path: Path, progress: Progress = silent) -> Survey:
    """Find out what a recorded capture holds on each channel."""
    return survey(open_recording(path), progress)


def decode_capture(
    path: Path,
    calibration: Path,
    start: str,
    out: Path,
    end: str | None = None,
    rate: str | None = None,
    progress: Progress = silent,
) -> Decoded:
    """Decode a capture to a table of `timecode,slider1,...`, with two rows a second.

    A missing sample is an empty cell.
    """
    for label in (start, end or start):
        parse_label(label)  # before the long read
    if rate is not None and rate not in RATES:
        raise MidgreyError(f"{rate!r} is no rate of time code. {suggestion(rate, RATES)}")
    if out.is_dir():
        raise MidgreyError(f"{out}: this is a folder. Name a file for the table, such as votes.csv.")
    recording = open_recording(path)
    travels = read_calibration(calibration)
    if out.exists() and any(map(out.samefile, (path, calibration))):
        raise MidgreyError(f"{out}: the table would replace this recording. Give it another name.")
    decoded = decode(recording, travels, start, end, RATES[rate] if rate else None, progress)
    sliders = (f"slider{number + 1}" for number in range(decoded.positions.shape[1]))
    write_csv(out, ["timecode", *sliders], decoded.rows(), decimals=2)
    return decoded
