"""The room as one call uses it, and how each seat of a group will vote there."""

from collections.abc import Collection
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.room.settings import DisplaySettings, Room, load_room
from midgrey.study.methods import Method
from midgrey.study.toml_files import validate


def room_with(path: Path | None, **display: str | None) -> Room:
    """The room, with the display settings that the command line gave."""
    room = load_room(path)
    given = room.display.model_dump() | {key: value for key, value in display.items() if value is not None}
    return room.model_copy(update={"display": validate(DisplaySettings, given, Path("The command line"))})


def seat_group(room: Room, seats: Collection[int], method: Method) -> tuple[Room, dict[int, str | None]]:
    """Work out what each seat of a group votes on.

    Returns the room less the devices that this group does not use, and the screen of each seat that votes on
    one.
    """
    used = [each for each in room.sliders if any(seat in seats for seat, _ in each.seat_letters.values())]
    screens = {
        seat: each.device or None
        for each in used
        if each.kind == "screen"
        for seat, _ in each.seat_letters.values()
        if seat in seats
    }
    wired = {
        seat_letter for each in used if each.kind != "screen" for seat_letter in each.seat_letters.values()
    }
    if method.on_request:
        _require_lone_screen(method, seats, {seat for seat, _ in wired} | set(room.paper))
    for seat in seats:
        if seat in room.paper and not method.allows_paper:
            raise MidgreyError(
                f"Seat {seat} votes on paper, which {method.abbreviation} cannot use. Give it a slider in room.toml."
            )
        lacking = [letter for letter in method.letters if (seat, letter) not in wired]
        if seat in room.paper or seat in screens or seat in room.phone_seats or not lacking:
            continue
        if len(lacking) < len(method.letters):
            raise MidgreyError(
                f"Seat {seat} has no slider for scale {lacking[0]}. Assign one with `midgrey sliders`."
            )
        if seat != 1 and len(seats) > 1:
            raise MidgreyError(
                f"Seat {seat} has nothing to vote with. Assign it sliders with `midgrey sliders`, list it under "
                "`paper` in room.toml, or enrol each viewer in a group of their own to vote on screen."
            )
        screens[seat] = room.display.votes
    named = [name for name in screens.values() if name]
    if len(set(named)) < len(named) or not all(
        name.startswith("screen:") and name[7:].isdigit() for name in named
    ):
        raise MidgreyError("Each seat that votes on screen needs a screen:N of its own. Correct room.toml.")
    return room.model_copy(update={"sliders": tuple(used)}), screens


def _require_lone_screen(method: Method, seats: Collection[int], off_screen: Collection[int]) -> None:
    name = method.abbreviation
    if len(seats) > 1:
        raise MidgreyError(
            f"In {name} the viewer chooses what plays, so only one can sit at a time. Enrol each viewer in a "
            "group of their own."
        )
    if seat := next((seat for seat in seats if seat in off_screen), None):
        raise MidgreyError(
            f"Seat {seat} votes by slider, phone or paper, and {name} needs the buttons on the screen. Give the "
            "viewer a seat that has none of these, or use another room file."
        )
