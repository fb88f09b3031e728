"""Plots and pictures, painted in the theme's colours."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QPen, QTransform
from PySide6.QtWidgets import QSizePolicy, QWidget

from midgrey.console.kit import theme
from midgrey.video.formats import Plane

Point = tuple[float, float]
_ALIGN = Qt.AlignmentFlag
_LONGEST_NAME = 110  # pixels


@dataclass(frozen=True)
class Dot:
    """A named point of a plot."""

    name: str
    place: Point
    is_chosen: bool


class _Canvas(QWidget):
    """The base class of the widgets that paint a plot or a picture."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(200, 130)

    def _say(self, painter: QPainter, text: str) -> None:
        painter.setPen(theme.ink("muted"))
        painter.drawText(self.rect(), _ALIGN.AlignCenter | Qt.TextFlag.TextWordWrap, text)


class Plot(_Canvas):
    """A plot of named dots, or of one line with rules across it. Both axes include zero."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.set_data("", "")

    def set_data(
        self,
        x_title: str,
        y_title: str,
        dots: Sequence[Dot] = (),
        line: Sequence[Point] = (),
        rules: Sequence[float] = (),
    ) -> None:
        self.titles, self.dots, self.line, self.rules = (x_title, y_title), dots, line, rules
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if not (points := [*self.line, *(dot.place for dot in self.dots)]):
                self._say(painter, "Nothing to plot")
                return
            across, up = (_ticks(values) for values in zip(*points, strict=True))
            place = self._axes(painter, across, up).map
            painter.setPen(QPen(theme.ink("warning"), 1, Qt.PenStyle.DashLine))
            for x in self.rules:
                painter.drawLine(place(QPointF(x, up[0])), place(QPointF(x, up[-1])))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.ink("accent"), 1))  # a wider pen is many times slower
            painter.drawPolyline([place(QPointF(*point)) for point in self.line])
            for dot in sorted(self.dots, key=lambda dot: dot.is_chosen):
                self._dot(painter, dot, place(QPointF(*dot.place)))

    def _axes(self, painter: QPainter, across: list[float], up: list[float]) -> QTransform:
        """Draw the grid and its words, and give the map from values to pixels."""
        metrics = painter.fontMetrics()
        line, left = metrics.height(), 8 + max(metrics.horizontalAdvance(f"{y:g}") for y in up)
        area = QRectF(self.rect()).adjusted(left, 1.7 * line, -16, -2.2 * line)
        place = QTransform().translate(area.left(), area.bottom())
        place.scale(area.width() / (across[-1] - across[0]), -area.height() / (up[-1] - up[0]))
        place.translate(-across[0], -up[0])
        columns = {f"{x:g}": place.map(QPointF(x, 0)).x() for x in across}
        rows = {f"{y:g}": place.map(QPointF(0, y)).y() for y in up}
        painter.setPen(QColor(theme.colours().line))
        for x in columns.values():
            painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
        for y in rows.values():
            painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))
        painter.setPen(theme.ink("muted"))
        for text, x in columns.items():
            painter.drawText(QRectF(x - 40, area.bottom() + 2, 80, line), _ALIGN.AlignCenter, text)
        for text, y in rows.items():
            painter.drawText(QRectF(0, y - line / 2, left - 6, line), _ALIGN.AlignRight, text)
        painter.drawText(self.rect(), _ALIGN.AlignHCenter | _ALIGN.AlignBottom, self.titles[0])
        painter.drawText(self.rect(), _ALIGN.AlignLeft | _ALIGN.AlignTop, self.titles[1])
        return place

    def _dot(self, painter: QPainter, dot: Dot, centre: QPointF) -> None:
        metrics = painter.fontMetrics()
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.ink("accent" if dot.is_chosen else "muted"))
        painter.drawEllipse(centre, 4.5, 4.5)
        name = metrics.elidedText(dot.name, Qt.TextElideMode.ElideRight, _LONGEST_NAME)
        width = metrics.horizontalAdvance(name)
        painter.setPen(theme.ink("accent" if dot.is_chosen else "text"))
        aside = 8 if centre.x() + 8 + width < self.width() else -8 - width
        painter.drawText(centre + QPointF(aside, metrics.capHeight() / 2), name)


class GreyPicture(_Canvas):
    """An 8-bit picture, as large as fits, or else a few words."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.show_words("")

    def show_words(self, words: str) -> None:
        self.image, self._words = QImage(), words
        self.update()

    def show_picture(self, picture: Plane) -> None:
        rows, columns = picture.shape
        self.image = QImage(picture.tobytes(), columns, rows, columns, QImage.Format.Format_Grayscale8).copy()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.image.isNull():
                self._say(painter, self._words)
                return
            target = self.image.rect()
            target.setSize(target.size().scaled(self.size(), Qt.AspectRatioMode.KeepAspectRatio))
            target.moveCenter(self.rect().center())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(target, self.image)


def _ticks(values: Sequence[float]) -> list[float]:
    """Round numbers, about five, that enclose the values and zero."""
    low, high = min(0, *values), max(0, *values)
    span = high - low or 1
    decade = 10.0 ** math.floor(math.log10(span / 5))
    step = next(size * decade for size in (1, 2, 5, 10) if size * decade >= span / 5)
    first = math.floor(low / step)
    return [step * count for count in range(first, max(math.ceil(high / step), first + 1) + 1)]
