"""Which trials a tape has played whole, and when each of their frames went by."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from midgrey.sound.samples import Samples
from midgrey.study.timeline import Timeline, TrialTimeline
from midgrey.tape.layout import Tape
from midgrey.tape.takes import LONGEST_GAP, Take

# A player's time code may begin a moment after its picture, and end a moment before.
_LATE_START, _EARLY_END = 0.45, 0.1


@dataclass(frozen=True)
class Played:
    """A trial that a tape played, and when each of its frames went by."""

    trial_timeline: TrialTimeline
    times: Samples | None
    """When each frame began and the last ended, in seconds of the capture. None if the trial was cut short."""


class Placer:
    """Finds the trials that a tape has played, following its takes as they grow.

    A trial counts only if one take of the right tape holds all of it.
    """

    def __init__(self, timeline: Timeline, tape: Tape) -> None:
        self._timeline, self._tape = timeline, tape
        self._take = self._trial_timeline = 0

    def accepts(self, take: Take) -> bool:
        return take.mark == self._tape.mark and take.rate.counts_like(self._tape.rate) and not take.backwards

    def played(self, takes: Sequence[Take], until: float = math.inf) -> Iterator[Played]:
        """The trials that have ended, or been broken off, between the last call and `until`."""
        while self._take < len(takes):
            take = takes[self._take]
            is_last = self._take == len(takes) - 1
            is_over = until > take.ended + (LONGEST_GAP if is_last else _EARLY_END)
            while self.accepts(take) and self._trial_timeline < len(self._timeline):
                trial_timeline = self._timeline[self._trial_timeline]
                edges = self._tape.places(
                    [trial_timeline.first_frame, trial_timeline.first_frame + trial_timeline.frames]
                )
                began, ended = take.times_of(edges, _LATE_START, _EARLY_END * is_over)
                if not is_over and (
                    ended > until or (math.isnan(ended) and self._lies_ahead(edges[1], take))
                ):
                    return
                self._trial_timeline += 1
                if not math.isnan(began + ended):
                    places = self._tape.places(
                        trial_timeline.first_frame + np.arange(trial_timeline.frames + 1)
                    )
                    yield Played(trial_timeline, take.times_of(places, _LATE_START, _EARLY_END))
                elif began < take.ended - _LATE_START or ended > take.began + _LATE_START:
                    yield Played(trial_timeline, None)
            if is_last:
                return
            self._take, self._trial_timeline = self._take + 1, 0

    def position(self, take: Take) -> int:
        """The frame of the session that a take has reached. It is negative in the leader."""
        return int(self._ahead(take.last, self._tape.start) * self._tape.video_rate / self._tape.rate.rate)

    def _lies_ahead(self, place: float, take: Take) -> bool:
        return self._ahead(place, take.last) > 0

    def _ahead(self, place: float, of: int) -> float:
        day = self._tape.rate.day
        return (place - of + day // 2) % day - day // 2
