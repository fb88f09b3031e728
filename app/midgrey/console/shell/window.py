"""The console's one window: the start page, or an open study."""

import traceback
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any, Literal

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from midgrey.console.kit import dialogs, theme
from midgrey.console.kit.jobs import Jobs, load
from midgrey.console.shell.menus import Menus
from midgrey.console.shell.start_page import StartPage
from midgrey.console.shell.status_bar import StatusBar
from midgrey.errors import DamagedRecord, MidgreyError
from midgrey.fault_log import log_fault
from midgrey.progress import Progress
from midgrey.tasks.study.preferences import Preferences, load_preferences, save_preferences

if TYPE_CHECKING:
    from midgrey.console.shell.workspace import Workspace
    from midgrey.tasks.overview import Overview
    from midgrey.tasks.run.preparing import Request


class Window(QMainWindow):
    """The main window, which opens and closes studies."""

    def __init__(self) -> None:
        super().__init__()
        self.preferences = load_preferences()
        if self.preferences.theme not in theme.THEMES:
            self.preferences = replace(self.preferences, theme=Preferences.theme)
        theme.choose(self.preferences.theme)
        self.jobs = Jobs(self)
        self.workspace: Workspace | None = None
        self._may_close = False

        self.start_page = StartPage(
            self.new_study, self.choose_study, self.try_demo, self.analyse_vote_file, self.choose_clips
        )
        self.start_page.opened.connect(self.open_study)
        self.start_page.forgotten.connect(
            lambda folder: self._prefer(self.preferences.without_recent(folder))
        )
        self.start_page.show_recent(self.preferences.recent)
        self._stack, self._status, self._menus = QStackedWidget(), StatusBar(self.jobs), Menus(self, self)
        self._stack.addWidget(self.start_page)
        self.setCentralWidget(self._stack)
        self.setStatusBar(self._status)
        self.setAcceptDrops(True)
        self._wear_theme()
        self._show_title()
        room = self.screen().availableSize() - QSize(0, 32)  # less the title bar
        self.resize(QSize(1360, 860).boundedTo(room))

    def new_study(self) -> None:
        self._begin("NewStudy")

    def choose_clips(self) -> None:
        dialogs.choose_folder(self, "Folder of clips", self.take_folder)

    def take_folder(self, folder: Path) -> None:
        """Open a folder that is a study, and begin the guided start with any other."""

        def look(_: Progress) -> Any:
            from midgrey.study.folder import SETTINGS_FILE

            return None if (folder / SETTINGS_FILE).is_file() else load("shell.guided_start.GuidedStart")

        def made(study: Path, sitting: "Request | None") -> None:
            self.open_study(study, sitting=sitting)

        def show(guide: Any) -> None:
            if guide:
                guide(self, self.jobs, self.preferences.home, folder, made).open()
            else:
                self.open_study(folder)

        self.jobs.start(self, look, show, self._fail)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_folder(event) and not (self.workspace and self.workspace.study_model.in_session):
            event.setDropAction(Qt.DropAction.CopyAction)  # after a move, a file manager deletes the folder
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        if folder := _dropped_folder(event):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            self.take_folder(folder)

    def try_demo(self) -> None:
        self._begin("NewDemo")

    def analyse_vote_file(self) -> None:
        def chosen(path: Path) -> None:
            self.jobs.start(
                self,
                lambda _: load("results.vote_file.VoteFileDialog"),
                lambda kind: kind(self, self.jobs, path).open(),
                self._fail,
            )

        kinds = "Vote files (*.csv *.tsv *.dat *.txt *.xlsx *.xls *.ods *.json *.py)"
        dialogs.choose_file(self, "Analyse a vote file", kinds, chosen, self.preferences.home)

    def choose_study(self) -> None:
        dialogs.choose_folder(self, "Open a study", self.open_study, self.preferences.home)

    def open_study(self, folder: Path | str, note: str = "", sitting: "Request | None" = None) -> None:
        """Open a study in this window, and start `sitting` if one is given.

        A study that cannot be read leaves the window as it was.
        """

        def read(_: Progress) -> "Overview":
            load("shell.workspace.Workspace")
            from midgrey.tasks.overview import read_overview

            return read_overview(Path(folder))

        def opened(overview: "Overview") -> None:
            self._after_asking(lambda: self._replace_study(overview, note, sitting))

        def failed(error: MidgreyError) -> None:
            self._fail(error)
            if isinstance(error, DamagedRecord):
                from midgrey.console.kit.restoring import offer_restore

                offer_restore(self, self.jobs, Path(folder), partial(self.open_study, folder), self._fail)

        self.jobs.start(self, read, opened, failed, "Opening the study", in_turn=True)

    def close_study(self) -> None:
        self._after_asking(self._leave_study)

    def save(self) -> None:
        if self.workspace and self.workspace.panel:
            self.workspace.panel.save()

    def reload(self) -> None:
        if self.workspace:
            self.workspace.study_model.look_again()

    def reveal_study(self) -> None:
        if self.workspace:
            dialogs.reveal(self.workspace.study_model.folder, self.workspace.notice)

    def go(self, page: str) -> None:
        if self.workspace:
            self.workspace.go(page)

    def steer(self, command: Literal["pause", "replay", "stop"]) -> None:
        from midgrey.console.run.steering import steer

        if self.workspace:
            steer(self.workspace.study_model, command, self)

    def set_theme(self, name: str) -> None:
        self._prefer(replace(self.preferences, theme=name))
        theme.choose(name)
        self._wear_theme()
        if self.workspace:
            self.workspace.study_model.theme_changed.emit()

    def report_bug(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        """Report an exception that nobody caught, and keep the window open."""
        if not isinstance(error, MidgreyError):
            traceback.print_exception(kind, error, trace)
            error = MidgreyError(
                f"Midgrey met a fault of its own ({kind.__name__}: {error}). Stored votes are safe, and a "
                f"running session goes on. {log_fault(error)}"
            )
        self._fail(error)

    def event(self, event: QEvent) -> bool:
        # Entered from here, a paint takes the interpreter once, and not once for each call to a model.
        return super().event(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close and self._losses():
            event.ignore()
            self._after_asking(self._close_anyway)
            return
        self.hide()
        self._leave_study()
        self.jobs.close()

    def _close_anyway(self) -> None:
        self._may_close = True
        self.close()

    def _losses(self) -> list[str]:
        return self.workspace.study_model.losses() if self.workspace else []

    def _after_asking(self, deed: Callable[[], object]) -> None:
        workspace = self.workspace
        if workspace is None or not (losses := self._losses()):
            deed()
            return
        first = next(iter(workspace.unsaved()))
        dialogs.ask(
            self, "Discard what you typed?", "\n".join(losses), "Discard", deed, "Go back",
            lambda: workspace.reveal(first),
        )  # fmt: skip

    def _begin(self, dialog: str) -> None:
        self.jobs.start(
            self,
            lambda _: load(f"shell.new_study.{dialog}"),
            lambda kind: kind(self, self.jobs, self.preferences.home, self.open_study).open(),
            self._fail,
        )

    def _replace_study(self, overview: "Overview", note: str, sitting: "Request | None") -> None:
        def show() -> None:
            self._leave_study()  # another may have been opened meanwhile
            self._show_study(overview, note)
            if sitting and self.workspace:
                self.workspace.start(sitting)

        self._leave_study()
        self.jobs.later(self, show)

    def _show_study(self, overview: "Overview", note: str) -> None:
        from midgrey.console.kit.study_model import StudyModel
        from midgrey.console.shell.workspace import Workspace

        study_model = StudyModel(overview, self.jobs)
        study_model.said.connect(self._status.say)
        study_model.changed.connect(self._show_title)
        study_model.live_changed.connect(self._enable_menus)
        self.workspace = Workspace(study_model)
        self._stack.addWidget(self.workspace)
        self._stack.setCurrentWidget(self.workspace)
        self.workspace.side_bar.list.setFocus()
        self.workspace.notice.say(note)
        self.start_page.notice.clear()
        self._prefer(self.preferences.with_recent(study_model.folder))
        self._show_title()

    def _leave_study(self) -> None:
        if self.workspace is not None:
            for panel in self.workspace.panels.values():
                panel.release()
            self.workspace.study_model.close()
            self._stack.removeWidget(self.workspace)
            self.workspace.deleteLater()
            self.workspace = None
            self._wear_theme()
            self._show_title()

    def _wear_theme(self) -> None:
        for part in (self.menuBar(), self._status, *([] if self.workspace else [self.start_page])):
            theme.wear(part)

    def _show_title(self) -> None:
        name = f"{self.workspace.study_model.overview.study.settings.name} – " if self.workspace else ""
        self.setWindowTitle(f"{name}Midgrey")
        self._enable_menus()

    def _enable_menus(self) -> None:
        workspace = self.workspace
        self._menus.enable(workspace is not None, workspace is not None and workspace.study_model.is_playing)

    def _prefer(self, preferences: Preferences) -> None:
        self.preferences = preferences
        self.start_page.show_recent(preferences.recent)
        self._enable_menus()
        self.jobs.start(self, lambda _: save_preferences(preferences), None, self._fail, in_turn=True)

    def _fail(self, error: MidgreyError) -> None:
        (self.workspace or self.start_page).notice.fail(error)


def _dropped_folder(event: QDropEvent) -> Path | None:
    """The one folder that is dragged, or the folder in which all the dragged things lie."""
    paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
    if len(paths) == 1 and paths[0].is_dir():
        return paths[0]
    return paths[0].parent if len({path.parent for path in paths}) == 1 else None
