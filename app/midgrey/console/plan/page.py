"""The Plan step: each session's trials, and each rule of their order with the figure achieved."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedLayout

from midgrey.console.kit import dialogs
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.tables import Cell, Table
from midgrey.console.kit.widgets import (
    STRETCH,
    Card,
    Empty,
    Notice,
    Sign,
    boxed,
    button,
    clear,
    column,
    duration,
    label,
    row,
    scrolling,
)
from midgrey.study.ordering.rules import Rule, measure
from midgrey.study.plan import TRAINING, Plan, Trial, session_name
from midgrey.study.settings import REFERENCE
from midgrey.tasks.material.inventory import session_seconds
from midgrey.tasks.plan.planning import make_plan, plan_notes, with_clips_timed

Lengths = dict[tuple[int, int], float]
_ORDERS = {"SP": "SP: source first", "PS": "PS: processed first", "": ""}
_ORDERS_OF_A_CHOICE = {"SP": "SP: higher rank first", "PS": "PS: lower rank first", "": ""}


class PlanPage(Panel):
    """The page that makes the plan, and shows its sessions and rules."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.notice, self._shown = Notice(), self.overview.plan
        self._make = button("Make the plan", self._draw, "Order the trials, and write plan.csv", "primary")
        self._back = button("Go to Material", lambda: study_model.go("material"), kind="primary")
        self._empty = Empty("plan", "No plan yet", "", self._make, self._back)

        headings = ("Session", "Randomization", "Test trials", "Others", "Length")
        self.sessions = Table("Sessions", headings, numeric=[1, 2, 3, 4])
        self.sessions.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.sessions.selectionModel().currentRowChanged.connect(self._show_trials)
        self.trials = Table("Trials", ("Trial", "Kind", "Source", "HRC", "Order"))
        self._rules, self._notes = column(gap=9), label(role="muted", wrap=True)
        self._seed = label(role="muted", wrap=True)
        self._again = button("Shuffle again", self._shuffle, "Draw another order, from the next seed")
        rules = Card("Order rules", scrolling(column(self._rules, self._notes, STRETCH)), self._seed)
        rules.header.addWidget(self._again)
        rules.setFixedWidth(390)
        self._stack = QStackedLayout()
        self._stack.addWidget(self._empty)
        self._stack.addWidget(boxed(row(column(self.sessions, self.trials), rules, gap=12)))
        column(self.notice, self._stack, on=self)
        study_model.session_changed.connect(self._enable)

    def refresh(self) -> None:
        plan, is_blocked = self.overview.plan, self.study_model.steps["plan"].state == "blocked"
        self._stack.setCurrentIndex(int(plan is not None))
        self._make.setVisible(not is_blocked)
        self._back.setVisible(is_blocked)
        self._empty.title.setText("The settings have changed" if self._shown else "No plan yet")
        self._empty.text.setText(
            "A plan needs the sources and the HRCs. Choose the clips first."
            if is_blocked
            else "Midgrey spreads the trials over the sessions, and orders them by the test plan's rules. "
            "You can draw the order again until the first vote is cast."
        )
        self._enable()
        if plan is not None:
            self._shown = plan
            settings, inventory = self.study.settings, self.study_model.inventory
            self.run(
                lambda _: (plan, session_seconds(plan, settings, inventory), measure(plan), plan_notes(plan)),
                lambda found: self._show_plan(*found),
            )

    def _show_plan(self, plan: Plan, seconds: Lengths, rules: list[Rule], notes: list[str]) -> None:
        if plan is self.overview.plan:
            self._show_sessions(plan, seconds)
            self.study_model.jobs.later(self, lambda: self._show_rules(rules))
            self._notes.setText("\n\n".join(notes))

    def _enable(self) -> None:
        self._again.setEnabled(not (self.overview.is_frozen or self.study_model.in_session))
        if plan := self.overview.plan:
            frozen = " Votes exist, so the plan is frozen." if self.overview.is_frozen else ""
            self._seed.setText(f"Seed {plan.seed}.{frozen}")

    def _show_sessions(self, plan: Plan, seconds: Lengths) -> None:
        rows = []
        for (randomization, session), trials in plan.sessions.items():
            tests = sum(trial.kind == "test" for trial in trials)
            length = duration(each) if (each := seconds.get((randomization, session))) else "–"
            rows.append(
                (session_name(session).capitalize(), randomization, tests, len(trials) - tests, length)
            )
        first = next(place for place, (_, session) in enumerate(plan.sessions) if session != TRAINING)
        current = self.sessions.currentIndex().row()
        self.sessions.set_rows(rows)
        self.sessions.fit_height(5)
        self.sessions.selectRow(current if 0 <= current < len(rows) else first)

    def _show_trials(self) -> None:
        plan, place = self.overview.plan, self.sessions.currentIndex().row()
        if plan is None or not 0 <= place < len(plan.sessions):
            return
        trials = list(plan.sessions.values())[place]
        orders = _ORDERS_OF_A_CHOICE if self.study.method.scale.is_choice else _ORDERS
        self.trials.set_rows(
            (
                trial.number,
                Cell(trial.kind, "text" if trial.kind == "test" else "muted"),
                trial.source,
                _hrcs(trial),
                orders[trial.order],
            )
            for trial in trials
        )
        self.trials.setColumnHidden(4, not trials[0].order)

    def _show_rules(self, rules: list[Rule]) -> None:
        clear(self._rules)
        for rule in rules:
            figure = label("–" if rule.achieved is None else str(rule.achieved), "heading")
            figure.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            wanted = rule.wanted + ("" if rule.met else f": relaxed by {rule.shortfall}")
            words = column(label(rule.name, wrap=True), label(wanted, "small"), gap=0)
            line = row(
                Sign("done", "good") if rule.met else Sign("warning", "warning"), words, figure, gap=10
            )
            line.setStretch(1, 1)
            line.setContentsMargins(0, 0, 6, 0)
            self._rules.addWidget(boxed(line))

    def _draw(self, seed: int | None = None) -> None:
        study = self.study
        self.notice.clear()
        self.change(
            lambda progress: make_plan(with_clips_timed(study), seed, progress),
            lambda _: self.study_model.say("The plan is made, and written to plan.csv."),
            self.notice.fail,
            "Ordering the trials",
        )

    def _shuffle(self) -> None:
        if plan := self.overview.plan:
            detail = "Session files that were rendered from this order will no longer match it."
            dialogs.ask(self, "Draw another order?", detail, "Shuffle", lambda: self._draw(plan.seed + 1))


def _hrcs(trial: Trial) -> str:
    if trial.order and not trial.has_usual_stimuli:
        return " and ".join(trial.stimuli)
    return "hidden reference" if trial.hrc == REFERENCE else trial.hrc
