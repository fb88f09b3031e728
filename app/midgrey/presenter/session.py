"""The course of one session: its pages, its trials, and the operator's pause, replay and stop."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace

from midgrey.devices.screen.versions import VersionScales
from midgrey.display.base import GREY, Card, Picture
from midgrey.presenter import live, watch
from midgrey.presenter.attempt import Attempt
from midgrey.presenter.feed import Feed
from midgrey.presenter.on_request import RequestedTrial
from midgrey.presenter.playout import Place, Playout
from midgrey.presenter.record_writer import RecordWriter
from midgrey.presenter.rig import Rig
from midgrey.presenter.sitting import Part, Sitting
from midgrey.presenter.vote_collector import VoteCollector
from midgrey.study.languages import languages
from midgrey.study.timeline import TrialTimeline, Voting, formats_in

_REPORT_SECONDS = 0.08
_RESTART_SECONDS = 1.0
"""Grey before a trial is taken up again, so that it does not come as a jolt."""
_SALVAGE_SECONDS = 3.0
_LAST_CHANCE_SECONDS = 10.0


class Stopped(Exception):
    """The operator ended the session."""


class _Interrupted(Exception):
    """The trial on the screen is given up, and will be shown again from its start."""


class SessionPlayer:
    """Plays one session's pages and trials, and obeys the operator's commands."""

    def __init__(
        self,
        sitting: Sitting,
        part: Part,
        rig: Rig,
        writer: RecordWriter,
        publisher: watch.StatePublisher,
        signalled: Callable[[], bool],
        in_flight: int,
    ) -> None:
        self._sitting, self._part, self._rig = sitting, part, rig
        self._writer, self._publisher, self._signalled = writer, publisher, signalled
        self.collector = VoteCollector(sitting, part, writer, sitting.details | rig.describe())
        self.playout = Playout(rig, self.collector, sitting.room.display.latency_ms / 1000, in_flight)
        self._continuous = sitting.study.method.continuous
        # Simulated viewers have no player, and see each clip once.
        self._player = next((each for each in rig.sliders if isinstance(each, VersionScales)), None)
        self._queue = deque(part.to_play)
        self._rate = part.to_play[0].rate
        self._stage, self._message = publisher.state.stage, ""
        self._since = self._reported = rig.display.now()
        self._page_is_new = False
        self._begun = self._paused = self._restart = self._stop = self._over = False
        self._replays: list[TrialTimeline] = []
        self.alarms: list[str] = []

    def page(self, card: Card, seconds: float | None = None) -> None:
        """Show a page until someone says "begin", or for so long at most.

        At first it is deaf to keys and clicks, which may be the double of the one that brought it up.
        It is reported only after that, so that whoever acts on the report is heard.
        """
        self._begun, self._page_is_new = False, True
        self._show(card)
        appeared = self._rig.display.now()
        while not (self._begun or self._stop):
            age = self._rig.display.now() - appeared
            if seconds is not None and age >= seconds:
                break
            if self._page_is_new and age >= live.DOUBLE_PRESS_SECONDS:
                self._page_is_new = False
                self._enter("playing" if seconds else "waiting", card.heading)
            self._show(card)
        self._page_is_new = False
        if self._stop and seconds is None:
            raise Stopped

    def play(self) -> None:
        """Play every trial, and return once the votes are on the disk."""
        try:
            self._enter("playing")
            while self._queue:
                try:
                    self._play_queue()
                except _Interrupted:
                    self._settle()
                    self._hold()
                self._queue.extendleft(reversed(self._replays))
                self._replays.clear()
            self._over = True
            self._await_kept_votes()
        except BaseException:
            self._salvage()
            raise
        finally:
            self.collector.flush()
            self._report()

    def hand_over(self) -> None:
        """Obey a pause or a stop that came too late for the last trial, before another session follows."""
        if self._stop or self._paused:
            self._hold()

    def _play_queue(self) -> None:
        segments = [segment for trial_timeline in self._queue for segment in trial_timeline.segments]
        with Feed(
            [] if self._player else segments, max(format.frame_bytes for format in formats_in(self._queue))
        ) as feed:
            while not (feed.is_primed() and self._writer.is_settled()):
                if self._stop:  # the clips' disk may never answer
                    raise _Interrupted
                self._show(GREY)
            self._restart = False
            while self._queue and not self._replays:
                self._trial(self._queue[0], feed)
                self._queue.popleft()
                if not (self._continuous and self._queue):
                    self._settle()
                if self._restart:  # asked for as the trial ended
                    self._show_again(self._last)

    def _show_again(self, trial_timeline: TrialTimeline) -> None:
        if trial_timeline not in self._replays:
            self._replays.append(trial_timeline)

    def _trial(self, trial_timeline: TrialTimeline, feed: Feed) -> None:
        if self._rig.sound.cuts(self._stop or self._paused):
            raise _Interrupted
        self._last, self._rate = trial_timeline, trial_timeline.rate
        following = self._queue[1].segments if self._continuous and len(self._queue) > 1 else ()
        if not self._player:
            for _ in self._rig.sound.lead_in(trial_timeline.segments, self._rate, following):
                self._show(GREY)
        attempt, frame = self.collector.begin(trial_timeline), 0
        if self._player:
            self._trial_on_request(attempt, self._player)
            return
        for segment in trial_timeline.segments:
            card = Card(caption=segment.caption)
            for _ in range(segment.frames):
                self._check(may_pause=segment.voting < Voting.ALL)  # votes being cast may finish
                self._show(feed.take() if segment.clips else card, Place(attempt, segment, frame))
                frame += 1
                if segment.until_confirmed and self.collector.is_confirmed(attempt):
                    break
        while any(slider.holds_trial() for slider in self._rig.sliders):
            self._check(may_pause=False)
            self._show(GREY, Place(attempt, trial_timeline.segments[-1]))
            attempt.held_until = self._rig.display.now()
        self.collector.end(attempt, frame)

    def _trial_on_request(self, attempt: Attempt, player: VersionScales) -> None:
        def show(content: Card | Picture, place: Place) -> None:
            self._check(may_pause=True)
            self._show(content, place)

        (subject,) = self._sitting.seats.values()
        trial = RequestedTrial(
            attempt, subject, player, self._writer, show, self._rig.display.now, self._rig.sound
        )
        self.collector.end(attempt, trial.play(lambda: self.collector.is_confirmed(attempt)))

    def _check(self, may_pause: bool) -> None:
        if self._rig.sound.cuts(self._stop or self._restart or (self._paused and may_pause)):
            raise _Interrupted

    def _settle(self) -> None:
        while self.collector.is_waiting or self.playout.has_trial_in_flight or not self._writer.is_settled():
            self._show(GREY)

    def _await_kept_votes(self) -> None:
        """Give a device that is out of reach a last chance to send the votes that it has kept."""
        deadline = self._rig.display.now() + _LAST_CHANCE_SECONDS
        while any(slider.is_behind() for slider in self._rig.sliders):
            if self._stop or self._rig.display.now() > deadline:
                break
            self._show(GREY)
        self.playout.listen()
        self._settle()

    def _hold(self) -> None:
        if self._paused:
            self._enter("paused")
        while self._paused and not self._stop:
            self._show(Card(heading=languages()[self._sitting.study.settings.language].paused))
        if self._stop:
            raise Stopped
        self._enter("playing")
        while self._rig.display.now() - self._since < _RESTART_SECONDS:
            self._show(GREY)

    def _salvage(self) -> None:
        """After a fault, still store the votes of a trial that had ended."""
        for _ in range(round(_SALVAGE_SECONDS / 0.02)):
            self.playout.listen()
            if not self.collector.is_waiting:
                return
            time.sleep(0.02)

    def _show(self, content: Card | Picture, place: Place = Place()) -> None:  # noqa: B008
        self._rig.pump()
        self.playout.show(content, self._rate, place)
        self._writer.check()
        if self._signalled() and not self._stop:
            self._obey("stop", None)
        for commands in (self._rig.commands, self._publisher.commands):
            while commands:
                command, trial = commands.popleft()
                if not (command == "begin" and self._page_is_new and commands is self._rig.commands):
                    self._obey(command, trial)
        if self._rig.display.now() - self._reported > _REPORT_SECONDS:
            self._report()
            if not (self._over or self._stop):
                self._rig.require_working()

    def _obey(self, command: live.Command, trial: int | None) -> None:
        attempt = self.playout.on_screen.attempt
        current = attempt.trial_timeline.trial.number if attempt else None
        if command == "begin":
            self._begun = True
            if self._over or not (self._stage == "waiting" or self._page_is_new):
                return
        elif command == "stop":
            self._stop = True
        elif command in ("pause", "resume"):
            if self._paused == (command == "pause"):
                return
            self._paused = command == "pause"
        elif self._over:
            return
        elif trial in (None, current):
            self._restart, self._paused = True, False
            if (
                attempt and attempt.trial_timeline is not self._last
            ):  # a card's queue holds the next clip already
                self._show_again(attempt.trial_timeline)
        else:
            seen = (
                each for each in self._part.whole if each not in self._queue and each not in self._replays
            )
            if not (wanted := [each for each in seen if each.trial.number == trial]):
                return
            self._replays += wanted
            self._rig.sound.forget_following()
        self.collector.event(command, f"trial {trial or current}" if trial or current else "")

    def _enter(self, stage: live.Stage, message: str = "") -> None:
        self._stage, self._message, self._since = stage, message, self._rig.display.now()
        self._report()

    def _report(self) -> None:
        sitting, playout = self._sitting, self.playout
        self._reported = self._rig.display.now()
        seats = watch.seat_states(sitting, self._rig, playout, self.collector, self._since)
        alarms = watch.alarms(sitting, self._rig, playout, self.collector, seats)
        for alarm in alarms:
            if alarm not in self.alarms:
                self.collector.event("alarm", alarm)
        self.alarms = alarms
        attempt, segment, _ = playout.on_screen
        left = sum(each.seconds for each in (*self._queue, *self._replays))
        if attempt and self._queue and attempt.trial_timeline is self._queue[0]:
            left -= float(len(attempt.frames) / attempt.trial_timeline.rate)
        trial = (
            attempt.trial_timeline if attempt else self._queue[0] if self._queue else self._part.whole[-1]
        ).trial
        self._publisher.state = replace(
            self._publisher.state,
            stage=self._stage,
            session=self._part.session,
            message=self._message,
            progress=max(0.0, 1 - left / sum(each.seconds for each in self._part.whole)),
            trial=trial.number,
            trials=len(self._part.whole),
            phase=segment.label if segment else "",
            is_voting=segment is not None and segment.voting is Voting.ALL,
            seconds_left=left,
            on_screen=trial.description if attempt else "",
            late=playout.late,
            dropped=playout.dropped,
            seats=seats,
            flagged=sorted(playout.flagged),
            alarms=[*alarms, *self._rig.warnings],
        )
