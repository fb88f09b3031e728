"""A prompt, laid out and painted for a screen."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPainter, QPen

from midgrey.study.prompts import Prompt
from midgrey.video.colour import INK

_WRAPPED = Qt.TextFlag.TextWordWrap.value
_CENTRED = Qt.AlignmentFlag.AlignCenter.value | _WRAPPED
_PROSE_CHARACTERS = 120
_SMALLEST_UNIT = 8


class PromptPage:
    """Where a prompt's parts lie on a screen. All shrink until they fit, since a lab's own text may be long."""

    def __init__(self, prompt: Prompt, screen: QSize) -> None:
        self._prompt, self._screen = prompt, screen
        self._unit = round(min(screen.height(), screen.width() * 3 / 4) / 34)
        self._width = min(round(0.9 * screen.width()), 44 * self._unit)
        while (height := self._lay_out(0)) > 0.92 * screen.height() and self._unit > _SMALLEST_UNIT:
            self._unit -= 1
        self._lay_out(max(0, (screen.height() - height) // 2))

    def image(self, grey: QColor, option: int | None, typed: str, focus: int | None, ready: bool) -> QImage:
        """The whole screen. `focus` is the button that Enter presses, and `ready` whether the first one works."""
        image = QImage(self._screen, QImage.Format.Format_RGBX8888)
        image.fill(grey)
        ink, pad = QColor(INK, INK, INK), self._unit // 3
        faint = QColor(INK, INK, INK, 90)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(ink)
            for text, size, flags, box in self._texts:
                painter.setFont(self._font(size))
                painter.drawText(box, flags, text)
            painter.setFont(self._font(1))
            boxes = [(*each, n == option, False, ink) for n, each in enumerate(self.options)]
            boxes += [
                (*each, False, n == focus, ink if n or ready else faint)
                for n, each in enumerate(self.buttons)
            ]
            for box, label, is_chosen, has_focus, colour in boxes:
                painter.setPen(QPen(colour, max(1, self._unit // (6 if has_focus else 20))))
                painter.setBrush(colour if is_chosen else grey)
                painter.drawRoundedRect(box, pad, pad)
                painter.setPen(grey if is_chosen else colour)
                painter.drawText(box.adjusted(pad, 0, -pad, 0), _CENTRED, label)
            if self._prompt.entry:
                painter.setPen(ink)
                painter.setBrush(grey)
                painter.drawRect(self._field)
                inside, flags = self._field.adjusted(pad, pad, -pad, -pad), Qt.TextFlag.TextWrapAnywhere.value
                if painter.boundingRect(inside, flags, f"{typed}|").height() > inside.height():
                    flags |= Qt.AlignmentFlag.AlignBottom.value  # the end, where the viewer types
                painter.drawText(inside, flags, f"{typed}|")
        return image

    def _lay_out(self, top: int) -> int:
        """Place every part from `top` down, and return where the last one ends."""
        prompt, unit, left = self._prompt, self._unit, (self._screen.width() - self._width) // 2
        self._texts: list[tuple[str, float, int, QRect]] = []
        for text, size in ((prompt.heading, 0.9), (prompt.text, 1.15), (prompt.hint, 0.9)):
            if text:
                flags = _WRAPPED if len(text) > _PROSE_CHARACTERS else _CENTRED
                box = QRect(left, top, self._width, self._height(text, size, self._width))
                self._texts.append((text, size, flags, box))
                top += box.height() + unit
        self.options: list[tuple[QRect, str]] = []
        for label in prompt.options:
            self.options += self._row((label,), top)
            top = self.options[-1][0].bottom() + unit // 3
        if prompt.entry:
            width, lines = (self._width, 8) if prompt.entry == "text" else (10 * unit, 2)
            self._field = QRect((self._screen.width() - width) // 2, top, width, lines * unit)
            top = self._field.bottom()
        self.buttons = self._row(prompt.buttons, top + unit)
        return self.buttons[0][0].bottom() if self.buttons else top

    def _row(self, labels: tuple[str, ...], top: int) -> list[tuple[QRect, str]]:
        whole, gap = self._width * 2 // 3, self._unit // 2
        left, width = (self._screen.width() - whole) // 2, (whole + gap) // max(1, len(labels)) - gap
        height = self._unit + max((self._height(each, 1, width - self._unit) for each in labels), default=0)
        return [(QRect(left + n * (width + gap), top, width, height), each) for n, each in enumerate(labels)]

    def _height(self, text: str, size: float, width: int) -> int:
        return QFontMetrics(self._font(size)).boundingRect(QRect(0, 0, width, 0), _WRAPPED, text).height()

    def _font(self, size: float) -> QFont:
        font = QFont()
        font.setPixelSize(round(size * self._unit))
        font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
        return font
