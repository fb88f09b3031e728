"""Categories as large buttons: a column of them, best at the top, or a choice of two side by side."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter

from midgrey.devices.screen.onscreen import OnScreenScales
from midgrey.devices.screen.page import DARK, LEFT, RIGHT, TEXT, Page, fitting, width_of, write
from midgrey.study.languages import Words


class CategoryPage(Page):
    """A button for each category of each of a trial's questions."""

    def __init__(self, scales: OnScreenScales, words: Words, screen: QSize) -> None:
        width, height = screen.width(), screen.height()
        super().__init__(scales, words, unit := min(height / 36, width / 36))
        wide, top = min(0.96 * width, 58 * unit), height / 2 - 17 * unit
        self.bounds = QRectF((width - wide) / 2, top, wide, 34.4 * unit).toRect()
        self.button = QRectF(width / 2 - 5 * unit, top + 28.8 * unit, 10 * unit, 2.6 * unit)
        count = len(scales.marks)
        wanted = (
            40 * unit if scales.is_choice else max(28 * unit, width_of(self._labels, 1.7 * unit) + 8 * unit)
        )
        each, spare = min(wide / count, wanted), 2 * unit * (count > 1)
        left = (width - count * each) / 2
        self.buttons = {
            letter: self._divide(QRectF(left + n * each, top + 5 * unit + spare, each, 23 * unit - spare))
            for n, letter in enumerate(scales.marks)
        }
        """Each letter's buttons, in the order of the scale's categories."""

    def letter_at(self, point: QPointF) -> str | None:
        return next((letter for letter in self.buttons if self.position_at(letter, point) is not None), None)

    def position_at(self, letter: str, point: QPointF) -> float | None:
        scale = self._scales.scale
        for score, box in zip(scale.categories, self.buttons[letter], strict=True):
            if box.contains(point):
                return scale.position_of(score)
        return None

    def _divide(self, area: QRectF) -> list[QRectF]:
        unit, count = self._unit, len(self._labels)
        if self._scales.is_choice:
            half, top = area.width() / 2, area.center().y() - 6 * unit
            return [QRectF(area.left() + n * half + unit / 2, top, half - unit, 12 * unit) for n in (0, 1)]
        pitch = min(area.height() / count, 4.6 * unit)
        top, gap = area.center().y() - pitch * count / 2, pitch / 8
        left, wide = area.left() + unit / 2, area.width() - unit
        return [QRectF(left, top + n * pitch + gap / 2, wide, pitch - gap) for n in range(count)]

    def _paint(self, painter: QPainter) -> None:
        scales, words, unit = self._scales, self._words, self._unit
        self._paint_heading(painter, self.bounds.top())
        for letter, boxes in self.buttons.items():
            centre = (boxes[0].left() + boxes[-1].right()) / 2
            self._paint_letter(painter, letter, centre, boxes[0].top() - 2.2 * unit)
            for index, box in enumerate(boxes):
                self._paint_button(painter, box, index, is_marked=index == scales.category(letter))
        self._paint_confirm(painter, words.how_to_choose if scales.is_choice else words.how_to_grade)

    def _paint_button(self, painter: QPainter, box: QRectF, index: int, is_marked: bool) -> None:
        unit, ink = self._unit, DARK if is_marked else TEXT
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(TEXT if is_marked else DARK)
        painter.drawRoundedRect(box, unit / 2, unit / 2)
        number, label = self._scales.numbers[index], self._labels[index]
        if self._scales.is_choice:
            pixels = fitting(self._labels, 2 * unit, box.width() - 2 * unit)
            write(painter, box, label, pixels, ink)
            write(painter, box.adjusted(0, 8.5 * unit, 0, 0), f"{number:g}", 1.3 * unit, ink)
            return
        is_signed = number and self._scales.scale.bottom < 0
        digits = format(number, "+g" if is_signed else "g").replace("-", "\N{MINUS SIGN}")
        pixels, beside = min(1.7 * unit, 0.66 * box.height()), box.adjusted(5 * unit, 0, -unit / 2, 0)
        write(painter, QRectF(box.left(), box.top(), 3.4 * unit, box.height()), digits, pixels, ink, RIGHT)
        write(painter, beside, label, fitting(self._labels, pixels, beside.width()), ink, LEFT)
