"""A tile for each phone seat: its QR code, and how its phone is doing."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QFrame, QLabel

from midgrey.console.kit.second_phone import SecondPhone
from midgrey.console.kit.theme import Tone
from midgrey.console.kit.widgets import STRETCH, Sign, button, column, label, restyle, row
from midgrey.devices.base import PhoneStatus
from midgrey.report.phone_codes import qr_squares

_PIXELS_A_SQUARE = 4
_LOOKS: dict[str, tuple[str, str, Tone]] = {
    "absent": ("No phone yet", "waiting", "muted"),
    "connected": ("Connected", "done", "good"),
    "lost": ("Lost", "fault", "bad"),
}


class PhoneTile(QFrame):
    """One seat's code, and the state of the phone that scanned it."""

    renewal_wanted = Signal(int)

    def __init__(self, seat: int, link: str) -> None:
        super().__init__()
        self.code = QLabel()
        self.code.setPixmap(_picture(link))
        self.code.setAccessibleName(f"Code of seat {seat}")
        self._seat, self._sign, self._words = seat, Sign("waiting"), label()
        self.second = SecondPhone(seat)
        renew = button(
            "Renew…", partial(self.renewal_wanted.emit, seat), "Make a new code for this seat", "quiet"
        )
        renew.setAccessibleName(f"Renew seat {seat}")
        heading, state = (
            row(label(f"Seat {seat}", "heading"), STRETCH, renew),
            row(self._sign, self._words, STRETCH),
        )
        layout = column(heading, self.code, state, self.second, STRETCH, on=self, gap=6)
        layout.setAlignment(self.code, Qt.AlignmentFlag.AlignHCenter)
        layout.setContentsMargins(12, 9, 12, 10)

    def show_status(self, status: PhoneStatus) -> None:
        words, sign, tone = _LOOKS[status.state]
        self._words.setText(words if status.delay_ms is None else f"{words}, {status.delay_ms} ms")
        self._sign.set(sign, tone)
        restyle(self, tone=tone)
        self.setAccessibleName(f"Seat {self._seat}: {words}")
        self.second.setVisible(status.has_second)


def _picture(link: str) -> QPixmap:
    """Black on white in either theme, which is what a camera expects."""
    squares = qr_squares(link)
    side, levels = len(squares), bytes(0 if is_dark else 255 for line in squares for is_dark in line)
    image = QImage(levels, side, side, side, QImage.Format.Format_Grayscale8)
    return QPixmap.fromImage(image.scaled(side * _PIXELS_A_SQUARE, side * _PIXELS_A_SQUARE))
