"""The page of a viewer's own player: a button for each clip, the scores so far, and one scale."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPen

from midgrey.devices.screen.page import DARK, INK, MARK, RIGHT, TEXT, Page, fitting, write
from midgrey.devices.screen.versions import VersionScales
from midgrey.study.languages import Words
from midgrey.study.scale import TRAVEL
from midgrey.study.voting import LABELLED_REFERENCE


class VersionsPage(Page):
    """The scale stands above a row of buttons. Under each lettered one stands its score."""

    def __init__(self, scales: VersionScales, words: Words, screen: QSize) -> None:
        width, height = screen.width(), screen.height()
        super().__init__(scales, words, unit := min(height / 36, width / 52))
        self._versions, self._middle = scales, width / 2
        top = height / 2 - 17.5 * unit
        self.bounds = QRectF(width / 2 - 25.5 * unit, top, 51 * unit, 35 * unit).toRect()
        self._line = QRectF(width / 2 - 2.5 * unit, top + 5.4 * unit, 5 * unit, 16 * unit)
        self._buttons_top = top + 23 * unit
        self.button = QRectF(width / 2 - 5 * unit, top + 29.4 * unit, 10 * unit, 2.6 * unit)

    @property
    def clip_buttons(self) -> dict[str, QRectF]:
        """The reference's button, and then those of this trial's versions."""
        unit, letters = self._unit, list(self._versions.marks)
        left = self._middle - (10 + 4 * len(letters)) * unit / 2
        boxes = {LABELLED_REFERENCE: QRectF(left, self._buttons_top, 9 * unit, 3.2 * unit)}
        for index, letter in enumerate(letters):
            boxes[letter] = QRectF(
                left + (10.6 + 4 * index) * unit, self._buttons_top, 3.4 * unit, 3.2 * unit
            )
        return boxes

    def press(self, point: QPointF) -> None:
        if not self._versions.is_open:
            self._versions.halt()
            return
        for letter, box in self.clip_buttons.items():
            if box.contains(point):
                self._versions.ask_for(letter)

    def letter_at(self, point: QPointF) -> str | None:
        near = self._line.adjusted(0, -self._unit, 0, self._unit).contains(point)
        return self._versions.chosen if near else None

    def position_at(self, letter: str, point: QPointF) -> float:
        return TRAVEL * (self._line.bottom() - point.y()) / self._line.height()

    def _paint(self, painter: QPainter) -> None:
        versions = self._versions
        self._paint_heading(painter, self.bounds.top())
        painter.setOpacity(1 if versions.can_score else 0.35)
        self._paint_scale(painter)
        painter.setOpacity(1)
        for letter, box in self.clip_buttons.items():
            self._paint_button(painter, letter, box)
        self._paint_confirm(painter, self._words.how_to_play_versions)

    def _paint_scale(self, painter: QPainter) -> None:
        unit, line, parts = self._unit, self._line, len(self._labels)
        thick, x = max(2, round(unit / 10)), round(self._middle)

        def rule(position: float, reach: float, thickness: int) -> float:
            y = round(line.bottom() - line.height() * position / TRAVEL)
            painter.fillRect(x - round(reach), y - thickness // 2, 2 * round(reach), thickness, MARK)
            return y

        painter.fillRect(x - thick // 2, round(line.top()), thick, round(line.height()), INK)
        for tick in range(parts + 1):
            rule(TRAVEL * tick / parts, unit / 2, thick)
        part, pixels = line.height() / parts, fitting(self._labels, 1.3 * unit, 18 * unit)
        for index, label in enumerate(self._labels):
            write(
                painter,
                QRectF(x - 20 * unit, line.top() + index * part, 18 * unit, part),
                label,
                pixels,
                align=RIGHT,
            )
        if self._versions.can_score:
            letter = self._versions.chosen
            write(
                painter,
                QRectF(x + 4 * unit, line.center().y() - 3 * unit, 6 * unit, 6 * unit),
                letter,
                4 * unit,
            )
            if (mark := self._versions.marks[letter]) is not None:
                rule(mark, 1.2 * unit, 3 * thick)

    def _paint_button(self, painter: QPainter, letter: str, box: QRectF) -> None:
        unit, versions = self._unit, self._versions
        is_chosen, is_reference = letter == versions.chosen, letter == LABELLED_REFERENCE
        painter.setPen(QPen(Qt.PenStyle.NoPen))
        painter.setBrush(TEXT if is_chosen else DARK)
        painter.drawRoundedRect(box, unit / 2, unit / 2)
        name, inside = (
            self._words.reference if is_reference else letter,
            box.adjusted(unit / 2, 0, -unit / 2, 0),
        )
        write(painter, inside, name, (1.3 if is_reference else 1.8) * unit, DARK if is_chosen else TEXT)
        if not is_reference:
            mark = versions.marks[letter]
            score = "–" if mark is None else f"{versions.scale.score_at(mark):.0f}"
            write(
                painter,
                QRectF(box.left(), box.bottom() + 0.2 * unit, box.width(), 2 * unit),
                score,
                1.4 * unit,
            )
