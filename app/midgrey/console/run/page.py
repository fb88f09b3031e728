"""The Run step: choosing a group and starting its session, and then following it."""

from PySide6.QtWidgets import QStackedLayout

from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.widgets import Empty, button, column
from midgrey.console.run.live import LiveSession
from midgrey.console.run.setup import SessionSetup
from midgrey.tasks.run.preparing import Request


class RunPage(Panel):
    """The tab that shows the next session's set-up, or the session that is running."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.setup, self.session, self._stack = (
            SessionSetup(study_model),
            LiveSession(study_model),
            QStackedLayout(),
        )
        self._mend = button("", lambda: study_model.go(study_model.steps["run"].needs), kind="primary")
        self._blocked = Empty("blocked", "Not ready to run", "", self._mend)
        for each in (self._blocked, self.setup, self.session):
            self._stack.addWidget(each)
        column(self._stack, on=self)
        study_model.live_changed.connect(self._follow)

    def refresh(self) -> None:
        steps = self.study_model.steps
        if self.study_model.is_playing:
            self._follow()
        elif needs := steps["run"].needs:
            self._blocked.text.setText(f"{needs.title()} comes first. {steps[needs].reason}.")
            self._mend.setText(f"Go to {needs.title()}")
            self._stack.setCurrentWidget(self._blocked)
        else:
            self._stack.setCurrentWidget(self.setup)

    def start_sitting(self, request: Request) -> None:
        """Start a sitting, as the Start button would."""
        self.setup.start_sitting(request)

    def _follow(self) -> None:
        """Follow the session, also while hidden, so that the traces have no gap."""
        if self.study_model.live and self.study_model.is_playing:
            self.session.show_state(self.study_model.live)
            self._stack.setCurrentWidget(self.session)
        elif self._stack.currentWidget() is self.session:
            self._stack.setCurrentWidget(self.setup)
