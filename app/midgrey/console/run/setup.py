"""Between sessions: how far each group has come, its break, and the button that starts the next."""

from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox

from midgrey.console.kit import dialogs
from midgrey.console.kit.forms import Choice
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.tables import Table
from midgrey.console.kit.widgets import Card, Figure, Notice, button, clock, column, label, plain_tip, row
from midgrey.console.material.clip_settings import in_console_words
from midgrey.console.run.group_rows import group_headings, group_row
from midgrey.console.run.newcomers import LateEnrolment, choose_guest
from midgrey.console.run.seat_plan import SeatPlan
from midgrey.console.run.still_seats import StillSeatQuestion
from midgrey.errors import MidgreyError
from midgrey.presenter.sitting import Sitting
from midgrey.study.plan import TRAINING, session_name
from midgrey.tasks.run.launching import launch, offers
from midgrey.tasks.run.lineup import possible_guests
from midgrey.tasks.run.preparing import Request, prepare_sitting
from midgrey.tasks.run.sameness import ClipsChanged
from midgrey.tasks.run.status import GroupStatus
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
        self.sittings.activated.connect(self._show_sitting)
        self.seat_plan = SeatPlan()
        self._guest = button(
            "Add a guest…", self._add_guest, "Seat a viewer of another group, for this sitting"
        )
        self._enrol = button("Enrol a viewer…", self._enrol_viewer, "Add a new viewer to this group")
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
            "Group",
            self.rest,
            self.seat_plan,
            row(self._guest, self._enrol),
            self._over,
            self.sittings,
            self._simulate,
            self._start,
        )
        self._card.setFixedWidth(320)
        left = column(self.groups, label(_KEYS, "small", wrap=True), gap=8)
        notices = column(self.outcome, StillSeatQuestion(study_model), self.notice)
        column(notices, row(left, self._card, gap=12), on=self).setStretch(1, 1)
        self._second = QTimer(self, interval=1000)
        self._second.timeout.connect(self._show_rest)
        self._second.start()
        self._chosen: int | None = None
        self._offered_for: object = None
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
        self.groups.set_rows((group_row(status, each) for each in status.groups), group_headings(status))
        self.groups.selectRow(status.groups.index(group or self.group or status.groups[0]))
        self._simulate.setVisible(status.simulated or not status.frozen)
        self._simulate.setEnabled(not status.frozen)
        if status.frozen:
            self._simulate.setChecked(status.simulated)
        self._show_outcome()

    def start_sitting(self, request: Request) -> None:
        self.refresh()
        self._simulate.setChecked(request.simulate)
        self._check(request)

    def _group_numbered(self, number: int | None) -> GroupStatus | None:
        return next((each for each in self.overview.status.groups if each.group == number), None)

    def _show_outcome(self) -> None:
        live = self.study_model.live
        if live is None or self.study_model.in_session or (group := self._group_numbered(live.group)) is None:
            self.outcome.clear()
            return
        sat = next((each for each in group.with_training if each.session == live.session), None)
        name = f"Group {live.group}, {session_name(live.session)}" if sat else f"Group {live.group}"
        is_open = self._stopped_sitting(group) is not None
        self._resume.setVisible(is_open and live.stage != "finished")
        if live.stage == "failed":
            self.outcome.fail(f"{name} was cut short. {_KEPT}\n{live.message}")
        elif live.stage == "stopped" and is_open:
            self.outcome.say(f"{name} was stopped. {_KEPT}", "warning")
        elif sat and not sat.complete and live.stage == "finished":  # a make-up, or a run amended since
            self.outcome.clear()
        elif sat and sat.flagged and sat is not group.training:
            self.outcome.say(f"{name} is complete, but {sat.faults}.", "warning")
        else:
            self.outcome.say(f"{name} is complete.", "good")

    def _show_group(self) -> None:
        status, place = self.overview.status, self.groups.currentIndex().row()
        if not 0 <= place < len(status.groups):
            return
        group = status.groups[place]
        basis, sittings = (group.group, len(status.runs)), offers(status, group)
        kept = self.sittings.value if basis == self._offered_for else self._stopped_sitting(group)
        self._chosen, self._offered_for = group.group, basis
        self._card.title.setText(f"Group {group.group}")
        self.sittings.offer(sittings, kept)
        self._over.setVisible(not sittings)
        for each in (self.sittings, self._start, self._guest):
            each.setVisible(bool(sittings))
        self._show_sitting()
        self._show_rest()

    def _show_sitting(self) -> None:
        if group := self.group:
            request = self.sittings.value
            self.seat_plan.show_group(self.overview.status, group, request.presence.only if request else ())
        self._show_start()

    def _add_guest(self) -> None:
        status, plan, group = self.overview.status, self.overview.plan, self.group
        if plan and group and (request := self.sittings.value):
            leader = status.viewer(request.presence.only[0]).course if request.presence.only else group
            session = leader.next_session if request.session is None else request.session
            guests = possible_guests(status, plan, group, session or TRAINING)
            unlisted = [each for each in guests if each.viewer.subject not in self.seat_plan.subjects]
            choose_guest(self, unlisted, self.seat_plan.add)

    def _enrol_viewer(self) -> None:
        if group := self.group:
            LateEnrolment(self, group).open()

    def _show_start(self) -> None:
        if (request := self.sittings.value) and self.group:
            is_begun = any(
                each.done and not each.complete
                for each in self.group.sessions
                if each.session == request.session
            )
            verb = "Replay for" if request.replay else "Resume" if is_begun else "Start"
            is_make_up = request.presence.only and not request.replay
            self._start.setText("Start the make-up" if is_make_up else f"{verb} group {request.group}")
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
        live, groups = self.study_model.live, self.overview.status.groups
        if live and (group := self._group_numbered(live.group)) and (request := self._stopped_sitting(group)):
            self.groups.selectRow(groups.index(group))
            self.sittings.offer(offers(self.overview.status, group), request)
            self._show_sitting()
            self._check(request)

    def _stopped_sitting(self, group: GroupStatus) -> Request | None:
        """The sitting that goes on from where this group's last one was cut short."""
        live, status = self.study_model.live, self.overview.status
        if live is None or live.group != group.group or live.stage == "finished":
            return None
        is_make_up = bool(status.runs) and status.runs[-1].group == group.group and status.runs[-1].is_make_up
        sittings = [each for each in offers(status, group) if each.session in (None, live.session or None)]
        fitting = [each for each in sittings if not each.replay and bool(each.presence.only) == is_make_up]
        return next(iter(fitting), None) or (
            None if live.session else next(iter(offers(status, group)), None)
        )

    def _check(self, wish: Request) -> None:
        study, request = (
            self.study,
            replace(wish, simulate=self._simulate.isChecked(), presence=self.seat_plan.presence),
        )
        ours = self.study_model.losses()
        if request.simulate and not (self.overview.is_frozen or wish.simulate):
            ours = [_REHEARSAL, *ours]

        def done(sitting: Sitting) -> None:
            if warnings := "\n\n".join((*ours, *map(in_console_words, sitting.warnings))):
                dialogs.ask(
                    self, "Start all the same?", warnings, "Start anyway", lambda: self._launch(request)
                )
            else:
                self._launch(request)

        def refused(error: MidgreyError) -> None:
            if isinstance(error, ClipsChanged):
                words = f"{error.changes} If the change is meant, the report will say who saw which."
                accepted = replace(wish, accept_changes=True)
                dialogs.ask(self, "Accept the changed clips?", words, "Accept", lambda: self._check(accepted))
            else:
                self.notice.fail(error)

        self.notice.clear()
        self._start.setEnabled(False)
        job = self.run(
            lambda progress: prepare_sitting(study, request, progress),
            done,
            refused,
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
