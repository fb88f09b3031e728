"""What the two tabs share: one piece of long work at a time, and none while a session plays."""

from collections.abc import Callable

from PySide6.QtWidgets import QPushButton

from midgrey.console.kit.jobs import Job, Result
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.widgets import Notice
from midgrey.progress import Progress


class MeasuringPanel(Panel):
    """The base class of the tabs that measure clips."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.notice = Notice()
        self._work: Job | None = None
        study_model.session_changed.connect(self.enable)

    def starters(self) -> dict[QPushButton, bool]:
        """The buttons that start long work, and whether each has anything to work on."""
        return {}

    def enable(self) -> None:
        is_free = not (self.study_model.is_playing or (self._work and self._work.is_running))
        for starter, is_ready in self.starters().items():
            starter.setEnabled(is_free and is_ready)

    def begin(self, title: str, work: Callable[[Progress], Result], done: Callable[[Result], object]) -> None:
        self.notice.clear()
        self._work = self.run(work, done, self.notice.fail, title)
        self._work.ended.connect(self.refresh)  # what was measured before a cancellation is kept
        self._work.ended.connect(self.enable)
        self.enable()

    def release(self) -> None:
        """Cancel the long work: the presenter needs the disk and the processor."""
        if self._work:
            self._work.cancel()
