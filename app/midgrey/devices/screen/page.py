"""What every voting page has: the trial's number, the question, a button and a line on how to confirm."""

from abc import ABC, abstractmethod

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPen

from midgrey.devices.screen.onscreen import OnScreenScales
from midgrey.study.languages import Words
from midgrey.video import colour

# All are neutral and below white, so that voting does not change the eye's adaptation.
INK, TEXT, MARK, DARK = (QColor(level, level, level) for level in (colour.INK, colour.PAGE_TEXT, 245, 64))
CENTRE = Qt.AlignmentFlag.AlignCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Page(ABC):
    """The layout and the painting of one kind of scale. Lengths are in the screen's device pixels."""

    bounds: QRect
    """The part of the screen that it paints."""
    button = QRectF()
    """Where a click confirms. A continuous method has none."""
    centimetres: float | None = None
    """The length of its line, where it has one."""

    def __init__(self, scales: OnScreenScales, words: Words, unit: float) -> None:
        """`unit` is about the height of ordinary type."""
        self._scales, self._words, self._unit = scales, words, unit
        self._labels = words.labels(scales.scale)

    @abstractmethod
    def letter_at(self, point: QPointF) -> str | None:
        """The question that a press here answers."""

    @abstractmethod
    def position_at(self, letter: str, point: QPointF) -> float | None:
        """The position that a pointer held down here stands for."""

    @abstractmethod
    def _paint(self, painter: QPainter) -> None: ...

    def press(self, point: QPointF) -> None:  # noqa: B027
        """Obey a press on one of the page's own further buttons, where it has any."""

    def image(self, grey: QColor) -> QImage:
        """Its `bounds` as they look now."""
        image = QImage(self.bounds.size(), QImage.Format.Format_RGBX8888)
        image.fill(grey)
        with QPainter(image) as painter:
            painter.translate(-self.bounds.topLeft())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint(painter)
        return image

    def _row(self, top: float, units: float) -> QRectF:
        return QRectF(self.bounds.left(), top, self.bounds.width(), units * self._unit)

    def _paint_heading(self, painter: QPainter, top: float) -> None:
        """The trial's number and the question, 4.2 units high."""
        unit, scales = self._unit, self._scales
        if not scales.continuous:
            write(painter, self._row(top, 1.6), self._words.trial.format(number=scales.trial), 1.1 * unit)
        write(painter, self._row(top + 1.6 * unit, 2.6), self._words.question(scales.scale), 1.8 * unit)

    def _paint_confirm(self, painter: QPainter, how: str) -> None:
        """The button, which lights up once there is a vote to confirm, and the line below it."""
        unit, ready = self._unit, self._scales.can_confirm
        painter.setPen(QPen(INK, unit / 14))
        painter.setBrush(TEXT if ready else Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(self.button, self.button.height() / 2, self.button.height() / 2)
        write(painter, self.button, self._words.confirm, 1.15 * unit, DARK if ready else INK)
        write(painter, self._row(self.button.bottom() + 0.7 * unit, 2), how, 1.05 * unit)

    def _paint_letter(self, painter: QPainter, letter: str, x: float, top: float) -> None:
        """Above one of several scales. The one that the keys move is underlined."""
        unit = self._unit
        if len(self._scales.marks) > 1:
            write(painter, QRectF(x - unit, top, 2 * unit, 1.7 * unit), letter, 1.3 * unit)
            if letter == self._scales.chosen:
                painter.fillRect(QRectF(x - 0.6 * unit, top + 1.7 * unit, 1.2 * unit, unit / 8), TEXT)


def font_of(pixels: float) -> QFont:
    """The pages' type at this size, free of coloured fringes."""
    font = QFont()
    font.setPixelSize(max(6, round(pixels)))
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return font


def width_of(texts: tuple[str, ...], pixels: float) -> float:
    """The width of the longest of these texts."""
    return max(map(QFontMetricsF(font_of(pixels)).horizontalAdvance, texts))


def fitting(texts: tuple[str, ...], pixels: float, width: float) -> float:
    """The largest size up to `pixels` at which each text fits in `width`."""
    while pixels > 6 and width_of(texts, pixels) > width:
        pixels *= 0.96
    return pixels


def write(
    painter: QPainter,
    box: QRectF,
    text: str,
    pixels: float,
    ink: QColor = TEXT,
    align: Qt.AlignmentFlag = CENTRE,
) -> None:
    """One line of text, made smaller where it would not fit."""
    painter.setFont(font_of(fitting((text,), pixels, box.width())))
    painter.setPen(ink)
    painter.drawText(box, align.value | Qt.TextFlag.TextDontClip.value, text)
