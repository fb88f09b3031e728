"""Captions and pages of text, painted on mid grey."""

from functools import lru_cache

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPainter

from midgrey.display.base import Card
from midgrey.video.colour import INK

_WRAP = Qt.TextFlag.TextWordWrap
_CENTRED = Qt.AlignmentFlag.AlignHCenter.value | _WRAP.value


@lru_cache(maxsize=12)
def paint_card(card: Card, width: int, height: int, grey: int) -> tuple[QImage, QPoint] | None:
    """The least image that holds the card's text, and its place on a screen of this size. None for plain grey."""
    unit = min(height, width * 3 / 4) / 36
    column = min(round(width * 0.84), round(unit * 40))
    while True:  # a lab's own instructions may be long
        blocks = _blocks(card, unit, column)
        tall = sum(box.height() for _, _, _, box in blocks) + round(1.4 * unit) * (len(blocks) - 1)
        if tall <= 0.88 * height or unit < 5:
            break
        unit *= 0.94
    if not blocks:
        return None
    wide = max(box.width() for _, _, _, box in blocks) + round(unit) if card.caption else column
    image = QImage(min(wide, width), min(tall, height), QImage.Format.Format_RGBX8888)
    image.fill(QColor(grey, grey, grey))
    with QPainter(image) as painter:
        painter.setPen(QColor(INK, INK, INK))
        top = 0
        for text, font, flags, box in blocks:
            painter.setFont(font)
            painter.drawText(QRect(0, top, image.width(), box.height()), flags, text)
            top += box.height() + round(1.4 * unit)
    return image, QPoint((width - image.width()) // 2, (height - image.height()) // 2)


def _blocks(card: Card, unit: float, column: int) -> list[tuple[str, QFont, int, QRect]]:
    prose = _WRAP.value if len(card.body) > 120 else _CENTRED
    blocks = []
    for text, size, flags in (
        (card.caption, 3.6, _CENTRED),
        (card.heading, 1.8, _CENTRED),
        (card.body, 1.0, prose),
        (card.footer, 0.9, _CENTRED),
    ):
        if text:
            font = QFont()
            font.setPixelSize(max(6, round(size * unit)))
            font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
            blocks.append(
                (text, font, flags, QFontMetrics(font).boundingRect(QRect(0, 0, column, 0), flags, text))
            )
    return blocks
