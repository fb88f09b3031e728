"""A running session. Nothing here tells a viewer who glances over which clip is on the screen."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.theme import Tone
from midgrey.console.kit.widgets import (
    SHARES_VIEWERS_KEYS,
    STRETCH,
    Card,
    Figure,
    Line,
    Notice,
    button,
    clock,
    column,
    label,
    progress_bar,
    restyle,
    row,
    scrolling,
)
from midgrey.console.run.seats import Seats
from midgrey.console.run.steering import steer
from midgrey.presenter.live import DOUBLE_PRESS_SECONDS, State
from midgrey.study.plan import session_name

_STAGES: dict[str, tuple[str, Tone]] = {
    "preparing": ("Preparing", "muted"),
    "waiting": ("Waiting for you", "accent"),
    "playing": ("Playing", "good"),
    "paused": ("Paused", "warning"),
}
_PEEK_MS = 5000


class LiveSession(QWidget):
    """The view of a running session: its progress, its seats and the operator's buttons."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__()
        self.study_model, self.seats, self._bar = (
            study_model,
            Seats(),
            progress_bar("Progress of the session"),
        )
        self.trial, self.phase, self.left, self.frames = figures = [
            Figure(each) for each in ("Trial", "Phase", "Time left", "Frames late / dropped")
        ]
        self._stage, self.on_screen = label(role="badge"), Line(role="strong")
        self._begin = button(
            "Begin",
            self._turn_page,
            "Go on from the page that the viewers see",
            "primary",
        )
        self._begin.setProperty(SHARES_VIEWERS_KEYS, True)
        self._pause = button(
            "Pause", partial(steer, study_model, "pause", self), "Hold the session on grey, or go on (Ctrl+P)"
        )
        self._replay = button(
            "Replay the trial",
            partial(steer, study_model, "replay", self),
            "Show this trial again from its start (Ctrl+R)",
        )
        self._stop = button(
            "Stop…",
            partial(steer, study_model, "stop", self),
            "End the session; it can be resumed (Ctrl+.)",
            "danger",
        )
        self._mend = button("", self._replay_flagged, "Show it again after this trial", "quiet")
        self._peek = button(
            "What is on screen?", self._toggle_peek, "Shown for five seconds. Mind the viewers' eyes", "quiet"
        )
        self._peeking = QTimer(self, singleShot=True, interval=_PEEK_MS)
        self._peeking.timeout.connect(self._show_peek)
        self._just_begun = QTimer(self, singleShot=True, interval=round(1000 * DOUBLE_PRESS_SECONDS))
        self._just_begun.timeout.connect(self._show_latest)
        self.page, self.alarms = Notice(), Notice(self._mend)

        self._is_asking = False
        numbers = row(*figures)
        for place in range(len(figures)):
            numbers.setStretch(place, 1)
        self._card = Card("Session", numbers, self._bar)
        self._card.header.insertWidget(1, self._stage)
        controls = row(self._begin, self._pause, self._replay, self._peek, self.on_screen, self._stop)
        controls.setStretch(4, 1)
        middle = column(self.alarms, self.page, self.seats, STRETCH)
        middle.setStretch(2, 100)
        column(self._card, scrolling(middle), controls, on=self)

    def show_state(self, state: State) -> None:
        is_under_way, (stage, tone) = state.stage in ("playing", "paused"), _STAGES[state.stage]
        self._card.title.setText(f"Group {state.group}, {session_name(state.session)}")
        self._stage.setText(stage)
        restyle(self._stage, tone=tone)
        self.trial.set(f"{state.trial} of {state.trials}" if state.trial else "–")
        phase = "Voting" if state.is_voting else state.phase.capitalize() or "–"
        self.phase.set(phase, "accent" if state.is_voting else "text")
        self.left.set(clock(state.seconds_left) if state.seconds_left else "–")
        self.frames.set(
            f"{state.late} / {state.dropped}", "bad" if state.dropped else "warning" if state.late else "text"
        )
        self._bar.setValue(round(1000 * state.progress))
        page = f"The viewers see the page “{state.message}”. Press Begin when they are ready."
        if state.answering:
            page = (
                f"Still answering: seat{'s' * (len(state.answering) > 1)} {', '.join(map(str, state.answering))}. "
                "If you go on without them, whoever has not agreed to a consent page does not sit."
            )
        self._is_asking = bool(state.answering)  # then a stray Enter must not press the button
        self._begin.setText("Go on without them" if state.answering else "Begin")
        self.page.say(page if state.stage == "waiting" else state.message)
        self.alarms.fail("\n".join(state.alarms))
        self._mend.setVisible(bool(state.flagged))
        self._mend.setText(f"Replay trial {state.flagged[0]}" if state.flagged else "")
        is_continuous = self.study_model.overview.study.method.continuous
        self.seats.show_seats(
            state.seats, is_continuous, is_opening=not is_under_way, answering=state.answering
        )
        self._show_begin(state.stage == "waiting" and not self._just_begun.isActive(), is_under_way)
        self._pause.setText("Go on" if state.stage == "paused" else "Pause")
        restyle(self._pause, kind="primary" if state.stage == "paused" else "plain")
        for each in (self._pause, self._replay, self._peek):
            each.setEnabled(is_under_way)
        self._show_peek()

    def _turn_page(self) -> None:
        """The button rests for a moment, so that a double click turns one page."""
        self._just_begun.start()
        self._show_begin(is_due=False, is_under_way=False)
        steer(self.study_model, "begin", self)

    def _show_latest(self) -> None:
        if self.study_model.live:
            self.show_state(self.study_model.live)

    def _show_begin(self, is_due: bool, is_under_way: bool) -> None:
        if self._begin.hasFocus() and not is_due:
            self.setFocus()  # or one Enter too many would press Pause
        was_due = self._begin.isEnabled()
        self._begin.setVisible(not is_under_way)
        self._begin.setEnabled(is_due)
        if is_due and not was_due and self.isVisible() and not self._is_asking:
            self._begin.setFocus()

    def _toggle_peek(self) -> None:
        if self._peeking.isActive():
            self._peeking.stop()
        else:
            self._peeking.start()
        self._show_peek()

    def _show_peek(self) -> None:
        self.on_screen.setText(
            self.study_model.live.on_screen if self.study_model.live and self._peeking.isActive() else ""
        )

    def _replay_flagged(self) -> None:
        if self.study_model.live and self.study_model.live.flagged:
            steer(self.study_model, "replay", self, self.study_model.live.flagged[0])
