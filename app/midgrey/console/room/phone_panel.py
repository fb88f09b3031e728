"""The room's phones: turning them on, their QR codes, and trying them before a session."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtNetwork import QAbstractSocket, QNetworkInterface
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit

from midgrey.console.kit import dialogs
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.widgets import (
    STRETCH,
    Card,
    Notice,
    boxed,
    button,
    clear,
    column,
    label,
    row,
    scrolling,
)
from midgrey.console.room.phone_tiles import PhoneTile
from midgrey.devices.base import PhoneStatus
from midgrey.devices.phone import links
from midgrey.devices.phone.sliders import LIKELY_CAUSES
from midgrey.errors import MidgreyError
from midgrey.tasks.room import phones as tasks
from midgrey.tasks.room.sliders import parse_seats

_USUAL_PORT = 8750
_TILES_IN_A_ROW = 4


class PhonePanel(Panel):
    """The tab that gives seats phones, and shows each seat's code and state.

    It serves the phones a slider to try while it is in view and no session runs.
    """

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.tiles: dict[int, PhoneTile] = {}
        self._links: dict[int, str] = {}
        self._rehearsal = tasks.Rehearsal()
        self.notice, self.causes = Notice(), Notice()
        self._seats, self._address = QLineEdit(placeholderText="1-6"), QComboBox(editable=True)
        self._seats.setAccessibleName("Phone seats")
        self._seats.setMaximumWidth(110)
        self._address.setAccessibleName("Address")
        self._address.setToolTip("This computer's address on the phones' network, and a port")
        self._address.setMinimumWidth(220)
        self._on = button("Turn on", self._turn_on, "Let these seats vote on phones", "primary")
        self._off = button("Turn off", partial(self._store, []), "Close the port")
        self._tools = boxed(
            row(label("Seats"), self._seats, label("Address"), self._address, self._on, self._off, STRETCH)
        )
        about = "Viewers scan their seat's code, and need no app. It is plain HTTP: use the lab's own Wi-Fi."
        self._grid = QGridLayout()
        self._grid.setColumnStretch(_TILES_IN_A_ROW, 1)
        self._codes = Card("Codes", self.causes, self._grid)
        self._codes.header.addWidget(button("Print", self._print, "Open a PDF with a card for each seat"))
        self._codes.header.addWidget(
            button("Renew all…", self._ask_to_renew, "Make new codes for every seat")
        )
        setup = Card("Phones", self._tools, label(about, "muted", wrap=True))
        column(self.notice, scrolling(column(setup, self._codes, STRETCH)), on=self)
        self._timer = QTimer(self, interval=250)
        self._timer.timeout.connect(self._look)
        study_model.session_changed.connect(self._serve)

    def refresh(self) -> None:
        room = self.overview.room
        seats = sorted(room.phone_seats or {each.seat for each in self.overview.viewers} - set(room.paper))
        if not self._seats.isModified():
            self._seats.setText(",".join(map(str, seats)))
            self._address.clear()
            self._address.addItems(list(dict.fromkeys([*room.phone_seats.values(), *_own_addresses()])))
        self._on.setText("Change" if room.phone_seats else "Turn on")
        self._off.setVisible(bool(room.phone_seats))
        self._codes.setVisible(bool(room.phone_seats))
        self.run(lambda _: links.links(room), self._show_codes, self.notice.fail)
        self._serve()

    def release(self) -> None:
        self._rehearsal.request(None)()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._timer.start()
        self._serve()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._timer.stop()
            self._serve(wanted=False)

    def _serve(self, wanted: bool = True) -> None:
        is_free = not (self.study_model.in_session or self.overview.room_fault)
        self._tools.setEnabled(is_free)
        self.notice.fail(self.overview.room_fault)
        room = self.overview.room if wanted and is_free and self.isVisible() else None
        work = self._rehearsal.request(room, self.study.settings.language)
        self.run(lambda _: work(), lambda _: self._look(), self.notice.fail)

    def _turn_on(self) -> None:
        try:
            self._store(parse_seats(self._seats.text()))
        except MidgreyError as error:
            self.notice.fail(error)

    def _store(self, seats: list[int]) -> None:
        room, address = self.overview.room, self._address.currentText().strip()

        def done(_: object) -> None:
            self._seats.setModified(False)
            self.study_model.reload()

        def failed(error: MidgreyError) -> None:
            self.notice.fail(str(error).removeprefix("sliders: "))

        self.run(lambda _: tasks.use_phones(room, address, seats), done, failed)

    def _show_codes(self, found: dict[int, str]) -> None:
        if found != self._links:
            clear(self._grid)
            self._links, self.tiles = found, {seat: PhoneTile(seat, link) for seat, link in found.items()}
            for place, tile in enumerate(self.tiles.values()):
                tile.renewal_wanted.connect(self._ask_to_renew)
                self._grid.addWidget(tile, *divmod(place, _TILES_IN_A_ROW))
        self._look()

    def _look(self) -> None:
        statuses = self._rehearsal.statuses()
        if self.study_model.in_session and self.study_model.live:
            statuses = {
                each.seat: PhoneStatus(each.phone, each.delay_ms, each.has_second_phone)
                for each in self.study_model.live.seats
                if each.phone
            }
        for seat, tile in self.tiles.items():
            tile.show_status(statuses.get(seat, PhoneStatus("absent")))
        is_quiet = bool(statuses) and all(each.state == "absent" for each in statuses.values())
        causes = "\n• ".join(["No phone has connected yet. If a scanned code opens nothing:", *LIKELY_CAUSES])
        if self.causes.text() != (text := causes if is_quiet else ""):
            self.causes.say(text)

    def _print(self) -> None:
        found, language = self._links, self.study.settings.language
        self.run(
            lambda _: tasks.cards_to_print(found, language), lambda path: dialogs.reveal(path, self.notice)
        )

    def _ask_to_renew(self, seat: int | None = None) -> None:
        seats = [seat] if seat else list(self.overview.room.phone_seats)
        dialogs.ask(
            self,
            f"Renew the code of {f'seat {seat}' if seat else 'every seat'}?",
            "The old code stops working at once, on paper and on any phone that has scanned it.",
            "Renew",
            lambda: self.change(lambda _: links.renew(seats)),
        )


def _own_addresses() -> list[str]:
    """This computer's addresses on its networks, those of private networks first."""
    found = [
        each
        for each in QNetworkInterface.allAddresses()
        if each.protocol() == QAbstractSocket.NetworkLayerProtocol.IPv4Protocol and not each.isLoopback()
    ]
    return [
        f"{each.toString()}:{_USUAL_PORT}" for each in sorted(found, key=lambda each: not each.isPrivateUse())
    ]
