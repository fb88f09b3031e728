"""A tile for each seat: whether it has voted, or in a continuous method the trace of its slider."""

import time
from collections import deque
from collections.abc import Sequence

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from midgrey.console.kit import theme
from midgrey.console.kit.second_phone import SecondPhone
from midgrey.console.kit.theme import Tone
from midgrey.console.kit.widgets import STRETCH, Sign, clear, column, label, restyle, row
from midgrey.presenter.live import SeatState

TRACE_SECONDS = 60
_LOOKS: dict[str, tuple[str, str, Tone]] = {
    "voted": ("Voted", "done", "good"),
    "not yet": ("Not yet", "waiting", "muted"),
    "no signal": ("No signal", "fault", "bad"),
    "paper": ("On paper", "paper", "muted"),
}
_STILL_SHOWN = 10
"""Seconds without a movement after which a tile says so."""


class Trace(QWidget):
    """A plot of a slider's last minute, broken where it had no signal."""

    def __init__(self) -> None:
        super().__init__()
        self.points: deque[tuple[float, float | None]] = deque()
        self.setMinimumHeight(64)

    def add(self, now: float, position: float | None) -> None:
        if len(self.points) > 1 and self.points[-1][1] == self.points[-2][1] == position:
            self.points.pop()  # a level stretch needs only its ends
        self.points.append((now, position))
        while len(self.points) > 1 and self.points[1][0] < now - TRACE_SECONDS:
            self.points.popleft()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        width, height = self.width() - 4, self.height() - 8
        stretches: list[list[QPointF]] = [[]]
        for at, position in self.points:
            if position is None:
                stretches.append([])
            else:
                x = width * (1 - (self.points[-1][0] - at) / TRACE_SECONDS)
                stretches[-1].append(QPointF(x, 4 + height * (1 - position / 100)))
        with QPainter(self) as painter:
            painter.setPen(QPen(QColor(theme.colours().edge), 0, Qt.PenStyle.DotLine))
            for step in range(6):
                painter.drawLine(0, 4 + height * step // 5, width, 4 + height * step // 5)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.ink("accent"), 1))  # a wider pen costs many times as much
            for stretch in stretches:
                painter.drawPolyline(stretch)
            if stretches[-1]:
                painter.setBrush(theme.ink("accent"))
                painter.drawEllipse(stretches[-1][-1], 3, 3)


class SeatTile(QFrame):
    """One seat's tile: its viewer, its state and, in a continuous method, its trace."""

    def __init__(self, seat: SeatState, is_continuous: bool) -> None:
        super().__init__()
        self._sign, self.words = Sign("waiting", side=20), label(role="heading")
        self.trace = Trace() if is_continuous else None
        names = (label(f"Seat {seat.seat}", "strong"), label(f"subject {seat.subject}", "small"))
        if self.trace:
            layout = column(row(*names, STRETCH, self._sign, self.words), self.trace, on=self, gap=6)
            layout.setStretch(1, 1)
        else:
            state = row(STRETCH, self._sign, self.words, STRETCH)
            layout = column(row(names[0], STRETCH, names[1]), STRETCH, state, STRETCH, on=self, gap=4)
        self.phone, self._second = label(role="small"), SecondPhone(seat.seat)
        self.phone.hide()
        layout.addWidget(self.phone)
        layout.addWidget(self._second)
        layout.setContentsMargins(12, 9, 12, 10)

    def show_seat(self, seat: SeatState, is_opening: bool, is_answering: bool = False) -> None:
        words, sign, tone = _LOOKS[seat.state]
        if is_opening and seat.state in ("voted", "not yet"):
            words = "Alive" if seat.state == "voted" else "Not moved yet"
        elif self.trace and seat.state in ("voted", "not yet"):
            is_still = seat.still_seconds >= _STILL_SHOWN
            words, sign, tone = (
                f"Still for {seat.still_seconds:.0f} s" if is_still else "Live",
                "sliders",
                "muted",
            )
        if seat.phone == "connected" and (is_opening or words == "Not yet"):
            words, sign, tone = ("Connected", "done", "good") if is_opening else ("Connected", sign, tone)
        elif seat.phone in ("absent", "lost"):
            words = "Lost" if seat.phone == "lost" else "No phone yet"
        if is_answering and seat.phone in ("", "connected"):
            words, sign, tone = "Answering", *_LOOKS["not yet"][1:]
        self.phone.setVisible(bool(seat.phone))
        self.phone.setText("Phone" if seat.delay_ms is None else f"Phone, {seat.delay_ms} ms")
        self._second.setVisible(seat.has_second_phone)
        if self.trace and not is_opening:
            self.trace.add(time.monotonic(), None if seat.state == "no signal" else seat.a)
        if (words, tone) != (self.words.text(), self.property("tone")):
            self.words.setText(words)
            self._sign.set(sign, tone)
            self.setAccessibleName(f"Seat {seat.seat}: {words}")
            restyle(self, tone=tone)
            restyle(self.words, tone=tone)


class Seats(QWidget):
    """The grid of the seats' tiles."""

    def __init__(self) -> None:
        super().__init__()
        self.tiles: dict[tuple[int, int], SeatTile] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(10)

    def show_seats(
        self, seats: Sequence[SeatState], is_continuous: bool, is_opening: bool, answering: Sequence[int] = ()
    ) -> None:
        if [(each.seat, each.subject) for each in seats] != list(self.tiles):
            clear(self._grid)
            self.tiles = {(each.seat, each.subject): SeatTile(each, is_continuous) for each in seats}
            across = 3 if is_continuous or len(seats) <= 6 else 6
            for place, tile in enumerate(self.tiles.values()):
                self._grid.addWidget(tile, *divmod(place, across))
            self.setMaximumHeight(-(-len(seats) // across) * (210 if is_continuous else 140))
            for place in range(6):
                self._grid.setColumnStretch(place, int(place < min(across, len(seats))))
        for seat, tile in zip(seats, self.tiles.values(), strict=True):
            tile.show_seat(seat, is_opening, seat.seat in answering)
