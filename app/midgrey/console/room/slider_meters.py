"""Where each seat's sliders stand right now."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from midgrey.console.kit import theme
from midgrey.console.kit.widgets import boxed, clear, column, label, row
from midgrey.devices.assignment import name_of
from midgrey.study.logs import SeatLetter

_SEATS_IN_A_ROW = 12
_CENTRE = Qt.AlignmentFlag.AlignCenter


class Meter(QWidget):
    """Shows one slider's position as the viewer has it, with Excellent at the top."""

    def __init__(self, seat_letter: SeatLetter) -> None:
        super().__init__()
        self.seat_letter = seat_letter
        self.position: int | None = None
        self.is_wanted = False
        self.setAccessibleName(f"Slider {name_of(seat_letter)}")
        self.setAccessibleDescription("No reading")
        self.setFixedSize(self.fontMetrics().horizontalAdvance("100") + 6, 7 * self.fontMetrics().height())

    def set(self, position: float | None, is_wanted: bool) -> None:
        shown = None if position is None else round(position)
        if (shown, is_wanted) != (self.position, self.is_wanted):
            self.position, self.is_wanted = shown, is_wanted
            self.setAccessibleDescription("No reading" if shown is None else str(shown))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        line, width = self.fontMetrics().height(), self.width()
        slot = QRectF(width / 2 - 7, line + 3, 14, self.height() - 2 * line - 6)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.ink("muted" if self.position is None else "text"))
            painter.drawText(
                QRectF(0, 0, width, line), _CENTRE, "–" if self.position is None else str(self.position)
            )
            painter.setPen(theme.ink("accent" if self.is_wanted else "muted"))
            painter.drawText(QRectF(0, self.height() - line, width, line), _CENTRE, self.seat_letter[1])
            painter.setPen(theme.ink("accent") if self.is_wanted else QColor(theme.colours().edge))
            painter.setBrush(theme.wash("accent") if self.is_wanted else QColor(theme.colours().field))
            painter.drawRoundedRect(slot, 4, 4)
            if self.position is not None:
                level = slot.adjusted(3, 3, -3, -3)
                level.setTop(level.bottom() - max(2, level.height() * self.position / 100))
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(theme.ink("accent"))
                painter.drawRoundedRect(level, 2, 2)


class Meters(QWidget):
    """A grid with a meter for each slider of each seat."""

    def __init__(self) -> None:
        super().__init__()
        self.meters: dict[SeatLetter, Meter] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(14)
        self._grid.setColumnStretch(_SEATS_IN_A_ROW, 1)

    def show_positions(
        self, positions: Mapping[SeatLetter, float | None], wanted: Collection[SeatLetter] = ()
    ) -> None:
        """Move the meters to these positions.

        A wanted seat and letter is marked, and has a meter even before it has a slider.
        """
        seat_letters = sorted({*positions, *wanted})
        if seat_letters != list(self.meters):
            self._build(seat_letters)
        for seat_letter, meter in self.meters.items():
            meter.set(positions.get(seat_letter), seat_letter in wanted)

    def _build(self, seat_letters: list[SeatLetter]) -> None:
        clear(self._grid)
        self.meters = {seat_letter: Meter(seat_letter) for seat_letter in seat_letters}
        for place, seat in enumerate(sorted({seat for seat, _ in seat_letters})):
            title = label(f"Seat {seat}", "strong")
            title.setAlignment(_CENTRE)
            pair = row(
                *(meter for seat_letter, meter in self.meters.items() if seat_letter[0] == seat), gap=0
            )
            self._grid.addWidget(boxed(column(pair, title, gap=2)), *divmod(place, _SEATS_IN_A_ROW))
