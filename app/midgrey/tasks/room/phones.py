"""Turning phones on and off in a room, and trying them outside a session."""

import threading
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from midgrey import clock
from midgrey.devices.base import PhoneStatus
from midgrey.devices.phone import links
from midgrey.devices.phone.sliders import PhoneSliders
from midgrey.errors import MidgreyError
from midgrey.room.phone_address import split_address
from midgrey.room.settings import Room, SliderSettings, save_sliders
from midgrey.study.languages import languages


def phone_tables(room: Room) -> list[SliderSettings]:
    """The room's [[sliders]] tables that give some seat a phone."""
    return [each for each in room.sliders if each.kind == "phone" and each.seats]


def use_phones(room: Room, address: str, seats: Sequence[int], path: Path | None = None) -> Room:
    """Let just these seats vote on phones, which go to this address. With no seats, phones are off."""
    others = [each for each in room.sliders if each.kind != "phone"]
    if not seats:
        return save_sliders(others, path)
    split_address(address)
    for seat in seats:
        if seat in room.paper:
            raise MidgreyError(
                f"Seat {seat} votes on paper. Leave it out, or take it off the paper seats.", "seats"
            )
        if any(seat in each.seats for each in others):
            raise MidgreyError(
                f"Seat {seat} has a slider or a screen. Leave it out, or remove that first.", "seats"
            )
    phones = SliderSettings(
        kind="phone", device=address, channels=tuple(f"{seat}A" for seat in sorted(seats))
    )
    return save_sliders([*others, phones], path)


def remove_phones(room: Room, seats: Sequence[int], path: Path | None = None) -> Room:
    """Take the phones off these seats, and leave every other device as it is."""

    def without(table: SliderSettings) -> SliderSettings:
        kept = (f"{seat}{letter}" for seat, letter in table.seat_letters.values() if seat not in seats)
        return table.model_copy(update={"channels": tuple(kept)})

    return save_sliders([without(each) if each.kind == "phone" else each for each in room.sliders], path)


def phone_seats(room: Room, wanted: Sequence[int] | None = None) -> list[int]:
    """These seats, or else all that vote on phones. Raises if one has no phone, or none has."""
    if not room.phone_seats:
        raise MidgreyError(
            "No seat of this room votes on a phone. Turn phones on in the console's Room page, or with "
            "`midgrey sliders phones --seats 1-6 --address 192.168.1.20:8750`."
        )
    if strangers := [seat for seat in wanted or () if seat not in room.phone_seats]:
        raise MidgreyError(f"Seat {strangers[0]} does not vote on a phone. Check the seats.", "seats")
    return sorted(wanted or room.phone_seats)


def port_fault(table: SliderSettings) -> str:
    """Why a session could not serve these phones, or "" if it could."""
    phones = PhoneSliders(table, "en", seated=())
    try:
        phones.start()
    except MidgreyError as error:
        return str(error)
    finally:
        phones.stop()
    return ""


def cards_to_print(found: Mapping[int, str], language: str) -> Path:
    """Write these links' cards to a PDF beside the secrets, where no export or copy of a study takes it."""
    from midgrey.report.phone_codes import write_cards

    path = links.folder() / "seat-codes.pdf"
    write_cards(path, found, languages()[language])
    return path


class Rehearsal:
    """Serves a room's phones a slider to try, outside a session. Of several requests, the last one stands."""

    def __init__(self) -> None:
        self._lock, self._latest = threading.Lock(), object()
        self._served: tuple[list[SliderSettings], str] | None = None
        self._phones: list[PhoneSliders] = []

    def request(self, room: Room | None, language: str = "en") -> Callable[[], None]:
        """The work, for any thread, that opens this room's ports or with None closes them."""
        self._latest = turn = object()
        wanted = phone_tables(room) if room else [], language

        def work() -> None:
            with self._lock:
                if turn is self._latest and wanted != self._served:
                    old, self._phones, self._served = self._phones, [], None
                    for phones in old:
                        phones.stop()
                    for table in wanted[0]:
                        (phones := PhoneSliders(table, language)).start()
                        self._phones = [*self._phones, phones]
                    self._served = wanted

        return work

    def statuses(self) -> dict[int, PhoneStatus]:
        """Each served seat's phone. What the phones have sent is thrown away."""
        found: dict[int, PhoneStatus] = {}
        for phones in self._phones:
            phones.poll(clock.now())
            found |= {seat: status for seat in phones.seats if (status := phones.phone(seat))}
        return found
