"""The actions of `midgrey sliders` that concern phones."""

from pathlib import Path
from typing import TYPE_CHECKING

from midgrey.cli.terminal import print_json
from midgrey.errors import MidgreyError, suggestion

if TYPE_CHECKING:
    from midgrey.room.settings import Room


def show_links(room: "Room", seats: list[int] | None, as_json: bool, pdf: Path | None, language: str) -> None:
    """Print each phone seat's link, and write their codes to a PDF if one is named."""
    from midgrey.devices.phone.links import links
    from midgrey.study.languages import languages
    from midgrey.tasks.room.phones import phone_seats

    chosen = [] if as_json and not (room.phone_seats or seats or pdf) else phone_seats(room, seats)
    found = {seat: link for seat, link in links(room).items() if seat in chosen}
    if pdf:
        from midgrey.report.phone_codes import write_cards

        if language not in languages():
            raise MidgreyError(f"There is no language {language!r}. {suggestion(language, languages())}")
        write_cards(pdf, found, languages()[language])
    if as_json:
        print_json({str(seat): link for seat, link in found.items()})
    elif pdf:
        print(f"Wrote the codes to {pdf}.")
    else:
        print("\n".join(f"Seat {seat:2}  {link}" for seat, link in found.items()))


def renew_links(room: "Room", seats: list[int] | None) -> None:
    """Give these phone seats, or all, new links."""
    from midgrey.devices.phone.links import renew
    from midgrey.tasks.room.phones import phone_seats

    renew(phone_seats(room, seats))
    print("The old codes no longer work. `midgrey sliders links --pdf codes.pdf` prints the new ones.")


def answer_second_phone(room: "Room", seats: list[int] | None, admit: bool) -> None:
    """Admit or turn away the second phone that waits for each of these seats."""
    from midgrey.devices.phone.links import decide
    from midgrey.tasks.room.phones import phone_seats

    for seat in phone_seats(room, seats):
        decide(seat, admit)
        print(f"If a second phone waits for seat {seat}, it is {'admitted' if admit else 'turned away'}.")


def remove_seats(room: "Room", seats: list[int], path: Path | None) -> None:
    """Take the phones off these seats."""
    from midgrey.tasks.room.phones import phone_seats, remove_phones
    from midgrey.words import listed

    remove_phones(room, phone_seats(room, seats), path)
    print(f"Removed the phones of these seats: {listed(seats)}.")
