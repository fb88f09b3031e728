"""Reading a recorded capture through, and storing the votes on each showing as it goes by."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from midgrey.devices.tone.tracks import ToneTracks
from midgrey.errors import MidgreyError
from midgrey.progress import Progress
from midgrey.record import read, write
from midgrey.record.file import Record
from midgrey.record.onsets import frame_times
from midgrey.sound.pace import Ties
from midgrey.study.plan import Trial
from midgrey.tape.placing import Placer
from midgrey.tape.survey import Survey
from midgrey.tasks.tapes.capture_wiring import Wiring
from midgrey.tasks.tapes.tape_sitting import TapeSitting, tape_name
from midgrey.tasks.tapes.tape_votes import TapeBallot, TapeRun, display_latency

_MARGIN = 0.05  # seconds. A trace's last sample may fall just after a clip at 29.97.


class Due(NamedTuple):
    """Votes that can be stored once the sliders have been read up to `close`."""

    trial: Trial
    close: float
    store: Callable[[], None]


def as_presented(
    record: Record, sitting: TapeSitting, run: read.Run, collector: TapeBallot, found: Survey, ties: Ties
) -> Iterator[Due]:
    """The presenter's own showings, replays too, placed by its frame log."""
    trial_timelines, latency = {each.trial: each for each in sitting.timeline}, display_latency(run.details)
    (end,) = ties.clock(np.array([found.recording.seconds]))
    for showing in read.showings(record):
        if showing.run != run.id or not showing.completed:
            continue
        trial_timeline, onsets = (
            trial_timelines[showing.trial],
            [each + latency for each in frame_times(record, showing.id)],
        )
        if (trial_timeline.first_frame, trial_timeline.frames) != (showing.first_frame, showing.frames):
            raise MidgreyError(
                f"{sitting.study.settings_path}: the timing or a clip's length has changed since this session. "
                "Undo the change to decode its capture again."
            )
        close = onsets[-1] + float(1 / trial_timeline.rate)
        if len(onsets) == trial_timeline.frames and close < end:
            yield Due(
                trial_timeline.trial,
                close,
                partial(collector.cast, record, showing.id, trial_timeline, onsets, close),
            )
        else:
            collector.outcome.warnings.append(
                f"The capture ends before trial {trial_timeline.trial.number} does, whose votes stay."
            )


def as_taped(record: Record, sitting: TapeSitting, run: TapeRun, found: Survey) -> Iterator[Due]:
    """The trials that the capture's time code shows to have been played whole."""
    placer = Placer(sitting.timeline, sitting.tape)
    complaints = list(dict.fromkeys(filter(None, map(sitting.complaint, found.takes))))
    if not any(map(placer.accepts, found.takes)):
        raise MidgreyError(f"{found.recording.path}: no vote was stored. {complaints[0]}")
    run.collector.outcome.warnings += [f"Part of the capture was passed over. {each}" for each in complaints]
    for played in placer.played(found.takes):
        if played.times is None:
            run.store(record, played, Ties())
        else:
            yield Due(
                played.trial_timeline.trial,
                played.times[-1] + run.latency,
                partial(run.store, record, played, Ties()),
            )


def require_some(due: list[Due], sitting: TapeSitting, found: Survey) -> None:
    if not due:
        raise MidgreyError(
            f"{found.recording.path}: it holds no whole trial of {tape_name(sitting.session)}, which begins at "
            f"{sitting.tape.label(0)}. See what it does hold with `midgrey tone`."
        )


def read_through(
    record: Record,
    run: int | None,
    found: Survey,
    wiring: Wiring,
    ties: Ties,
    collector: TapeBallot,
    due: Iterable[Due],
    progress: Progress,
) -> None:
    """Read a capture to its end, and store each vote as it falls due.

    The readings are kept with `run`, unless that is None.
    """
    tracks, waiting = (
        ToneTracks(wiring.settings, wiring.travels, found.recording.sample_rate, ties),
        deque(due),
    )
    for block in found.recording.blocks(progress):
        collector.log.extend(readings := tracks.feed(block))
        if run:
            write.add_readings(record, run, readings)
        while waiting and waiting[0].close + _MARGIN < min(track.until for track in tracks):
            waiting.popleft().store()
    collector.log.extend(tracks.lose())
    for each in waiting:
        each.store()
    collector.outcome.warnings += replace(found, tones=[track.tone for track in tracks]).warnings()
