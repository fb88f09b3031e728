"""The dialogs that make a study: from a test plan and a folder of clips, or as the demo."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QRadioButton, QWidget

from midgrey.console.kit import dialogs
from midgrey.console.kit.jobs import Job, Jobs
from midgrey.console.kit.widgets import STRETCH, boxed, button, column, label, progress_bar, restyle, row
from midgrey.console.material.clip_settings import in_console_words
from midgrey.errors import MidgreyError
from midgrey.files import free_folder
from midgrey.progress import Progress
from midgrey.study.folder import demos, presets
from midgrey.tasks.study.creating import create_study
from midgrey.tasks.study.folder_notes import in_brief

Opener = Callable[[Path, str], object]
"""Takes the new study's folder, and what the operator should check."""


class FolderField(QWidget):
    """A field for a folder's path, with a Browse button and a hint."""

    def __init__(self, title: str, hint: str, start: Path, text: str = "") -> None:
        super().__init__()
        self.input, self._note, self._hint = QLineEdit(text), label(hint, "small", wrap=True), hint
        self.input.setAccessibleName(title)
        self.input.textChanged.connect(lambda: self.blame(""))
        self._start = start
        browse = button("Browse…", lambda: dialogs.choose_folder(self, title, self._take, start))
        browse.setAccessibleName(f"Browse: {title}")
        column(label(title, "strong"), row(self.input, browse), self._note, on=self, gap=4)

    @property
    def folder(self) -> Path | None:
        """The folder that was typed.

        A bare name goes beside the other studies.
        """
        text = self.input.text().strip().strip('"')
        return self._start / os.path.expanduser(text) if text else None  # noqa: PTH111 (it never raises)

    def blame(self, cause: str) -> None:
        self._note.setText(cause or self._hint)
        restyle(self._note, tone="bad" if cause else None)
        restyle(self.input, invalid=bool(cause))

    def _take(self, folder: Path) -> None:
        self.input.setText(str(folder))


class _Maker(dialogs.Dialog):
    """The base class of the dialogs that make a study and then open it."""

    def __init__(self, parent: QWidget, title: str, jobs: Jobs, opener: Opener) -> None:
        super().__init__(parent, title)
        self._jobs, self._opener = jobs, opener
        self._job: Job | None = None
        self._options: dict[str, QRadioButton] = {}
        self._bar = progress_bar("Progress")
        self.setMinimumWidth(660)

    def lay_out(self, heading: str, options: Mapping[str, str], place: FolderField, *more: QWidget) -> None:
        self._options = {key: QRadioButton(words) for key, words in options.items()}
        next(iter(self._options.values())).setChecked(True)
        self.place, self._create = place, button("Create", self._begin, kind="primary")
        self._create.setDefault(True)
        self._bar.setRange(0, 0)
        self._bar.hide()
        choice = boxed(column(label(heading, "strong"), *self._options.values(), gap=7))
        self.body.addLayout(column(choice, place, *more, self._bar, gap=16))
        self.body.addLayout(row(STRETCH, button("Cancel", self.reject), self._create))
        self.rejected.connect(lambda: self._job.cancel() if self._job else None)

    def work(self, folder: Path, option: str) -> Callable[[Progress], list[str]]:
        raise NotImplementedError

    def blame(self, error: MidgreyError) -> None:
        self.place.blame(str(error))

    def _begin(self) -> None:
        folder = self.place.folder
        if folder is None:
            self.place.blame("Name a folder for the study.")
            return

        def done(notes: list[str]) -> None:
            self.accept()
            self._opener(folder, " ".join(notes))

        option = next(key for key, radio in self._options.items() if radio.isChecked())
        self._job = self._jobs.start(self, self.work(folder, option), done, self.blame, "Making the study")
        self._job.ended.connect(lambda: self._show_busy(False))
        self._show_busy(True)

    def _show_busy(self, is_busy: bool) -> None:
        self._create.setEnabled(not is_busy)
        self._bar.setVisible(is_busy)


class NewStudy(_Maker):
    """The dialog that makes a study from a test plan and a folder of clips."""

    def __init__(self, parent: QWidget, jobs: Jobs, home: Path, opener: Opener) -> None:
        super().__init__(parent, "New study", jobs, opener)
        hint = "It will hold the settings, the votes and the results. Its name becomes the test's."
        place = FolderField("Study folder", hint, home, str(free_folder(home, "study")))
        self._clips = FolderField(
            "Folder of clips", "They stay where they are. You can also choose it later.", home
        )
        self.lay_out("Test plan", presets(), place, self._clips)

    def work(self, folder: Path, option: str) -> Callable[[Progress], list[str]]:
        clips = self._clips.folder

        def create(progress: Progress) -> list[str]:
            notes = create_study(folder, option, clips, progress=progress)[1]
            return [in_console_words(in_brief(notes, folder))] if clips else []

        return create

    def blame(self, error: MidgreyError) -> None:
        (self._clips if error.field.startswith("material") else self.place).blame(str(error))


class NewDemo(_Maker):
    """The dialog that makes a demo study."""

    def __init__(self, parent: QWidget, jobs: Jobs, home: Path, opener: Opener) -> None:
        super().__init__(parent, "Try the demo", jobs, opener)
        hint = "Midgrey makes a few short clips, a plan and a viewer there. You sit the test yourself."
        self.lay_out(
            "Method", demos(), FolderField("Demo folder", hint, home, str(free_folder(home, "demo")))
        )

    def work(self, folder: Path, option: str) -> Callable[[Progress], list[str]]:
        def build(progress: Progress) -> list[str]:
            from midgrey.tasks.study.demo import build_demo  # it loads the codecs

            build_demo(folder, option, progress=progress)
            return []

        return build
