"""The Material step: a folder of clips, as a matrix that can be ranked and thinned."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, QUrl
from PySide6.QtGui import QDesktopServices, QImage
from PySide6.QtWidgets import QMenu, QPushButton, QStackedLayout

from midgrey.console.kit import dialogs
from midgrey.console.kit.jobs import Job
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.widgets import Empty, Line, Notice, boxed, button, column, label, row
from midgrey.console.material.clip_settings import field_and_choice, in_console_words
from midgrey.console.material.marks import kept_marks
from midgrey.console.material.matrix import WIDEST, Matrix
from midgrey.errors import MidgreyError
from midgrey.progress import Progress
from midgrey.study.conditions import matrix_pairs
from midgrey.study.folder import load_study
from midgrey.study.settings import REFERENCE, Pair, Settings
from midgrey.study.table_matrix import unlisted_rows
from midgrey.tasks.material import matrix
from midgrey.tasks.material.study_doubts import Doubts, doubt_warnings
from midgrey.tasks.material.thumbnails import thumbnail
from midgrey.tasks.plan.planning import change_settings
from midgrey.tasks.run.errands import preview_clip
from midgrey.tasks.study.creating import sampled_matrix
from midgrey.tasks.study.folder_notes import in_brief
from midgrey.video.clip import Clip
from midgrey.video.conforming import MEASURES
from midgrey.words import counted, listed

_NAMING = (
    "Choose the folder that holds them. Midgrey pairs each encode with the source whose name it bears, "
    "such as park_x264_500k.mp4 with park_1080p.y4m."
)
_HOW = (
    "Drag a heading to rank: hardest source at the top, worst HRC at the left. "
    "Click a clip to leave it out, double-click to play it."
)
_FROZEN = "Votes exist, so the ranks and the pairs are frozen. Double-click a clip to play it."
_AT_ONCE = 12
"""Thumbnails made between two paints."""


class MaterialPage(Panel):
    """The tab that shows the matrix of clips, with their faults and warnings."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.matrix, self.notice, self._stack = Matrix(), Notice(), QStackedLayout()
        self._skip = button(
            "Leave them out", self._leave_out_faults, "Test only the pairs whose clips are good", "quiet"
        )
        self._fit = button("Fit to the source", self._fit_faults, "Scale, repeat frames or trim", "quiet")
        self.faults = Notice(self._fit, self._skip)
        self._take_in = button("Take them in", self._take_unlisted, kind="quiet")
        self.unlisted = Notice(self._take_in)
        self._cure = button("Set it", self._cure_doubt, "For every clip of the study", "quiet")
        self.doubts = Notice(self._cure)
        self._summary, self._how = Line(role="strong"), label(role="small", wrap=True)
        self._choose = button(
            "Choose a folder…", self._choose_folder, "Read the sources and HRCs from other clips"
        )
        self._more, self._menu = QPushButton("Edit the matrix"), QMenu(self)
        self._more.setMenu(self._menu)
        self._more.setProperty("menu", True)
        self._menu.aboutToShow.connect(self._fill_menu)
        again = button(
            "Look again", study_model.look_again, "Open the clips afresh, after copying or mending some (F5)"
        )
        first = button("Choose a folder…", self._choose_folder, kind="primary")
        self._stack.addWidget(Empty("material", "No clips yet", _NAMING, first))
        tools = row(self._summary, self._more, again, self._choose)
        tools.setStretch(0, 1)
        self._stack.addWidget(
            boxed(column(tools, self.faults, self.doubts, self.unlisted, self.matrix, self._how, gap=8))
        )
        column(self.notice, self._stack, on=self)
        self._painting: Job | None = None

        self.matrix.toggled.connect(self._toggle)
        self.matrix.previewed.connect(self._preview)
        self.matrix.ranked.connect(lambda *move: self._edit(lambda settings: matrix.ranking(settings, *move)))
        self._after_paint = QTimer(self, singleShot=True, interval=0)
        self._after_paint.timeout.connect(self._make_thumbnails)
        self.matrix.uncovered.connect(self._after_paint.start)
        self.matrix.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.matrix.customContextMenuRequested.connect(
            lambda at: self._menu.popup(self.matrix.viewport().mapToGlobal(at))
        )
        self.matrix.selectionModel().currentChanged.connect(
            lambda: study_model.select_pair(self.matrix.current)
        )
        study_model.marks_changed.connect(self._show_marks)
        study_model.session_changed.connect(self.refresh)

    @property
    def _may_edit(self) -> bool:
        return not (self.overview.is_frozen or self.study_model.is_playing)

    def refresh(self) -> None:
        study, cells, material = self.study, self.matrix.cells, self.study.settings.material
        self._stack.setCurrentIndex(int(bool(material.sources or material.training)))
        if cells.inventory is not self.study_model.inventory:
            cells.inventory, cells.pictures = self.study_model.inventory, {}
            self.study_model.jobs.later(self, self._fetch_marks)
        self.matrix.show_settings(study.settings, self._may_edit)
        parts = (
            f"{counted(len(material.sources), 'source')} × {counted(len(material.hrcs), 'HRC')}",
            counted(len(matrix_pairs(study.settings)), "test trial"),
            counted(len(material.training), "training source") if material.training else "no training",
        )
        self._summary.setText("  ·  ".join(parts))
        self._how.setText(_FROZEN if self.overview.is_frozen else _HOW)
        self._choose.setEnabled(not self.study_model.is_playing)
        self._show_faults()
        self._show_doubts()
        self._show_unlisted()
        self._show_marks()

    def _fetch_marks(self) -> None:
        study = self.study
        self.run(lambda _: kept_marks(study), self.study_model.set_marks)

    def _faults(self) -> dict[Pair, str]:
        found = self.study_model.inventory.faults if self.study_model.inventory else {}
        return {pair: fault for pair, fault in found.items() if pair in self.matrix.cells.used}

    def _show_faults(self) -> None:
        faults = self._faults()
        first = next(iter(faults.values()), "").replace(f"{self.study_model.folder}{os.sep}", "")
        others = (
            f" {counted(len(faults) - 1, 'other clip')} cannot be shown either." if len(faults) > 1 else ""
        )
        self.faults.fail(in_console_words(first) + others)
        self._skip.setText("Leave it out" if len(faults) == 1 else "Leave them out")
        self._skip.setVisible(self._may_edit and all(hrc != REFERENCE for _, hrc in faults))

        self._fit.setVisible(self._may_edit and bool(self._measures_to_fit()))

    def _measures_to_fit(self) -> list[str]:
        """Those that the faults offer as their cure."""
        faults = " ".join(self._faults().values())
        return [each for each in MEASURES if f'"{each}" to material.conform' in faults]

    def _fit_faults(self) -> None:
        wanted = {*self._measures_to_fit(), *self.study.settings.material.conform}
        self._edit(lambda _: {"material.conform": [each for each in MEASURES if each in wanted]})

    def _show_unlisted(self) -> None:
        table = self.study.clip_table
        rows = unlisted_rows(table, self.study.settings.material) if table and self._may_edit else []
        names = listed(Path(row.file).name for row in rows)
        self.unlisted.say(
            f"The table has clips that are not in the matrix: {names}." if rows else "", "warning"
        )

    def _take_unlisted(self) -> None:
        changes = matrix.with_whole_table(self.study)
        self._edit(lambda _: changes)

    def _doubts(self) -> Doubts:
        found, used = (
            self.study_model.inventory.doubts if self.study_model.inventory else {},
            self.matrix.cells.used,
        )
        return {pair: doubts for pair, doubts in found.items() if pair in used}

    def _show_doubts(self) -> None:
        """The first warning, with its cure as a button. The next takes its place once it is cured."""
        if not (self.study_model.inventory and (doubts := self._doubts())):
            self.doubts.clear()
            return
        first, *others = doubt_warnings(doubts, self.study_model.inventory.clips)
        more = f" The marked clips have {counted(len(others), 'other warning')}." if others else ""
        self.doubts.say(in_console_words(first) + more, "warning")
        doubt = next(iter(doubts.values()))[0]
        self._cure.setText(f"Set {field_and_choice(doubt.setting, doubt.value)}")
        self._cure.setVisible(self._may_edit and bool(doubt.value))

    def _cure_doubt(self) -> None:
        if doubts := self._doubts():
            doubt = next(iter(doubts.values()))[0]
            self._edit(lambda _: {f"material.{doubt.setting}": doubt.value})

    def _show_marks(self) -> None:
        self.matrix.cells.marks = self.study_model.marks
        self.matrix.viewport().update()

    def _edit(self, changes: Callable[[Settings], matrix.Changes]) -> None:
        """Save an edit of the matrix.

        It is worked out in its turn, from the file, so that quick clicks add up.
        """
        folder = self.study_model.folder

        def work(_: Progress) -> None:
            study = load_study(folder)
            change_settings(study, changes(study.settings))

        if self._may_edit:
            self.change(work, lambda _: self.notice.clear(), self.notice.fail)
        else:
            self.study_model.say("The matrix cannot change once a session has begun.")

    def _toggle(self, pair: Pair) -> None:
        if pair[1] != REFERENCE and self._may_edit:
            wanted = pair not in self.matrix.cells.used
            self.matrix.cells.used ^= {pair}
            self.matrix.viewport().update()
            self._edit(lambda settings: matrix.including(settings, [pair], wanted))

    def _leave_out_faults(self) -> None:
        pairs = list(self._faults())
        self._edit(lambda settings: matrix.including(settings, pairs, False))

    def _fill_menu(self) -> None:
        self._menu.clear()
        pair, cells = self.matrix.current, self.matrix.cells
        edits: dict[str, Callable[[Settings], matrix.Changes]] = {}
        if pair:
            self._menu.addAction("Play this clip\tEnter", lambda: self._preview(pair))
            is_out, trains = pair not in cells.used, pair[0] in cells.training
            if pair[1] != REFERENCE:
                words = "Take this pair in\tSpace" if is_out else "Leave this pair out\tSpace"
                edits[words] = lambda settings: matrix.including(settings, [pair], is_out)
            words = "Use this source in the test" if trains else "Use this source for training only"
            edits[words] = lambda settings: matrix.for_training(settings, pair[0], not trains)
        good = [each for each in (cells.inventory.clips if cells.inventory else ()) if each[1] != REFERENCE]
        edits["Take in every pair that has a clip"] = lambda settings: matrix.including(settings, good, True)
        edits["Keep four HRCs of each source (periodic sampling)"] = sampled_matrix
        for words, edit in edits.items():
            self._menu.addAction(words, partial(self._edit, edit)).setEnabled(self._may_edit)
        if table := self.study.clip_table:
            address = QUrl.fromLocalFile(str(table.path))
            self._menu.addAction("Open the table of clips", lambda: QDesktopServices.openUrl(address))

    def _choose_folder(self) -> None:
        def chosen(clips: Path) -> None:
            if not self.study.settings.material.sources or self.overview.is_frozen:
                self._take_folder(clips)
                return
            detail = "The ranks, and the choice of pairs, will be made afresh from the names in that folder."
            dialogs.ask(self, "Replace the matrix?", detail, "Replace", lambda: self._take_folder(clips))

        dialogs.choose_folder(self, "The folder of clips", chosen, self.study_model.folder)

    def _take_folder(self, clips: Path) -> None:
        study, is_frozen = self.study, self.overview.is_frozen
        self.change(
            lambda progress: in_brief(matrix.take_folder(study, clips, is_frozen, progress), study.folder),
            lambda notes: self.notice.say(in_console_words(notes)),
            self.notice.fail,
            "Reading the clips' names",
        )

    def _preview(self, pair: Pair) -> None:
        if self.study_model.in_session:
            self.study_model.say("The picture's screen is in use.")
            return
        study = self.study
        self.notice.clear()
        self.study_model.set_busy(True)
        job = self.run(
            lambda progress: preview_clip(study, pair, progress), None, self.notice.fail, "Playing"
        )
        job.ended.connect(lambda: self.study_model.set_busy(False))

    def _make_thumbnails(self) -> None:
        cells, inventory = self.matrix.cells, self.matrix.cells.inventory
        if inventory is None or self.study_model.in_session or (self._painting and self._painting.is_running):
            return
        wanted = [
            pair for pair in self.matrix.in_view() if pair in inventory.clips and pair not in cells.pictures
        ]
        width, pictures = round(WIDEST * self.devicePixelRatio()), cells.pictures

        def done(made: dict[Pair, QImage]) -> None:
            pictures.update(made)
            self.matrix.viewport().update()

        if wanted:
            self._painting = self.run(
                lambda _: {pair: _picture(inventory.clips[pair], width) for pair in wanted[:_AT_ONCE]}, done
            )


def _picture(clip: Clip, width: int) -> QImage:
    """A clip's thumbnail, or an empty image if the clip can no longer be read."""
    try:
        rgb = thumbnail(clip, width)
    except (MidgreyError, OSError):
        return QImage()
    return QImage(rgb.tobytes(), width, len(rgb), 3 * width, QImage.Format.Format_RGB888).convertToFormat(
        QImage.Format.Format_RGB32
    )
