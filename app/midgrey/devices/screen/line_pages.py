"""Continuous scales as VQEG Phase I 2.2 draws them: upright lines of 10 cm, in labelled parts."""

from PySide6.QtCore import QPointF, QRect, QRectF, QSize
from PySide6.QtGui import QColor, QPainter

from midgrey.devices.screen.onscreen import OnScreenScales
from midgrey.devices.screen.page import INK, MARK, RIGHT, Page, fitting, width_of, write
from midgrey.study.languages import Words
from midgrey.study.scale import TRAVEL

_INCHES = 10 / 2.54


class _Lines(Page):
    _top: int
    _columns: dict[str, int]
    """Where each letter's line stands."""
    _label_pixels: float

    def __init__(self, scales: OnScreenScales, words: Words, screen: QSize, dpi: float) -> None:
        wanted = round(_INCHES * dpi)
        self._length = max(100, min(wanted, round(screen.height() * 0.72)))
        self.centimetres = 10 * self._length / max(wanted, 1)
        super().__init__(scales, words, self._length / 20)

    def letter_at(self, point: QPointF) -> str | None:
        near = (letter for letter, x in self._columns.items() if abs(point.x() - x) < 2.2 * self._unit)
        return next(near, None) if -6 < self.position_at("A", point) < TRAVEL + 6 else None

    def position_at(self, letter: str, point: QPointF) -> float:
        return TRAVEL * (1 - (point.y() - self._top) / self._length)

    def _paint_lines(self, painter: QPainter) -> None:
        unit, parts, left = self._unit, len(self._labels), self.bounds.left()
        part, thick = self._length / parts, max(2, round(unit / 10))

        def rule(x: int, position: float, reach: float, thickness: int, ink: QColor) -> None:
            y = self._top + round(self._length * (1 - position / TRAVEL))
            painter.fillRect(x - round(reach), y - thickness // 2, 2 * round(reach), thickness, ink)

        for index, label in enumerate(self._labels):
            row = QRectF(left, self._top + index * part, self._columns["A"] - 1.5 * unit - left, part)
            write(painter, row, label, self._label_pixels, align=RIGHT)
        for letter, x in self._columns.items():
            painter.fillRect(x - thick // 2, self._top, thick, self._length, INK)
            for tick in range(parts + 1):
                rule(x, TRAVEL * tick / parts, unit / 2, thick, INK)
            if (mark := self._scales.marks[letter]) is not None:
                rule(x, mark, 1.2 * unit, 3 * thick, MARK)


class MarksPage(_Lines):
    """A line for each of a trial's questions, to be marked and confirmed."""

    def __init__(self, scales: OnScreenScales, words: Words, screen: QSize, dpi: float) -> None:
        super().__init__(scales, words, screen, dpi)
        width, height, length = screen.width(), screen.height(), self._length
        # The line keeps its length. All else grows with the screen, and shares the room that the line leaves.
        self._unit = unit = min(height / 36, width / 32, (height - length) / 16, length / 8)
        self._top = round((height - length - unit) / 2)
        first = width / 2 - 2.5 * unit * (len(scales.marks) - 1)
        self._columns = {letter: round(first + 5 * unit * n) for n, letter in enumerate(scales.marks)}
        self.button = QRectF(width / 2 - 4 * unit, self._top + length + 1.6 * unit, 8 * unit, 2.2 * unit)
        wide = min(0.96 * width, 58 * unit)
        self.bounds = QRectF((width - wide) / 2, self._top - 7.3 * unit, wide, length + 14 * unit).toRect()
        largest = min(max(1.3 * unit, length / 20), 0.6 * length / len(self._labels))
        self._label_pixels = fitting(self._labels, largest, first - 1.6 * unit - self.bounds.left())

    def _paint(self, painter: QPainter) -> None:
        words, several = self._words, len(self._columns) > 1
        self._paint_heading(painter, self.bounds.top())
        self._paint_lines(painter)
        for letter, x in self._columns.items():
            self._paint_letter(painter, letter, x, self._top - 2.7 * self._unit)
        self._paint_confirm(painter, words.how_to_mark_both if several else words.how_to_mark)


class SliderPage(_Lines):
    """The one line of a continuous method. Beside the picture it is narrow, and goes without its question."""

    def __init__(self, scales: OnScreenScales, words: Words, screen: QSize, dpi: float) -> None:
        super().__init__(scales, words, screen, dpi)
        width, length = screen.width(), self._length
        self._top = round((screen.height() - length) / 2)
        if scales.shared:
            unit = self._unit
            self._label_pixels, x = 0.85 * unit, round(width - 2.4 * unit)
            wide = round(width_of(self._labels, self._label_pixels) + 3.2 * unit)
            left = max(0, round(width - unit - wide))
            self.bounds = QRect(left, round(self._top - unit), wide, round(length + 2 * unit))
        else:
            self._unit = unit = min(screen.height() / 36, self._top / 6, length / 8)
            x, wide = width // 2, round(min(0.96 * width, 44 * unit))
            self._label_pixels = fitting(self._labels, min(1.3 * unit, length / 8), wide / 2 - 1.6 * unit)
            self.bounds = QRect(x - wide // 2, round(self._top - 6 * unit), wide, round(length + 7 * unit))
        self._columns = {"A": x}

    def _paint(self, painter: QPainter) -> None:
        if not self._scales.shared:
            self._paint_heading(painter, self.bounds.top())
        self._paint_lines(painter)
