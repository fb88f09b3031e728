"""Setting up the room's sliders from a terminal."""

import sys
import time
from contextlib import suppress
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from midgrey.cli import phones
from midgrey.cli.options import JsonOption, RoomOption
from midgrey.cli.terminal import print_json, print_table, warn
from midgrey.errors import MidgreyError

if TYPE_CHECKING:
    from midgrey.devices.rig import SliderRig
    from midgrey.room.settings import Room
    from midgrey.study.logs import SeatLetter

commands = typer.Typer()
_TICK = 1 / 30
_METER = 40


class Action(StrEnum):
    """What `midgrey sliders` can do."""

    LIST = "list"
    ASSIGN = "assign"
    CALIBRATE = "calibrate"
    WATCH = "watch"
    REMOVE = "remove"
    ANNOUNCE = "announce"
    PHONES = "phones"
    LINKS = "links"
    RENEW = "renew"
    ADMIT = "admit"
    REFUSE = "refuse"


@commands.command("sliders")
def sliders(
    action: Annotated[
        Action,
        typer.Argument(
            metavar="[ACTION]",
            help="list the devices; assign each slider by moving it; calibrate their ends; watch live meters; "
            "remove the sliders of some seats; or announce a trial, to try the loudspeaker. For phones: "
            "phones gives them to some seats; links shows each seat's link; renew makes new links; "
            "admit and refuse answer a second phone on a seat.",
        ),
    ] = Action.LIST,
    seats: Annotated[str | None, typer.Option(metavar="1-6", help="The seats, such as 1-6 or 2,5.")] = None,
    single: Annotated[
        bool, typer.Option("--single", help="assign: one slider a seat, for a method with one scale.")
    ] = False,
    add: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KIND:DEVICE", help="assign: also open this, such as serial:COM1 or tone:Scarlett."
        ),
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(min=0, max=86400, help="watch: stop after so long.")
    ] = None,
    language: Annotated[str, typer.Option(help="announce, links: such as en or de.")] = "en",
    address: Annotated[
        str | None, typer.Option(metavar="ADDRESS:PORT", help="phones: where on this computer to listen.")
    ] = None,
    pdf: Annotated[Path | None, typer.Option(help="links: write the QR codes here, to print.")] = None,
    room_path: RoomOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find, assign, calibrate and watch the viewers' sliders."""
    if action in (Action.ASSIGN, Action.REMOVE, Action.PHONES, Action.ADMIT, Action.REFUSE) and seats is None:
        raise typer.BadParameter("say which seats, such as --seats 1-6.", param_hint="--seats")
    if as_json and action not in (Action.LIST, Action.WATCH, Action.LINKS):
        raise typer.BadParameter("it goes with list, watch and links only.", param_hint="--json")
    if (action == Action.PHONES) != (address is not None):
        raise typer.BadParameter("phones needs it, and nothing else takes it.", param_hint="--address")
    from midgrey.devices.assignment import names_of, unassign
    from midgrey.devices.rig import SliderRig
    from midgrey.room.settings import load_room, save_sliders
    from midgrey.tasks.room import sliders as tasks
    from midgrey.tasks.room.phones import use_phones

    room = (
        tasks.room_to_set_up(room_path) if action in (Action.ASSIGN, Action.PHONES) else load_room(room_path)
    )
    chosen = None if seats is None else tasks.parse_seats(seats)
    if action == Action.LIST:
        _list(room, as_json)
    elif action == Action.ANNOUNCE:
        tasks.say_sample(room.sound, language)
    elif action == Action.PHONES:
        phones.show_links(
            use_phones(room, address or "", chosen or [], room_path), None, False, pdf, language
        )
    elif action == Action.LINKS:
        phones.show_links(room, chosen, as_json, pdf, language)
    elif action == Action.RENEW:
        phones.renew_links(room, chosen)
    elif action in (Action.ADMIT, Action.REFUSE):
        phones.answer_second_phone(room, chosen, admit=action == Action.ADMIT)
    elif action == Action.REMOVE and room.phone_seats.keys() & set(chosen or ()):
        phones.remove_seats(room, chosen or [], room_path)
    else:
        extra = [tasks.named_device(text) for text in add or ()]
        with SliderRig(room, extra, look_around=action == Action.ASSIGN) as rig:
            if action == Action.ASSIGN:
                _assign(rig, room, chosen or [], "A" if single else "AB", room_path)
            elif action == Action.CALIBRATE:
                _calibrate(rig, tasks.seat_letters_of(rig, chosen), room_path)
            elif action == Action.WATCH:
                _watch(rig, tasks.seat_letters_of(rig, chosen), seconds, as_json)
            else:
                unassign(rig, seat_letters := tasks.seat_letters_of(rig, chosen))
                save_sliders(tasks.tables_of(rig), room_path)
                print(f"Removed {names_of(seat_letters)}.")


def _list(room: "Room", as_json: bool) -> None:
    from midgrey.tasks.room.sliders import list_devices

    devices, faults = list_devices(room)
    if as_json:
        print_json({"devices": [asdict(each) for each in devices], "faults": faults})
        return
    rows = [
        (
            each.kind,
            each.device,
            " ".join(each.scales),
            "found" if each.present else "NOT FOUND",
            each.description,
        )
        for each in devices
    ]
    if rows:
        print_table(("Kind", "Device", "Sliders", "State", ""), rows)
    else:
        print("No device was found.")
    for fault in faults.values():
        warn(fault)


def _assign(rig: "SliderRig", room: "Room", seats: list[int], letters: str, path: Path | None) -> None:
    from midgrey.room.settings import save_sliders
    from midgrey.tasks.room.sliders import begin_assignment, tables_of

    assignment = begin_assignment(rig, room, seats, letters)
    warned: set[str] = set()
    print("Each slider is stored as soon as it is found. Ctrl+C stops.")
    while assignment.wanted:
        assignment.look()  # so that a movement counts from the moment of asking
        print(assignment.request, flush=True)
        while not (result := assignment.look()):
            news = {assignment.hint, *(device.fault for device in rig.devices)} - {""}
            for message in news - warned:
                warn(message)
            warned = news
            time.sleep(_TICK)
        save_sliders(tables_of(rig), path)
        print(f"  {result}")
    print("Now run `midgrey sliders calibrate`.")


def _calibrate(rig: "SliderRig", seat_letters: list["SeatLetter"], path: Path | None) -> None:
    from midgrey.room.settings import save_sliders
    from midgrey.tasks.room.sliders import finish_calibration, tables_of

    if refusals := [
        device.refusal for seat_letter in seat_letters if (device := rig.places()[seat_letter][0]).refusal
    ]:
        raise MidgreyError(refusals[0])
    bottoms = _end(rig, seat_letters, "bottom (Bad)")
    news, fault = finish_calibration(rig, bottoms, _end(rig, seat_letters, "top (Excellent)"))
    if news:
        save_sliders(tables_of(rig), path)
        print(news)
    if fault:
        raise MidgreyError(fault)


def _end(rig: "SliderRig", seat_letters: list["SeatLetter"], end: str) -> dict["SeatLetter", float]:
    from midgrey.devices.assignment import names_of, read_end

    while True:
        print(f"Move {names_of(seat_letters)} to the very {end}, then press Enter.", flush=True)
        if not sys.stdin.readline():
            raise MidgreyError(
                "Calibration needs the Enter key, and nothing was changed. Run it in a terminal."
            )
        try:
            return read_end(rig, seat_letters)
        except MidgreyError as error:
            warn(str(error))


def _watch(rig: "SliderRig", seat_letters: list["SeatLetter"], seconds: float | None, as_json: bool) -> None:
    """Show the sliders' positions as they move.

    Outside a terminal, only the last state is printed.
    """
    from rich.live import Live
    from rich.text import Text

    if as_json or not sys.stdout.isatty():
        time.sleep(seconds or 0)
        rig.wait_for_readings()
        if as_json:
            print_json({f"{seat}{letter}": rig.positions()[seat, letter] for seat, letter in seat_letters})
        else:
            print(_meters(rig, seat_letters))
        return
    end = float("inf") if seconds is None else time.monotonic() + seconds
    with Live(auto_refresh=False) as live, suppress(KeyboardInterrupt):
        while time.monotonic() < end:
            live.update(Text(f"{_meters(rig, seat_letters)}\nCtrl+C stops."), refresh=True)
            time.sleep(_TICK)


def _meters(rig: "SliderRig", seat_letters: list["SeatLetter"]) -> str:
    lines, positions = [], rig.positions()
    for seat, letter in seat_letters:
        position = positions[seat, letter]
        bar = "#" * round((position or 0) * _METER / 100)
        lines.append(
            f"{seat:2}{letter} [{bar:{_METER}}] {'no reading' if position is None else f'{position:5.1f}'}"
        )
    return "\n".join([*lines, *(device.fault for device in rig.devices if device.fault)])
