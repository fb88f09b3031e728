"""On-screen scales in a window, and the mouse and touch that mark them."""

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QCursor,
    QGuiApplication,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QRasterWindow,
    QWindow,
)

from midgrey import clock
from midgrey.devices.screen.category_page import CategoryPage
from midgrey.devices.screen.line_pages import MarksPage, SliderPage
from midgrey.devices.screen.onscreen import OnScreenScales
from midgrey.devices.screen.page import Page
from midgrey.devices.screen.versions import VersionScales
from midgrey.devices.screen.versions_page import VersionsPage
from midgrey.study.languages import Words

_AWAY_SECONDS = 0.25


def page_for(scales: OnScreenScales, words: Words, screen: QSize, dpi: float) -> Page:
    """The kind of page that these scales need, laid out for a screen."""
    if isinstance(scales, VersionScales):
        return VersionsPage(scales, words, screen)
    if scales.continuous:
        return SliderPage(scales, words, screen, dpi)
    if scales.scale.categories:
        return CategoryPage(scales, words, screen)
    return MarksPage(scales, words, screen, dpi)


class ScaleView(QObject):
    """Joins one seat's scales to a window. Qt turns a touch into a mouse press by itself."""

    def __init__(
        self, scales: OnScreenScales, words: Words, window: QWindow, grey: int, dpi: float | None
    ) -> None:
        super().__init__()
        self._scales, self._window, self._grey = scales, window, QColor(grey, grey, grey)
        self._ratio = window.devicePixelRatio()
        dpi = dpi or window.screen().physicalDotsPerInchY() * self._ratio
        self.page = page_for(scales, words, window.size() * self._ratio, dpi)
        self.page.image(self._grey)  # fonts load now, and not between two frames of a trial
        self._dragging: str | None = None
        self._painted: tuple[object, QImage] | None = None
        self._pointer_shown: bool | None = None
        self._is_wayland = QGuiApplication.platformName().startswith("wayland")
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
        state = scales.look
        if self._painted is None or self._painted[0] != state:
            self._painted = state, self.page.image(self._grey)
        return self._painted[1], self.page.bounds.topLeft()

    def hold_pointer(self) -> None:
        """A hidden pointer drifts onto the next screen unseen. Fetch it back or, where the desktop forbids
        that, take the mark off."""
        if self._away_since is None or not (self._scales.continuous and self._scales.is_playing):
            return
        # Wayland gives the last place seen, which is inside the window even after the pointer has left.
        if not self._is_wayland and self._window.geometry().contains(QCursor.pos()):
            self._away_since = None
            return
        QCursor.setPos(self._window.mapToGlobal(self._pointer))
        if clock.now() - self._away_since > _AWAY_SECONDS:
            self._scales.unset()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._away_since = clock.now()
        elif event.type() == QEvent.Type.Enter and self._is_wayland:
            self._away_since = None
        elif isinstance(event, QMouseEvent):
            self._away_since = None
            self._pointer.setY(min(max(round(event.position().y()), 0), self._window.height() - 1))
            self._point(event.type(), event.position() * self._ratio)
        return False

    def _point(self, kind: QEvent.Type, at: QPointF) -> None:
        scales, page = self._scales, self.page
        if kind == QEvent.Type.MouseButtonPress:
            self._dragging = page.letter_at(at) if scales.is_open else None
            page.press(at)
            if page.button.contains(at):
                self._dragging = None
                scales.confirm()
        elif kind == QEvent.Type.MouseButtonRelease:
            self._dragging = None
        letter = "A" if scales.continuous else self._dragging
        if letter and (position := page.position_at(letter, at)) is not None:
            scales.mark(letter, position)


class ScaleWindow(QRasterWindow):
    """A screen that holds one seat's scales and nothing else."""

    def __init__(self, grey: int) -> None:
        super().__init__()
        self.setTitle("Midgrey scales")
        self._grey = QColor(grey, grey, grey)
        self._layer: tuple[QImage, QPoint] | None = None

    def follow(self, layer: tuple[QImage, QPoint] | None) -> None:
        before, self._layer = self._layer, layer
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
