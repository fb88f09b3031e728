"""The base of everything that stands on a page."""

from collections.abc import Callable

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from midgrey.console.kit.jobs import Failed, Job, Result
from midgrey.console.kit.study_model import StudyModel
from midgrey.progress import Progress
from midgrey.study.folder import Study
from midgrey.tasks.overview import Overview


class Panel(QWidget):
    """The base class of every page and tab.

    Build the widgets in `__init__`, fill them in `refresh`, and add a line to `pages.PAGES`.
    """

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__()
        self.study_model = study_model
        self._is_stale = True
        study_model.changed.connect(self._study_changed)
        study_model.session_starting.connect(self.release)

    @property
    def overview(self) -> Overview:
        return self.study_model.overview

    @property
    def study(self) -> Study:
        return self.study_model.overview.study

    def refresh(self) -> None:
        """Show `overview`. Called when first shown, and after each change, but never while hidden."""

    def unsaved(self) -> str:
        """What would be lost by closing now, such as "3 typed marks"."""
        return ""

    def save(self) -> None:
        """Save what was typed. File > Save calls it on the panel in view."""

    def release(self) -> None:
        """Let go of devices and screens: a session is about to start, or the study is closing."""

    def run(
        self,
        work: Callable[[Progress], Result],
        done: Callable[[Result], object] | None = None,
        failed: Failed | None = None,
        title: str = "",
    ) -> Job:
        """Do `work`, which touches no widget, off the window's thread. A title gives it a bar and Cancel."""
        return self.study_model.jobs.start(self, work, done, failed or self.study_model.fail, title)

    def change(
        self,
        work: Callable[[Progress], Result],
        done: Callable[[Result], object] | None = None,
        failed: Failed | None = None,
        title: str = "",
    ) -> Job:
        """Like `run`, for work that writes to the study or the room: in turn, and followed by a reload."""
        job = self.study_model.jobs.start(
            self, work, done, failed or self.study_model.fail, title, in_turn=True
        )
        self.study_model.reload()
        return job

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._is_stale:
            self._is_stale = False
            self.refresh()

    def _study_changed(self) -> None:
        self._is_stale = not self.isVisible()
        if self.isVisible():
            self.refresh()
