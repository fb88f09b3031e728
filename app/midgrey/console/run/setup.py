"""Between sessions: how far each group has come, its break, and the button that starts the next."""

from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox

from midgrey.console.kit import dialogs
from midgrey.console.kit.forms import Choice
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.tables import Cell, Table
from midgrey.console.kit.widgets import Card, Figure, Notice, button, clock, column, label, plain_tip, row
from midgrey.console.material.clip_settings import in_console_words
from midgrey.presenter.sitting import Sitting
from midgrey.study.plan import session_name
from midgrey.tasks.run.launching import launch, offers
from midgrey.tasks.run.preparing import Request, prepare_sitting
from midgrey.tasks.run.status import GroupStatus, SessionStatus, ViewerStatus
from midgrey.tasks.steps import due_group

_REHEARSAL = "Simulated votes never mix with real ones: after this, no real viewer can sit this study."
_KEPT = "The votes so far are kept."
_KEYS = (
    "If the picture covers this console: Enter begins, and Ctrl+Shift with P pauses, with G goes on, "
    "with R replays the trial and with Q stops."
)


class SessionSetup(Panel):
    """The view in which the operator chooses a group and starts its next sitting."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self._resume = button("Resume", self._resume_last, "Go on from the trial that was cut short")
        self.outcome, self.notice = Notice(self._resume), Notice()
        self.groups = Table("Groups", ("Group",))
        self.groups.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.groups.selectionModel().currentRowChanged.connect(self._show_group)
        self.sittings, self.rest = Choice("What to play"), Figure("Break left")
        self.sittings.activated.connect(self._show_start)
        self._seats = Table("Seats", ("Seat", "Subject", "Standing"))
        self._seats.setSelectionMode(Table.SelectionMode.NoSelection)
        self._simulate = QCheckBox("Simulate the viewers")
        self._simulate.setToolTip(plain_tip(f"For a rehearsal. {_REHEARSAL}"))
        self._start = button(
            "Start",
            lambda: self._check(self.sittings.value),
            "Put the opening page on the viewers' screen",
            "primary",
        )
        self._start.setMinimumHeight(40)
        self._over = label("This group has sat every session.", "muted", wrap=True)
        self._card = Card(
            "Group", self.rest, self._seats, self._over, self.sittings, self._simulate, self._start
        )
        self._card.setFixedWidth(300)
        left = column(self.groups, label(_KEYS, "small", wrap=True), gap=8)
        column(self.outcome, self.notice, row(left, self._card, gap=12), on=self).setStretch(2, 1)
        self._second = QTimer(self, interval=1000)
        self._second.timeout.connect(self._show_rest)
        self._second.start()
        self._chosen: int | None = None
        study_model.session_changed.connect(self._show_start)
        study_model.live_changed.connect(self._show_outcome)

    @property
    def group(self) -> GroupStatus | None:
        return self._group_numbered(self._chosen)

    def refresh(self) -> None:
        status = self.overview.status
        if not status.groups:
            return
        group = (
            self.group
            if self.group and offers(status, self.group)
            else due_group(status, self.study_model.live)
        )
        training = ["Training"] if status.groups[0].training else []
        self.groups.set_rows(
            ((each.group, len(each.seats), *map(_progress, _sessions(each))) for each in status.groups),
            ("Group", "Viewers", *training, *map(_ordinal, range(1, len(status.groups[0].sessions) + 1))),
        )
        self.groups.selectRow(status.groups.index(group or self.group or status.groups[0]))
        self._simulate.setVisible(status.simulated or not status.frozen)
        self._simulate.setEnabled(not status.frozen)
        if status.frozen:
            self._simulate.setChecked(status.simulated)
        self._show_outcome()

    def _group_numbered(self, number: int | None) -> GroupStatus | None:
        return next((each for each in self.overview.status.groups if each.group == number), None)

    def _show_outcome(self) -> None:
        live = self.study_model.live
        if live is None or self.study_model.in_session or (group := self._group_numbered(live.group)) is None:
            self.outcome.clear()
            return
        sat = next((each for each in _sessions(group) if each.session == live.session), None)
        name = f"Group {live.group}, {session_name(live.session)}" if sat else f"Group {live.group}"
        is_open = not (sat and sat.complete) and group.next_session is not None
        self._resume.setVisible(is_open and live.stage != "finished")
        if live.stage == "failed":
            self.outcome.fail(f"{name} was cut short. {_KEPT}\n{live.message}")
        elif live.stage == "stopped" and is_open:
            self.outcome.say(f"{name} was stopped. {_KEPT}", "warning")
        elif sat and sat.flagged and sat is not group.training:
            self.outcome.say(f"{name} is complete, but {sat.faults}.", "warning")
        else:
            self.outcome.say(f"{name} is complete.", "good")

    def _show_group(self) -> None:
        status, place = self.overview.status, self.groups.currentIndex().row()
        if not 0 <= place < len(status.groups):
            return
        group = status.groups[place]
        self._chosen, sittings = group.group, offers(status, group)
        self._card.title.setText(f"Group {group.group}")
        seated = sorted(
            (v for v in status.viewers if v.viewer.group == group.group), key=lambda v: v.viewer.seat
        )
        self._seats.set_rows((each.viewer.seat, each.viewer.subject, _standing(each)) for each in seated)
        self.sittings.offer(sittings, next(iter(sittings), None))
        self._over.setVisible(group.next_session is None)
        for each in (self.sittings, self._start):
            each.setVisible(bool(sittings))
        self._show_start()
        self._show_rest()

    def _show_start(self) -> None:
        if (request := self.sittings.value) and self.group:
            is_begun = any(
                each.done and not each.complete
                for each in self.group.sessions
                if each.session == request.session
            )
            verb = "Replay for" if request.replay else "Resume" if is_begun else "Start"
            self._start.setText(f"{verb} group {request.group}")
        for each in (self._start, self._resume):
            each.setEnabled(not self.study_model.in_session)

    def _show_rest(self) -> None:
        group = self.group
        is_resting = bool(group and group.break_ends and self.study.settings.timing.break_minutes)
        self.rest.setVisible(is_resting)
        if group and is_resting:
            left = group.break_left
            self.rest.set(clock(left) if left else "None", "warning" if left else "good")

    def _resume_last(self) -> None:
        if live := self.study_model.live:
            self._check(Request(live.group, live.session or None))

    def _check(self, wish: Request) -> None:
        study, request = self.study, replace(wish, simulate=self._simulate.isChecked())
        ours = self.study_model.losses()
        if request.simulate and not self.overview.is_frozen:
            ours = [_REHEARSAL, *ours]

        def done(sitting: Sitting) -> None:
            if warnings := "\n\n".join((*ours, *map(in_console_words, sitting.warnings))):
                dialogs.ask(
                    self, "Start all the same?", warnings, "Start anyway", lambda: self._launch(request)
                )
            else:
                self._launch(request)

        self.notice.clear()
        self._start.setEnabled(False)
        job = self.run(
            lambda progress: prepare_sitting(study, request, progress),
            done,
            self.notice.fail,
            "Checking the session",
        )
        job.ended.connect(self._show_start)

    def _launch(self, request: Request) -> None:
        study, study_model = self.study, self.study_model
        if study_model.in_session:
            return
        study_model.set_busy(True)
        job = self.run(
            lambda progress: launch(study, request, progress),
            lambda state: study_model.set_live(state, is_busy=False),
            self.notice.fail,
            "Starting the session",
        )
        # Not before the state is in, or the sliders' page would take its devices back in between.
        job.ended.connect(lambda: QTimer.singleShot(0, self, lambda: study_model.set_busy(False)))


def _sessions(group: GroupStatus) -> list[SessionStatus]:
    return [each for each in (group.training, *group.sessions) if each]


def _ordinal(number: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(0 if number // 10 % 10 == 1 else number % 10, "th")
    return f"Seen {number}{ending}"


def _progress(session: SessionStatus) -> Cell:
    name = session_name(session.session).capitalize()
    if session.complete:
        return Cell(name, "good", "Complete", "done")
    if session.done:
        return Cell(f"{len(session.done)} of {session.trials}", "warning", f"{name} was begun", "warning")
    return Cell(name, "muted", "Still to come", "waiting")


def _standing(viewer: ViewerStatus) -> Cell:
    return Cell("Not valid", "warning", "; ".join(viewer.problems)) if viewer.problems else Cell("Valid")
