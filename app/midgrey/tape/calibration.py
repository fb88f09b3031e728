"""Each slider's travel, from a recording of it at rest at the bottom and at the top."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from midgrey.errors import MidgreyError
from midgrey.progress import Progress, silent
from midgrey.sound.recordings import open_recording
from midgrey.sound.samples import Samples
from midgrey.tape.takes import CodeFinder
from midgrey.tape.tones import Demodulator, Travel

_REST = 30  # amplitudes in a row that make a rest
_STILL = 0.01  # of the loudest amplitude: how far the halves of a rest may differ
_LEAST_TRAVEL = 0.2  # of the amplitude at the top
_LEAKAGE = 0.03  # of the loudest input: a tone this faint has only leaked in
_LONGEST = 1800  # seconds


@dataclass(frozen=True)
class ToneCalibration:
    """The travel of each tone slider, as measured from one recording."""

    path: Path
    channels: int
    travels: dict[int, Travel]
    """By channel, from 0. One with no tone is left out."""
    warnings: tuple[str, ...]


def read_calibration(path: Path, progress: Progress = silent) -> ToneCalibration:
    """Measure each slider's travel from a recording of it at the bottom and at the top."""
    recording = open_recording(path)
    if recording.seconds > _LONGEST:
        raise MidgreyError(
            f"{path}: it lasts {recording.seconds / 60:.0f} minutes, which is no calibration. "
            "Record a few seconds of each slider at the bottom, then at the top."
        )
    channels = range(recording.channels)
    finder, readers = (
        CodeFinder(recording.sample_rate, channels),
        [Demodulator(recording.sample_rate) for _ in channels],
    )
    heard: list[list[Samples]] = [[] for _ in channels]
    for block in recording.blocks(progress):
        finder.feed(block)
        for channel in channels:
            heard[channel].append(readers[channel].feed(block[:, channel])[1])
    tones = {c: np.concatenate(heard[c]) for c in channels if readers[c].carrier and c != finder.channel}
    if not tones:
        raise MidgreyError(
            f"{path}: no input holds a tone. Check the carrier and the leads, and record it again."
        )
    loudest = max(amplitudes.max() for amplitudes in tones.values())
    travels = {
        channel: _travel(amplitudes, f"{path}, input {channel + 1}")
        for channel, amplitudes in tones.items()
        if amplitudes.max() > _LEAKAGE * loudest
    }
    warnings = []
    for channel, travel in travels.items():
        if readers[channel].clipped > _REST:
            warnings.append(
                f"{path}, input {channel + 1}: the tone is clipped, which bends the top of the scale. "
                "Turn the input down, and calibrate again."
            )
        if travel.falls_silent:
            warnings.append(
                f"{path}, input {channel + 1}: the slider is silent at the bottom, so if it is unplugged near "
                "there it reads as Bad. Give it a resistor that leaves a tenth of the tone."
            )
    return ToneCalibration(path, recording.channels, travels, tuple(warnings))


def _travel(amplitudes: Samples, place: str) -> Travel:
    """The quietest and the loudest rest. Silence is the bottom only if the slider was moved into or out of it."""
    stretches = sliding_window_view(np.pad(amplitudes, (0, max(0, _REST - amplitudes.size))), _REST)
    thirds = stretches.reshape(-1, 3, _REST // 3).mean(axis=2)
    rests = thirds.mean(axis=1)[np.ptp(thirds, axis=1) < _STILL * amplitudes.max()]
    top = float(rests.max(initial=0))
    quiet = Travel(0, top).least * 2
    bottom = float(rests[rests >= quiet].min(initial=top))
    passing = (amplitudes > quiet) & (amplitudes < 0.8 * bottom)
    if (rests < quiet).any() and np.convolve(passing, np.ones(8), "same").max() == 8:
        bottom = float(rests.min())
    if top - bottom <= _LEAST_TRAVEL * top:
        raise MidgreyError(
            f"{place}: the slider has no travel: its tone rests only between {bottom:.3f} and {top:.3f} of full "
            "scale. Record the calibration again, and hold the slider for a second at the bottom, then at the top."
        )
    # The extreme rests are those that noise flattered, so each end is the middle of those near it.
    bottom, top = (float(np.median(rests[abs(rests - end) < _STILL * top])) for end in (bottom, top))
    return Travel(bottom, top)
