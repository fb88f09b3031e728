"""The source × HRC matrix: a thumbnail for each clip, with headings that drag."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QPoint, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QPainter, QPen, QResizeEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QStyledItemDelegate, QStyleOptionViewItem

from midgrey.console.kit import theme
from midgrey.console.kit.study_model import Mark
from midgrey.console.kit.tables import DISPLAY, INK, ROOT, TIP, Grid, Index
from midgrey.console.kit.widgets import plain_tip
from midgrey.console.material.clip_settings import in_console_words
from midgrey.study.settings import REFERENCE, Pair, Settings
from midgrey.tasks.material.inventory import Inventory, pairs_in_use
from midgrey.tasks.material.study_doubts import doubt_warnings

NARROWEST, WIDEST = 84, 176
_ARROWS = {
    Qt.Key.Key_Left: (0, -1),
    Qt.Key.Key_Right: (0, 1),
    Qt.Key.Key_Up: (-1, 0),
    Qt.Key.Key_Down: (1, 0),
}
_DOUBTED = {"pixels": "depth", "levels": "range"}
_CENTRE, _ACROSS = Qt.AlignmentFlag.AlignCenter, Qt.Orientation.Horizontal


class MatrixModel(QAbstractTableModel):
    """The Qt model of the matrix, with a row for each source and a column for each HRC."""

    def __init__(self, parent: Grid) -> None:
        super().__init__(parent)
        self.sources: tuple[str, ...] = ()
        self.hrcs: tuple[str, ...] = ()
        self.training: tuple[str, ...] = ()
        self.used: set[Pair] = set()
        self.inventory: Inventory | None = None
        self.marks: Mapping[Pair, Mark] = {}
        self.pictures: dict[Pair, QImage] = {}

    def pair(self, index: Index) -> Pair:
        return self.sources[index.row()], self.hrcs[index.column()]

    def mark(self, pair: Pair) -> Mark | None:
        """The most important mark that a clip has, if any."""
        fault = self.inventory.faults.get(pair, "") if self.inventory else ""
        is_missing = self.inventory is not None and pair in self.inventory.missing
        if pair not in self.used and (fault or pair[1] != REFERENCE):
            return Mark("no clip" if is_missing else "left out", "muted", "" if is_missing else fault)
        if self.inventory and fault:
            words = "missing" if is_missing else "mismatch" if pair in self.inventory.clips else "unreadable"
            return Mark(words, "bad", in_console_words(fault))
        aligned = self.marks.get(pair)
        if not (self.inventory and (doubts := self.inventory.doubts.get(pair))):
            return aligned
        tips = [*map(in_console_words, doubt_warnings({pair: doubts}, self.inventory.clips))]
        if aligned and aligned.tone == "bad":
            return Mark(aligned.text, "bad", "\n".join([aligned.tip, *tips]))
        setting = doubts[0].setting
        return Mark(f"check {_DOUBTED.get(setting, setting)}", "warning", "\n".join(tips))

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.sources)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.hrcs)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, TIP, INK):
            return None
        name = (self.hrcs if orientation == _ACROSS else self.sources)[section]
        if role == INK:
            return theme.ink("text")
        if orientation == _ACROSS:
            title = "Source" if name == REFERENCE else f"HRC {name}" if name.isdigit() else name
        else:
            title = (f"Source {name}" if name.isdigit() else name) + (
                "\n(training)" if name in self.training else ""
            )
        return title if role == DISPLAY else plain_tip(title)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, TIP):
            return None
        pair = self.pair(index)
        mark, clip = self.mark(pair), self.inventory.clips.get(pair) if self.inventory else None
        name = f"Source {pair[0]}" + ("" if pair[1] == REFERENCE else f", HRC {pair[1]}")
        name += f": {mark.text}" if mark else ""
        facts = f"{clip.path.name}: {clip.format}, {clip.length} frames" if clip else ""
        return (
            name
            if role == DISPLAY
            else plain_tip("\n".join(filter(None, (name, facts, mark.tip if mark else ""))))
        )


class Matrix(Grid):
    """The grid of thumbnails in which clips are chosen, previewed and ranked."""

    toggled = Signal(object)
    previewed = Signal(object)
    ranked = Signal(str, int, bool)
    """A name, its new rank from 0, and whether it is a source."""
    uncovered = Signal()
    """A clip that has no thumbnail yet has come into view."""

    def __init__(self) -> None:
        super().__init__("Matrix of sources and HRCs")
        self.cells = MatrixModel(self)
        self.setModel(self.cells)
        self.setItemDelegate(_CellPainter(self))
        self.setSelectionMode(Grid.SelectionMode.SingleSelection)
        self.setVerticalScrollMode(Grid.ScrollMode.ScrollPerPixel)
        self.verticalHeader().show()
        self.verticalHeader().setMaximumWidth(170)
        self.horizontalHeader().setStretchLastSection(False)
        self.horizontalHeader().setDefaultAlignment(_CENTRE)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.setTextElideMode(Qt.TextElideMode.ElideMiddle)
            header.sectionMoved.connect(lambda _, old, new, header=header: self._dragged(header, old, new))
        # A click waits to see whether it is the first half of a double click.
        self._click = QTimer(self, singleShot=True, interval=QApplication.doubleClickInterval())
        self._click.timeout.connect(self._toggle_clicked)
        self._clicked: Pair | None = None
        self.clicked.connect(self._hold_click)
        self.doubleClicked.connect(self._preview)

    @property
    def current(self) -> Pair | None:
        return self.cells.pair(self.currentIndex()) if self.currentIndex().isValid() else None

    def show_settings(self, settings: Settings, may_rank: bool) -> None:
        material, cells, current = settings.material, self.cells, self.current
        names = ((*material.sources, *material.training), (REFERENCE, *material.hrcs), material.training)
        if names != (cells.sources, cells.hrcs, cells.training):
            scrolled = [(bar, bar.value()) for bar in (self.horizontalScrollBar(), self.verticalScrollBar())]
            cells.beginResetModel()
            cells.sources, cells.hrcs, cells.training = names
            cells.endResetModel()
            self._fit()
            if current and current[0] in cells.sources and current[1] in cells.hrcs:
                self.setCurrentIndex(
                    cells.index(cells.sources.index(current[0]), cells.hrcs.index(current[1]))
                )
            for bar, value in scrolled:
                bar.setValue(value)
        cells.used = pairs_in_use(settings)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setSectionsMovable(may_rank)
            header.setCursor(Qt.CursorShape.OpenHandCursor if may_rank else Qt.CursorShape.ArrowCursor)
        self.viewport().update()

    def in_view(self) -> list[Pair]:
        size, cells = self.viewport().size(), self.cells
        rows = slice(self.rowAt(0), self.rowAt(size.height()) + 1 or None)
        columns = slice(self.columnAt(0), self.columnAt(size.width()) + 1 or None)
        return [(source, hrc) for source in cells.sources[rows] for hrc in cells.hrcs[columns]]

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
        super().resizeEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, pair, index = Qt.Key(event.key()), self.current, self.currentIndex()
        if pair and key == Qt.Key.Key_Space:
            self.toggled.emit(pair)
        elif pair and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.previewed.emit(pair)
        elif pair and key in _ARROWS and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            down, right = _ARROWS[key]
            if down:
                self.ranked.emit(pair[0], index.row() + down, True)
            elif pair[1] != REFERENCE:
                self.ranked.emit(pair[1], index.column() + right - 1, False)
        else:
            super().keyPressEvent(event)

    def _fit(self) -> None:
        room = self.width() - min(self.verticalHeader().sizeHint().width(), 170) - 16
        width = min(max(room // max(len(self.cells.hrcs), 1), NARROWEST), WIDEST)
        self.horizontalHeader().setDefaultSectionSize(width)
        self.verticalHeader().setDefaultSectionSize(width * 9 // 16 + 4)

    def _dragged(self, header: QHeaderView, old: int, new: int) -> None:
        """Ask for a new rank when a heading is dragged.

        The heading goes back: the settings decide the order, and may refuse the change.
        """
        header.blockSignals(True)
        header.moveSection(new, old)
        header.blockSignals(False)
        if header is self.verticalHeader():
            self.ranked.emit(self.cells.sources[old], new, True)
        elif old:
            self.ranked.emit(self.cells.hrcs[old], new - 1, False)

    def _hold_click(self, index: Index) -> None:
        self._toggle_clicked()
        self._clicked = self.cells.pair(index)
        self._click.start()

    def _toggle_clicked(self) -> None:
        pair, self._clicked = self._clicked, None
        if pair:
            self.toggled.emit(pair)

    def _preview(self, index: Index) -> None:
        self._clicked = None
        self.previewed.emit(self.cells.pair(index))


class _CellPainter(QStyledItemDelegate):
    """Paints a clip's thumbnail and mark in its cell."""

    def __init__(self, matrix: Matrix) -> None:
        super().__init__(matrix)
        self._matrix = matrix

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        cells, box = self._matrix.cells, option.rect.adjusted(3, 3, -3, -3)
        pair = cells.pair(index)
        mark, picture = cells.mark(pair), cells.pictures.get(pair)
        is_out, is_bad = pair not in cells.used and mark is not None, mark is not None and mark.tone == "bad"
        if picture is None and cells.inventory and pair in cells.inventory.clips:
            self._matrix.uncovered.emit()
        painter.save()
        painter.fillRect(box, theme.wash("bad" if is_bad else "muted"))
        if picture:
            shown = QRect(QPoint(), box.size().scaled(picture.size(), Qt.AspectRatioMode.KeepAspectRatio))
            shown.moveCenter(picture.rect().center())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setOpacity(0.14 if is_out else 1)
            painter.drawImage(box, picture, shown)
            painter.setOpacity(1)
        if mark:
            self._write(painter, box, mark, on_strip=bool(picture) and not is_out)
        is_current = index == self._matrix.currentIndex()
        if is_current or is_bad:
            painter.setPen(QPen(theme.ink("accent" if is_current else "bad"), 2))
            painter.drawRect(box)
        painter.restore()

    def _write(self, painter: QPainter, box: QRect, mark: Mark, on_strip: bool) -> None:
        font = self._matrix.font()
        font.setPointSizeF(font.pointSizeF() * 0.85)
        painter.setFont(font)
        if on_strip:
            box = box.adjusted(0, box.height() - painter.fontMetrics().height() - 2, 0, 0)
            ground = QColor(theme.colours().card)
            ground.setAlpha(228)
            painter.fillRect(box, ground)
        painter.setPen(theme.ink(mark.tone))
        words = painter.fontMetrics().elidedText(mark.text, Qt.TextElideMode.ElideRight, box.width() - 4)
        painter.drawText(box, _CENTRE, words)
