"""The clips that were found in a folder: a matrix of thumbnails, in which a pairing can be corrected."""

from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon, QImage, QPixmap
from PySide6.QtWidgets import (
    QComboBox,
    QHeaderView,
    QListWidget,
    QListWidgetItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from midgrey.console.kit import theme
from midgrey.console.kit.jobs import Jobs
from midgrey.console.kit.widgets import Line, boxed, button, column, label, plain_tip, row
from midgrey.console.material.clip_settings import in_console_words
from midgrey.progress import Progress
from midgrey.study.clip_folder.survey import FolderSurvey
from midgrey.study.clip_table import ClipRow
from midgrey.study.settings import REFERENCE
from midgrey.tasks.material.thumbnails import thumbnail
from midgrey.tasks.study.guided import Found, moved, open_found

_PICTURE = QSize(112, 63)
_FILE = Qt.ItemDataRole.UserRole
_THE_SOURCE = "The source itself"


class FoundClips(QWidget):
    """A row for each source and a column for each HRC, above the notes and the files that were left out."""

    corrected = Signal(object)
    """Carries the `Corrections` to add to those made so far."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs, self._file = jobs, ""
        self._found: Found | None = None
        self._icons: dict[str, QIcon] = {}
        self._cells: dict[str, QTableWidgetItem] = {}

        self.matrix, self.notes = QTableWidget(), QListWidget()
        self.notes.setWordWrap(True)
        self.matrix.setAccessibleName("Clips found")
        self.matrix.setIconSize(_PICTURE)
        self.matrix.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.matrix.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.matrix.setTabKeyNavigation(False)
        self.matrix.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.matrix.verticalHeader().setDefaultSectionSize(_PICTURE.height() + 10)
        self.notes.setAccessibleName("Notes, and files left out")
        self.notes.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for view in (self.matrix, self.notes):
            view.itemSelectionChanged.connect(partial(self._take_selection, view))

        self._name, self._source, self._hrc = Line(role="strong"), QComboBox(), QComboBox()
        for box, name in ((self._source, "Its source"), (self._hrc, "Its HRC")):
            box.setAccessibleName(name)
            box.setEditable(True)
            box.setMinimumWidth(170)
        move = button("Move", self._move, "A clip that is there already changes places with this one")
        leave = button("Leave out", lambda: self._correct(None))
        bar = row(label("Source"), self._source, label("HRC"), self._hrc, move, leave, None)
        self._bar = boxed(bar)
        layout = column(self.matrix, self._name, self._bar, self.notes, on=self, gap=8)
        layout.setStretch(0, 5)
        layout.setStretch(3, 2)
        self._select("")

    def show_found(self, found: Found) -> None:
        self._found, survey = found, found.survey
        self._fill_matrix(survey)
        self.notes.clear()
        doubts = {each.file: each.why for each in survey.doubts if each.chosen} | dict(survey.warnings)
        for file, why in doubts.items():
            self._note("warning", f"Check {file}: {why}", file)
            if cell := self._cells.get(file):
                cell.setBackground(theme.ink("warning"))
        for file, why in survey.left_out.items():
            self._note("blocked", f"Left out {file}: {why}", file)
        for note in found.notes:
            self._note("info", note)
        self._select("")
        self._draw_next(survey)

    def _fill_matrix(self, survey: FolderSurvey) -> None:
        sources, hrcs = list(dict.fromkeys(clip.source for clip in survey.clips)), [REFERENCE, *survey.hrcs]
        self._cells = {}
        self.matrix.clear()
        self.matrix.setRowCount(len(sources))
        self.matrix.setColumnCount(len(hrcs))
        self.matrix.setVerticalHeaderLabels(sources)
        self.matrix.setHorizontalHeaderLabels(["Source", *survey.hrcs])
        for clip in survey.clips:
            cell = self._cells[clip.file] = QTableWidgetItem(self._icons.get(clip.file, QIcon()), "")
            cell.setData(_FILE, clip.file)
            cell.setData(Qt.ItemDataRole.AccessibleTextRole, clip.file)
            cell.setSizeHint(_PICTURE + QSize(10, 10))
            cell.setToolTip(plain_tip(_described(clip)))
            self.matrix.setItem(sources.index(clip.source), hrcs.index(clip.hrc), cell)
        for box, names in ((self._source, sources), (self._hrc, [_THE_SOURCE, *survey.hrcs])):
            box.clear()
            box.addItems(names)

    def _note(self, sign: str, text: str, file: str = "") -> None:
        icon = theme.icon(sign, "warning" if sign == "warning" else "muted")
        QListWidgetItem(icon, in_console_words(text), self.notes).setData(_FILE, file)

    def _draw_next(self, survey: FolderSurvey) -> None:
        """Make one thumbnail at a time, so that they appear as they are ready and never hold up the start."""
        clip = next((each for each in survey.clips if each.file not in self._icons), None)
        if clip is None or self._found is None or self._found.survey is not survey:
            return

        def drawn(image: QImage) -> None:
            self._icons[clip.file] = QIcon(QPixmap.fromImage(image))
            if cell := self._cells.get(clip.file):
                cell.setIcon(self._icons[clip.file])
            self._draw_next(survey)

        self._jobs.start(self, partial(_picture, survey, clip), drawn, lambda _: drawn(QImage()))

    def _take_selection(self, view: QTableWidget | QListWidget) -> None:
        if chosen := view.selectedItems():
            (self.notes if view is self.matrix else self.matrix).clearSelection()
        self._select(chosen[0].data(_FILE) if chosen else "")

    def _select(self, file: str) -> None:
        self._file, found = file, self._found
        clip = next((each for each in found.survey.clips if each.file == file), None) if found else None
        hint = "To correct a pairing, click its picture, or a file that was left out."
        self._name.setText(_described(clip) if clip else file or hint)
        self._bar.setEnabled(bool(file and found and not found.table))
        if clip:
            self._source.setCurrentText(clip.source)
            self._hrc.setCurrentText(_THE_SOURCE if clip.hrc == REFERENCE else clip.hrc)
        else:
            self._hrc.setCurrentText("")

    def _move(self) -> None:
        source, hrc = self._source.currentText().strip(), self._hrc.currentText().strip()
        if source and hrc:
            self._correct((source, REFERENCE if hrc == _THE_SOURCE else hrc))
        else:
            (self._hrc if source else self._source).setFocus()

    def _correct(self, place: tuple[str, str] | None) -> None:
        if self._found:
            self.corrected.emit(moved(self._found.survey, self._file, place))


def _described(clip: ClipRow) -> str:
    return " · ".join(
        filter(None, (clip.file, clip.codec, (clip.bitrate and f"{clip.bitrate:g} kbit/s") or ""))
    )


def _picture(survey: FolderSurvey, clip: ClipRow, _: Progress) -> QImage:
    width = 2 * _PICTURE.width()  # sharp on a dense screen too
    rgb = thumbnail(open_found(survey, clip), width)
    return QImage(rgb.tobytes(), width, len(rgb), 3 * width, QImage.Format.Format_RGB888).copy()
