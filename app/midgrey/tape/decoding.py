"""A recorded capture's sliders, sampled twice a second by its time code."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from midgrey.errors import MidgreyError
from midgrey.progress import Progress, part, silent
from midgrey.sound.recordings import Recording
from midgrey.sound.samples import Samples
from midgrey.tape.calibration import ToneCalibration
from midgrey.tape.ltc import CodeRate
from midgrey.tape.survey import Survey, Tone, survey
from midgrey.tape.takes import LONGEST_GAP, Take
from midgrey.tape.tones import DELAY, Travel

_SAMPLES_A_SECOND = 2


@dataclass(frozen=True)
class Decoded:
    """The positions of a capture's sliders, sampled twice a second by its time code."""

    start: int
    rate: CodeRate
    positions: Samples
    """A row a sample, and a column a slider. NaN is missing."""
    warnings: list[str]

    @property
    def missing(self) -> int:
        return int(np.isnan(self.positions).sum())

    def rows(self) -> Iterator[list[object]]:
        """Each sample under the time code of the frame then on the screen."""
        step = self.rate.rate / _SAMPLES_A_SECOND
        for number, positions in enumerate(self.positions, 1):
            yield [self.rate.label(self.start + int(number * step)), *positions.tolist()]


def decode(
    recording: Recording,
    calibration: ToneCalibration,
    start: str,
    end: str | None = None,
    rate: CodeRate | None = None,
    progress: Progress = silent,
) -> Decoded:
    """Sample a capture's sliders twice a second by its time code.

    The samples run from half a second after `start` to `end`, or to the last time code. Of two takes, the
    later counts.
    """
    found = survey(recording, part(progress, 0, 2), tones=False)
    takes = playable_takes(found)
    if rate and not rate.counts_like(found.rate):
        raise MidgreyError(
            f"{recording.path}: its time code counts at {found.rate}, not {rate}. Leave out the rate."
        )
    rate = rate or found.rate
    takes = [take for take in takes if take.rate.counts_like(rate)]
    first = rate.frame_of(start)
    times = _sample_times(found, takes, first, None if end is None else rate.frame_of(end), rate)
    travels, remarks = match_channels(found, calibration)
    tones = [Tone(channel, recording.sample_rate, travel) for channel, travel in travels.items()]
    columns = [channel for channel in range(recording.channels) if channel != found.code_channel]
    positions = np.full((times.size, columns.index(max(travels)) + 1), np.nan)
    positions[:, [columns.index(channel) for channel in travels]] = _positions(
        recording, tones, times, part(progress, 1, 2)
    )
    if unplaced := int(np.isnan(times).sum()):
        remarks.append(f"{unplaced} samples are missing because the capture lacks their time code.")
    return Decoded(
        first, rate, positions, [*calibration.warnings, *replace(found, tones=tones).warnings(), *remarks]
    )


def playable_takes(found: Survey) -> list[Take]:
    """The takes of a capture whose time code runs forwards. Raises if there are none."""
    path = found.recording.path
    if not found.takes:
        raise MidgreyError(
            f"{path}: it holds no time code on any of its {found.recording.channels} inputs, so the tones cannot "
            "be tied to frames. Check the lead from the player's time code output, and capture it again."
        )
    if all(take.backwards for take in found.takes):
        raise MidgreyError(f"{path}: its time code runs backwards. Capture the tape as it plays forwards.")
    return [take for take in found.takes if not take.backwards]


def match_channels(found: Survey, calibration: ToneCalibration) -> tuple[dict[int, Travel], list[str]]:
    """The travel of each of the capture's sliders, and a warning if that took some guessing."""
    recording, travels = found.recording, calibration.travels
    sliders = [channel for channel in range(recording.channels) if channel != found.code_channel]
    if len(sliders) < len(travels):
        raise MidgreyError(
            f"{recording.path}: it has too few channels: {len(sliders)} beside the time code, for the "
            f"{len(travels)} sliders of {calibration.path}. Capture the time code and each slider on its own input."
        )
    if calibration.channels == recording.channels and found.code_channel not in travels:
        silent_ones = [channel for channel in sliders if channel not in travels]
        return travels, [
            f"Input {c + 1} has no tone in {calibration.path}, and is not read." for c in silent_ones
        ]
    if len(travels) == len(sliders) and len(travels) in (1, calibration.channels):
        matched = dict(zip(sliders, travels.values(), strict=True))
        return matched, [
            f"The channels are swapped: input {theirs + 1} of {calibration.path} was taken to calibrate input "
            f"{ours + 1}. That is right only if both inputs have the same gain."
            for ours, theirs in zip(sliders, travels, strict=True)
            if ours != theirs and calibration.channels > len(travels)
        ]
    raise MidgreyError(
        f"{calibration.path}: its sliders are on inputs {_inputs(list(travels))}, but those of {recording.path} "
        f"are on {_inputs(sliders)}. Channels were swapped or left out: calibrate with the leads as they were."
    )


def _sample_times(found: Survey, takes: list[Take], start: int, end: int | None, rate: CodeRate) -> Samples:
    """Where in the capture each sample lies, or NaN."""

    def ahead(frame: int) -> int:
        return (frame - start + rate.day // 2) % rate.day - rate.day // 2

    spans = [(ahead(take.first), ahead(take.first) + take.last - take.first + 1) for take in takes]
    step = rate.rate / _SAMPLES_A_SECOND
    if not any(first <= LONGEST_GAP * rate.base and beyond >= step for first, beyond in spans):
        held = ", ".join(f"{rate.label(take.first)} to {rate.label(take.last)}" for take in takes[:5])
        raise MidgreyError(
            f"{found.recording.path}: the start, {rate.label(start)}, is not in its time code, which runs from "
            f"{held}. Give a start at least half a second before the end of that."
        )
    # The last sample is the last to bear the label `end` or an earlier one.
    beyond = max(beyond for _, beyond in spans) if end is None else ahead(end) + 1
    count = -(Fraction(-beyond) // step) - 1
    if count < 1:
        raise MidgreyError("The end lies less than half a second after the start. Give a later one.")
    frames, times = start + np.arange(1, count + 1) * float(step), np.full(count, np.nan)
    for take in takes:
        later = take.times_of(frames)
        times = np.where(np.isnan(later), times, later)
    cut_off = end is None and times[-1] > found.recording.seconds - DELAY
    return times[:-1] if cut_off else times


def _positions(recording: Recording, tones: list[Tone], times: Samples, progress: Progress) -> Samples:
    positions = np.full((times.size, len(tones)), np.nan)
    order = np.argsort(times)
    rising, kept = times[order], [np.empty((2, 0))] * len(tones)
    for block in recording.blocks(progress):
        for column, tone in enumerate(tones):
            heard, amplitudes = kept[column] = np.concatenate(
                [kept[column][:, -1:], tone.feed(block)], axis=1
            )
            if heard.size:
                due = order[slice(*np.searchsorted(rising, heard[[0, -1]]))]
                positions[due, column] = tone.travel.positions(np.interp(times[due], heard, amplitudes))
    return positions


def _inputs(channels: list[int]) -> str:
    return ", ".join(str(channel + 1) for channel in channels)
