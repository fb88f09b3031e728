"""On-screen scales as VQEG Phase I 2.2 draws them, and the mouse, touch and keys that mark them."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QCursor,
    QFont,
    QFontMetricsF,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QRasterWindow,
    QWindow,
)

from midgrey import clock
from midgrey.devices.screen.onscreen import OnScreenScales
from midgrey.study.languages import Words

SCALE_INCHES = 10 / 2.54
_AWAY_SECONDS = 0.25
_INK, _FAINT, _MARK = (QColor(level, level, level) for level in (200, 120, 245))
_CENTRE = Qt.AlignmentFlag.AlignCenter
_KEYS: dict[int, Callable[[OnScreenScales], None]] = {
    Qt.Key.Key_Left: lambda scales: scales.choose("A"),
    Qt.Key.Key_Right: lambda scales: scales.choose("B"),
    Qt.Key.Key_Up: lambda scales: scales.nudge(1),
    Qt.Key.Key_Down: lambda scales: scales.nudge(-1),
    Qt.Key.Key_PageUp: lambda scales: scales.nudge(10),
    Qt.Key.Key_PageDown: lambda scales: scales.nudge(-10),
    Qt.Key.Key_Return: OnScreenScales.confirm,
    Qt.Key.Key_Enter: OnScreenScales.confirm,
}


class ScaleView(QObject):
    """Lengths are in the window's device pixels. Qt turns a touch into a mouse press by itself."""

    def __init__(
        self, scales: OnScreenScales, words: Words, window: QWindow, grey: int, dpi: float | None
    ) -> None:
        super().__init__()
        self._scales, self._words, self._window, self._grey = scales, words, window, QColor(grey, grey, grey)
        self._ratio = window.devicePixelRatio()
        width, height = window.width() * self._ratio, window.height() * self._ratio
        wanted = round(SCALE_INCHES * (dpi or window.screen().physicalDotsPerInchY() * self._ratio))
        self.length = max(100, min(wanted, round(height * 0.72)))
        self.centimetres = 10 * self.length / max(wanted, 1)
        self._unit = unit = self.length / 20
        self._font = QFont()
        self._font.setPixelSize(round(unit * (0.85 if scales.continuous else 1.05)))
        self._font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
        labels = max(map(QFontMetricsF(self._font).horizontalAdvance, words.adjectives))
        self._columns = {
            scale: round(labels + unit * (1.8 + 5 * index)) for index, scale in enumerate(scales.marks)
        }
        last = max(self._columns.values())
        self._top = round(unit * (1 if scales.continuous else 3))
        self._size = (
            round(last + unit * (1.4 if scales.continuous else 2)),
            self._top + self.length + round(unit * (1 if scales.continuous else 4)),
        )
        self._button = QRectF(last - 6.5 * unit, self._top + self.length + 1.6 * unit, 8 * unit, 2.2 * unit)
        if not scales.continuous:
            left = width / 2 - (self._columns["A"] + last) / 2
        else:
            left = width - self._size[0] - unit if scales.shared else (width - self._size[0]) / 2
        self.origin = QPoint(round(max(0, left)), round((height - self._size[1]) / 2))
        self._dragging: str | None = None
        self._painted: tuple[object, QImage] | None = None
        self._pointer_shown: bool | None = None
        self._away_since = None if window.geometry().contains(QCursor.pos()) else clock.now()
        self._pointer = QPoint(window.width() // 2, window.height() // 2)
        window.installEventFilter(self)

    def layer(self) -> tuple[QImage, QPoint] | None:
        """What to draw now, and where. The pointer shows only while there are marks to click."""
        scales = self._scales
        if self._pointer_shown != (shown := scales.is_open and not scales.continuous):
            self._pointer_shown, self._dragging = shown, None
            self._window.setCursor(Qt.CursorShape.ArrowCursor if shown else Qt.CursorShape.BlankCursor)
        if not scales.is_open:
            return None
        state = (*scales.marks.values(), scales.chosen)
        if self._painted is None or self._painted[0] != state:
            self._painted = state, self._paint()
        return self._painted[1], self.origin

    def hold_pointer(self) -> None:
        """A hidden pointer drifts onto the next screen unseen. Fetch it back or, where the desktop forbids
        that, take the mark off."""
        if self._away_since is None or not (self._scales.continuous and self._scales.is_playing):
            return
        if self._window.geometry().contains(QCursor.pos()):
            self._away_since = None
            return
        QCursor.setPos(self._window.mapToGlobal(self._pointer))
        if clock.now() - self._away_since > _AWAY_SECONDS:
            self._scales.unset()

    def press(self, event: QKeyEvent) -> None:
        if action := _KEYS.get(event.key()):
            action(self._scales)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._away_since = clock.now()
        elif isinstance(event, QMouseEvent):
            self._away_since = None
            self._pointer.setY(min(max(round(event.position().y()), 0), self._window.height() - 1))
            self._point(event.type(), event.position() * self._ratio - QPointF(self.origin))
        return False

    def _point(self, kind: QEvent.Type, at: QPointF) -> None:
        scales, unit = self._scales, self._unit
        position = 100 * (1 - (at.y() - self._top) / self.length)
        if scales.continuous:
            scales.mark("A", position)
            return
        if kind == QEvent.Type.MouseButtonPress:
            near = (
                scale
                for scale, x in self._columns.items()
                if abs(at.x() - x) < 2.2 * unit and -6 < position < 106
            )
            self._dragging = next(near, None)
            if self._button.contains(at):
                scales.confirm()
        elif kind == QEvent.Type.MouseButtonRelease:
            self._dragging = None
        if self._dragging:
            scales.mark(self._dragging, position)

    def _paint(self) -> QImage:
        image, unit, part = QImage(*self._size, QImage.Format.Format_RGBX8888), self._unit, self.length / 5
        image.fill(self._grey)
        with QPainter(image) as painter:
            painter.setFont(self._font)
            painter.setPen(_INK)
            for index, adjective in enumerate(self._words.adjectives):
                row = QRectF(0, self._top + index * part, self._columns["A"] - 1.5 * unit, part)
                painter.drawText(row, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, adjective)
            for scale, x in self._columns.items():
                self._paint_scale(painter, scale, x)
            if not self._scales.continuous:
                ready = self._scales.can_confirm
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(_INK if ready else _FAINT, 1.5))
                painter.setBrush(_INK if ready else self._grey)
                painter.drawRoundedRect(self._button, unit / 2.5, unit / 2.5)
                painter.setPen(self._grey.darker(250) if ready else _FAINT)
                painter.drawText(self._button, _CENTRE, self._words.confirm)
        return image

    def _paint_scale(self, painter: QPainter, scale: str, x: int) -> None:
        unit, thick = self._unit, max(2, round(self._unit / 10))

        def rule(position: float, reach: float, thickness: int, ink: QColor) -> None:
            y = self._top + round(self.length * (1 - position / 100))
            painter.fillRect(x - round(reach), y - thickness // 2, 2 * round(reach), thickness, ink)

        painter.fillRect(x - thick // 2, self._top, thick, self.length, _INK)
        for position in range(0, 101, 20):
            rule(position, unit / 2, thick, _INK)
        if (mark := self._scales.marks[scale]) is not None:
            rule(mark, 1.2 * unit, 3 * thick, _MARK)
        if not self._scales.continuous:
            painter.drawText(QRectF(x - unit, 0, 2 * unit, 1.8 * unit), _CENTRE, scale)
            if scale == self._scales.chosen:  # the one that the keys move
                painter.fillRect(QRectF(x - 0.6 * unit, 1.7 * unit, 1.2 * unit, thick), _FAINT)


class ScaleWindow(QRasterWindow):
    """A screen that holds one seat's scales and nothing else."""

    def __init__(self, grey: int) -> None:
        super().__init__()
        self.setTitle("Midgrey scales")
        self._grey = QColor(grey, grey, grey)
        self._layer: tuple[QImage, QPoint] | None = None

    def follow(self, view: ScaleView) -> None:
        before, self._layer = self._layer, view.layer()
        if (before and before[0].cacheKey()) != (self._layer and self._layer[0].cacheKey()):
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), self._grey)
            if self._layer:
                painter.scale(1 / self.devicePixelRatio(), 1 / self.devicePixelRatio())
                painter.drawImage(self._layer[1], self._layer[0])

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Close:
            event.ignore()
            return True
        return super().event(event)
