"""Where the room sends the picture and the scales, given the screens that are there."""

from midgrey.room.settings import Room


def picture_output(room: Room, screens: int) -> str:
    """The output that shows the picture: the room's choice, or else the last screen."""
    return room.display.output or f"screen:{screens - 1}"


def scales_output(room: Room, screens: int) -> str:
    """The output that shows the voting scales: the room's choice, or else that of the picture."""
    return room.display.votes or picture_output(room, screens)


def unplugged(room: Room, screens: int) -> dict[str, str]:
    """A message for each key of room.toml that names a screen which is not there."""
    faults = {}
    for key, output in (("display.output", room.display.output), ("display.votes", room.display.votes)):
        kind, _, number = (output or "").partition(":")
        if kind == "screen" and int(number) >= screens:
            faults[key] = f"Screen {number} is not connected. Plug it in, or choose another."
    return faults


def seats_that_vote(room: Room) -> set[int]:
    """The seats that have a way to vote.

    Seat 1 votes on screen unless it has a slider.
    """
    return {1, *room.paper, *(seat for device in room.sliders for seat, _ in device.seat_letters.values())}
