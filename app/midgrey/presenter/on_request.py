"""A trial in which the viewer says what plays, and when."""

import threading
from collections.abc import Callable
from functools import partial
from itertools import count

from midgrey.devices.screen.versions import VersionScales
from midgrey.display.base import GREY, Card, Picture
from midgrey.presenter import live
from midgrey.presenter.attempt import Attempt
from midgrey.presenter.feed import Feed
from midgrey.presenter.playout import Place
from midgrey.presenter.record_writer import RecordWriter
from midgrey.record.file import Record
from midgrey.record.requests import Kind, Request, add_request, unfinished_requests
from midgrey.sound.accompaniment import Accompaniment
from midgrey.study.timeline import Segment

_BUFFER_SHARE = 4
"""Every clip waits with its first frames read, so each gets only this part of the usual buffer."""


class RequestedTrial:
    """Plays one trial's clips as the viewer asks for them, and logs every play and every score.

    Each clip is kept ready in memory. So all start at the next frame, and a source that needs no decoding does
    not give itself away by starting sooner. With sound, all start after the same short lead.
    """

    def __init__(
        self,
        attempt: Attempt,
        subject: int,
        scales: VersionScales,
        writer: RecordWriter,
        show: Callable[[Card | Picture, Place], None],
        now: Callable[[], float],
        sound: Accompaniment,
    ) -> None:
        """`show` raises if the operator has interrupted the trial."""
        self._attempt, self._subject, self._scales = attempt, subject, scales
        self._writer, self._show_frame, self._now = writer, show, now
        self._sound = sound
        *clips, self._page = attempt.trial_timeline.segments
        self._clips = {each.label: each for each in clips}
        self._ready = {label: _feed(each) for label, each in self._clips.items()}
        self._frames = count()
        self._logged: dict[str, float | None] = {}

    def play(self, is_confirmed: Callable[[], bool]) -> int:
        """Go on until the viewer confirms every score. Returns the number of frames logged."""
        try:
            self._open()
            while not is_confirmed():
                self._show(GREY, Place(self._attempt, self._page))
                if letter := self._scales.wanted:
                    self._play_clip(letter)
            self._show(GREY, Place(self._attempt, self._page, last := next(self._frames)))
            return last + 1
        finally:
            self._log_scores()
            for feed in self._ready.values():
                _let_go(feed)

    def _open(self) -> None:
        """Bring up the page, as the viewer left it if the trial was stopped or the presenter killed."""
        earlier: list[Request] = []
        self._writer.write(
            lambda record: earlier.extend(unfinished_requests(record, self._attempt.id, self._subject))
        )
        while not (self._writer.is_settled() and all(feed.is_primed() for feed in self._ready.values())):
            self._show_frame(GREY, Place())
        self._show_frame(GREY, Place(self._attempt, self._page, next(self._frames)))
        while not self._attempt.frames:  # the scales are cleared once that frame has been seen
            self._show_frame(GREY, Place(self._attempt, self._page))
        scales = self._scales
        scales.seen |= {each.letter for each in earlier if each.kind == "played to its end"}
        scores = {each.letter: each.score for each in earlier if each.score is not None}
        scales.marks |= {letter: scales.scale.position_of(score) for letter, score in scores.items()}

    def _play_clip(self, letter: str) -> None:
        scales, segment, began = self._scales, self._clips[letter], self._now()
        feed, self._ready[letter] = self._ready[letter], _feed(segment)
        scales.wanted, scales.chosen = None, letter
        self._log("play", letter)
        try:
            for _ in self._sound.lead_in([segment], self._attempt.trial_timeline.rate):
                self._show(GREY, Place(self._attempt, self._page))
            for left in reversed(range(segment.frames)):
                self._show(feed.take(), Place(self._attempt, segment, next(self._frames)))
                if scales.wanted in (letter, "") and self._now() - began < live.DOUBLE_PRESS_SECONDS:
                    scales.wanted = None  # the second half of a double click
                if scales.wanted is not None:
                    for _ in range(min(left, self._sound.fade_out())):
                        self._show(feed.take(), Place(self._attempt, segment, next(self._frames)))
                    return
            scales.seen.add(letter)
            self._log("played to its end", letter)
        finally:
            _let_go(feed)

    def _show(self, content: Card | Picture, place: Place) -> None:
        self._show_frame(content, place)
        self._log_scores()

    def _log_scores(self) -> None:
        for letter, position in self._scales.marks.items() if self._attempt.frames else ():
            if position is not None and position != self._logged.get(letter):
                self._logged[letter] = position
                self._log("score", letter, self._scales.scale.score_at(position))

    def _log(self, kind: Kind, letter: str, score: float | None = None) -> None:
        self._writer.write(partial(self._add, Request(self._now(), kind, letter, score)))

    def _add(self, request: Request, record: Record) -> None:
        add_request(record, self._attempt.id, self._subject, request)


def _feed(segment: Segment) -> Feed:
    return Feed([segment], _BUFFER_SHARE * segment.clips[0].format.frame_bytes)


def _let_go(feed: Feed) -> None:
    """Closing waits for the frame being decoded, which the drawing thread must not."""
    threading.Thread(target=feed.__exit__, daemon=True).start()
