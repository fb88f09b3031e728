"""Pages drawn in millimetres and written as a PDF, with the system's fonts and no need of a screen."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, NamedTuple

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPageSize,
    QPainter,
    QPdfWriter,
    QPen,
)

from midgrey.display.desktop import application
from midgrey.files import whole_file

Paper = Literal["a4", "letter"]
Align = Literal["left", "centre", "right"]

_DOTS_PER_MM = 100
_PAPERS = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}
_ALIGNMENTS = {
    "left": Qt.AlignmentFlag.AlignLeft,
    "centre": Qt.AlignmentFlag.AlignHCenter,
    "right": Qt.AlignmentFlag.AlignRight,
}
# Japanese faces are named, or the system might take a Chinese one, whose characters are shaped differently.
_FAMILIES = ["Arial", "Liberation Sans", "DejaVu Sans", "Noto Sans CJK JP", "Yu Gothic", "Hiragino Sans"]


class Box(NamedTuple):
    """A rectangle on the page, in millimetres."""

    left: float
    top: float
    width: float
    height: float


class Style(NamedTuple):
    """How text is set: its size, weight, alignment and colour."""

    points: float = 9
    bold: bool = False
    align: Align = "left"
    colour: str = "black"


class Pages:
    """Draws lines, boxes and text on the pages of a PDF.

    Every length is in millimetres from the top left corner of the page.
    """

    def __init__(self, writer: QPdfWriter, painter: QPainter) -> None:
        self._writer, self._painter = writer, painter
        size = writer.pageLayout().fullRect(writer.pageLayout().Unit.Millimeter)
        self.width, self.height = size.width(), size.height()
        self.count = 0

    def begin(self) -> None:
        """Start a page, the first one too."""
        if self.count:
            self._writer.newPage()
        self.count += 1

    def line(self, points: Sequence[tuple[float, float]], weight: float = 0.2, colour: str = "black") -> None:
        self._pen(weight, colour)
        self._painter.drawPolyline([QPointF(x * _DOTS_PER_MM, y * _DOTS_PER_MM) for x, y in points])

    def frame(self, box: Box, weight: float = 0.2) -> None:
        self._pen(weight, "black")
        self._painter.drawRect(_dots(box))

    def fill(self, box: Box, colour: str) -> None:
        self._painter.fillRect(_dots(box), QColor(colour))

    def label(self, box: Box, text: str, style: Style) -> None:
        """Draw one line of text in the middle of the box's height, made smaller if it would not fit."""
        text = " ".join(text.split())
        width = self._metrics(style).horizontalAdvance(text) / _DOTS_PER_MM
        if width > box.width:
            style = style._replace(points=max(3, 0.98 * style.points * box.width / width))
        self._draw(box, text, style, Qt.AlignmentFlag.AlignVCenter.value)

    def paragraph(self, box: Box, text: str, style: Style) -> None:
        """Draw wrapped text from the top of the box."""
        self._draw(box, text, style, Qt.TextFlag.TextWordWrap.value)

    def height_of(self, text: str, width: float, style: Style) -> float:
        room = _dots(Box(0, 0, width, 10_000))
        return self._metrics(style).boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() / _DOTS_PER_MM

    def _draw(self, box: Box, text: str, style: Style, flags: int) -> None:
        self._painter.setFont(_font(style.points, style.bold))
        self._painter.setPen(QColor(style.colour))
        flags |= _ALIGNMENTS[style.align].value | Qt.TextFlag.TextDontClip.value
        self._painter.drawText(_dots(box), flags, text)

    def _metrics(self, style: Style) -> QFontMetricsF:
        return QFontMetricsF(_font(style.points, style.bold), self._writer)

    def _pen(self, weight: float, colour: str) -> None:
        self._painter.setPen(QPen(QColor(colour), weight * _DOTS_PER_MM, c=Qt.PenCapStyle.FlatCap))


@contextmanager
def pdf_pages(path: Path, title: str, paper: Paper = "a4") -> Iterator[Pages]:
    """Open a PDF to draw on.

    The file appears, whole, when the block ends.
    """
    application(windows=False)
    content = QBuffer()  # Qt does not report a failed write, so Python does the writing
    content.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(content)
    writer.setTitle(title)
    writer.setCreator("Midgrey")
    writer.setResolution(round(25.4 * _DOTS_PER_MM))
    writer.setPageSize(QPageSize(_PAPERS[paper]))
    writer.setPageMargins(QMarginsF())
    painter = QPainter(writer)
    try:
        yield Pages(writer, painter)
    finally:
        painter.end()
    with whole_file(path) as scratch:
        scratch.write_bytes(content.data().data())


def unprintable(text: str) -> str:
    """The letters that no font on this computer has."""
    application(windows=False)
    metrics = QFontMetricsF(_font(10, bold=False))
    return "".join(
        each for each in dict.fromkeys(text) if each.isalnum() and not metrics.inFontUcs4(ord(each))
    )


def _font(points: float, bold: bool) -> QFont:
    font = QFont(_FAMILIES)
    font.setPointSizeF(points)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)  # a search for a name with "ff" in it must find it
    return font


def _dots(box: Box) -> QRectF:
    return QRectF(*(length * _DOTS_PER_MM for length in box))
