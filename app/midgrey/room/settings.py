"""The keys of room.toml, which describes the lab and not the test."""

import os
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import tomlkit
from pydantic import AfterValidator, Field, model_validator
from tomlkit.items import AoT

from midgrey import limits
from midgrey.errors import MidgreyError
from midgrey.files import user_folder, write_text
from midgrey.room.phone_address import split_address
from midgrey.study import toml_files
from midgrey.study.editing import edited
from midgrey.study.logs import SeatLetter
from midgrey.study.toml_files import Table


def _matching(pattern: str, example: str) -> AfterValidator:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(f"Write it like {example}")
        return text

    return AfterValidator(check)


Seat = Annotated[int, Field(ge=1, le=limits.SEATS)]
Channel = Annotated[str, AfterValidator(str.upper), _matching(r"([1-9][0-9]?[AB])?", '"1A", "12B" or ""')]
Control = Annotated[
    str,
    _matching(
        r"(cc(1[01][0-9]|[1-9]?[0-9])|fine([12]?[0-9]|3[01])|bend)(@(1[0-6]|[1-9]))?",
        '"cc7", "fine7" (14 bits) or "bend", with "@2" after it for MIDI channel 2 alone',
    ),
]


class DisplaySettings(Table):
    """The [display] table of room.toml: where the picture goes, and how it is drawn."""

    output: Annotated[str, _matching(r"(screen|sdi):[0-9]{1,2}|none", "screen:1 or sdi:0")] | None = Field(
        None, description="Where the picture goes; the last screen where absent"
    )
    votes: Annotated[str, _matching(r"screen:[0-9]{1,2}", "screen:0")] | None = Field(
        None, description="Where on-screen scales appear; the picture's screen where absent"
    )
    renderer: Literal["auto", "opengl", "cpu"] = Field(
        "auto", description="What draws on a screen: the graphics card, the processor, or the better of them"
    )
    latency_ms: float = Field(0, ge=0, le=1000, description="The monitor's own delay")
    interlaced: Literal["fields", "woven"] = Field(
        "fields", description="How a screen shows interlaced clips"
    )
    scaling: Literal["off", "aspect", "fit"] = Field(
        "off", description="One to one, with the pixels' shape corrected, or also filling the screen"
    )
    levels: Literal["expand", "video"] = Field("expand", description="Black at code 0, or left at 16")
    range: Literal["sdr", "pq", "hlg"] | None = Field(
        None,
        description="What the monitor is set to. Where absent it is SDR, and an HDR clip only gets a warning",
    )
    background_light: float = Field(5, ge=0.01, le=100, description="HDR: the grey, in cd/m²")
    text_light: float = Field(
        50, ge=1, le=1000, description="HDR: the brightest of captions and scales, in cd/m²"
    )
    patch_light: float = Field(100, ge=1, le=10_000, description="HDR: the photodiode's patch, in cd/m²")
    hlg_peak: float = Field(1000, ge=100, le=10_000, description="HLG: the peak to which the monitor is set")
    photodiode: bool = Field(False, description="A corner patch that alternates with each frame of a clip")
    scale_dpi: float | None = Field(
        None,
        ge=20,
        le=1000,
        description="Pixels an inch on the scales' screen, if it reports its size wrongly",
    )
    sdi_mode: str | None = Field(None, description="Such as 1080i50; the clips' own where absent")
    sdi_pixels: Literal["uyvy422", "v210"] | None = Field(
        None, description="By the clips' depth where absent"
    )

    @property
    def hdr(self) -> Literal["pq", "hlg"] | None:
        """The monitor's range, where that is HDR."""
        return None if self.range == "sdr" else self.range

    @model_validator(mode="after")
    def _text_can_be_read(self) -> Self:
        if self.text_light < 2 * self.background_light:
            raise MidgreyError(
                "display.text_light: text could not be read. Give it at least twice the background's light.",
                "display.text_light",
            )
        return self


class SliderSettings(Table):
    """One [[sliders]] table of room.toml: a device, and the seat and calibration of its sliders."""

    kind: Literal["joystick", "midi", "serial", "tone", "screen", "phone"]
    device: str = ""
    channels: tuple[Channel, ...]
    """The seat and letter of each channel in turn; "" skips one."""
    bottom: float | tuple[float, ...] | None = None
    """The raw reading at Bad: one for the device, or one for each channel."""
    top: float | tuple[float, ...] | None = None
    latency_ms: float = Field(0, ge=0, le=1000)
    jitter: float = Field(2.0, ge=0, le=20)
    """Points by which a reading may wander without counting as a movement."""
    usb_id: str = ""
    """A serial box's vendor and product. With the next two keys, it finds the box under any port name."""
    serial_number: str = ""
    socket: str = ""
    """Where it is plugged in, which tells apart boards that are otherwise alike."""
    baud: int = Field(115200, ge=300, le=4_000_000)
    silence: float = Field(0.65, ge=0.1, le=5)
    """Seconds without a line after which a serial box counts as lost."""
    controls: tuple[Control, ...] = ()
    """The MIDI message of each channel in turn. Where absent: controllers from 0, or pitch bend from 1."""
    sample_rate: int | None = Field(None, ge=11025, le=192000)
    timecode_channel: int | None = Field(None, ge=1)
    """The sound card's input, from 1, that carries time code."""
    carrier_hz: float | None = Field(None, ge=100, le=20000)
    """The tone's pitch, which is found by itself where absent."""

    @property
    def seat_letters(self) -> dict[int, SeatLetter]:
        """The seat and letter of each channel in use, by the channel's index from 0."""
        return {index: (int(name[:-1]), name[-1]) for index, name in enumerate(self.channels) if name}

    @property
    def seats(self) -> list[int]:
        return sorted({seat for seat, _ in self.seat_letters.values()})

    @property
    def label(self) -> str:
        return self.device or f"The {self.kind} device"

    def ends(self, index: int) -> tuple[float | None, float | None]:
        """A channel's raw readings at Bad and at Excellent, as far as they are given."""
        bottom, top = (
            dict(enumerate(end)).get(index) if isinstance(end, tuple) else end
            for end in (self.bottom, self.top)
        )
        return bottom, top

    @model_validator(mode="after")
    def _each_channel_has_travel(self) -> Self:
        for key, values in (("bottom", self.bottom), ("top", self.top), ("controls", self.controls or None)):
            if isinstance(values, tuple) and len(values) != len(self.channels):
                raise MidgreyError(
                    f"sliders: {self.label} has {len(self.channels)} channels, but {key} lists "
                    f"{len(values)}. Give one for each channel.",
                    f"sliders.{key}",
                )
        for index, (seat, letter) in self.seat_letters.items():
            bottom, top = self.ends(index)
            if bottom is not None and bottom == top:
                raise MidgreyError(
                    f"sliders: slider {seat}{letter} has no travel: its bottom and top are both {bottom:g}. "
                    "Correct them, or take both out and run `midgrey sliders calibrate`.",
                    "sliders.top",
                )
        return self


class SoundSettings(Table):
    """The [sound] table of room.toml: the output for the clips' sound, announcements, time code and the carrier."""

    output: str | None = Field(None, description="The sound device; the system's own where absent")
    announce: bool = Field(False, description="Speak each trial's number, A and B")
    recordings: str | None = Field(None, description="A folder of the lab's own announcements")
    timecode_channel: int | None = Field(None, ge=1, description="The output, from 1, that sends time code")
    carrier_channel: int | None = Field(None, ge=1, description="The output, from 1, that sends the carrier")
    carrier_hz: float = Field(1000, ge=200, le=5000)
    latency_ms: float = Field(0, ge=-1000, le=1000, description="The output's delay beyond its driver's word")
    speakers: tuple[Annotated[int, Field(ge=1, le=256)], ...] = Field(
        (),
        description="The outputs, from 1, of the left and right loudspeakers, or of L, R, C, LFE, Ls and Rs",
    )
    buffer_ms: float = Field(100, ge=40, le=1000, description="How much of the clips' sound the card holds")

    @model_validator(mode="after")
    def _each_speaker_has_an_output(self) -> Self:
        own = set(self.speakers) - {self.timecode_channel, self.carrier_channel}
        if len(self.speakers) not in (0, 2, 6) or len(own) < len(self.speakers):
            raise MidgreyError(
                "sound.speakers: list two outputs or six, all different, and none that sends time code or "
                "the carrier.",
                "sound.speakers",
            )
        return self


class Room(Table):
    """All the settings of room.toml: a lab's display, voting devices and sound."""

    paper: tuple[Seat, ...] = Field((), description="The seats that vote in booklets")
    display: DisplaySettings = DisplaySettings()
    sliders: tuple[SliderSettings, ...] = ()
    sound: SoundSettings = SoundSettings()

    @property
    def phone_seats(self) -> dict[int, str]:
        """The seats that vote on phones, each with the address that its phone goes to."""
        return {seat: each.device for each in self.sliders if each.kind == "phone" for seat in each.seats}

    @model_validator(mode="after")
    def _phones_have_an_address_and_whole_seats(self) -> Self:
        for phones in (each for each in self.sliders if each.kind == "phone"):
            split_address(phones.device)
            others = {seat for each in self.sliders if each is not phones for seat in each.seats}
            if shared := others.intersection(phones.seats):
                raise MidgreyError(
                    f"sliders: seat {min(shared)} has a phone and another device. Take one off.", "sliders"
                )
        return self

    @model_validator(mode="after")
    def _each_seat_letter_has_one_slider(self) -> Self:
        seat_letters = Counter(
            seat_letter for device in self.sliders for seat_letter in device.seat_letters.values()
        )
        for (seat, letter), count in seat_letters.items():
            if count > 1:
                raise MidgreyError(
                    f"sliders: two sliders are on scale {seat}{letter}. Take one off.", "sliders"
                )
            if seat > limits.SEATS:
                raise MidgreyError(
                    f"sliders: there is no seat {seat}. The last is {limits.SEATS}.", "sliders"
                )
            if seat in self.paper:
                raise MidgreyError(f"paper: seat {seat} has a slider too. Choose one of the two.", "paper")
        return self

    @model_validator(mode="after")
    def _each_port_has_one_table(self) -> Self:
        ports = Counter(
            each.device for each in self.sliders if each.kind in ("serial", "phone") and not each.usb_id
        )
        if twice := [port for port, count in ports.items() if count > 1]:
            raise MidgreyError(
                f"sliders: {twice[0]} has two tables. List all its channels in one.", "sliders"
            )
        return self


def default_room_path() -> Path:
    """The path of this user's own room.toml."""
    return user_folder("config") / "room.toml"


def load_room(path: Path | None = None) -> Room:
    """Read the room from a file, or else from the user's own room.toml, which need not exist."""
    if path is None and not default_room_path().exists():
        return Room()
    path = path or default_room_path()
    room = toml_files.validate(Room, toml_files.parse(toml_files.read_text(path), path), path)
    return _with_whole_paths(room, path)


def save_room(changes: Mapping[str, Any], path: Path | None = None) -> Room:
    """Set dotted keys, keeping the file's comments. Changes that are not valid are not written."""
    return _rewrite(path, lambda text: edited(text, changes))


def save_sliders(devices: Sequence[SliderSettings], path: Path | None = None) -> Room:
    """Make these the [[sliders]] tables, less any with no slider. A device that stays keeps its comments."""

    def edit(text: str) -> str:
        document = tomlkit.parse(text)
        if not isinstance(document.get("sliders"), AoT):
            document.pop("sliders", None)
            document["sliders"] = tomlkit.aot()
        tables: Any = document["sliders"]
        unwritten = [device for device in devices if device.seat_letters]
        for index in reversed(range(len(tables))):
            name = (tables[index].get("kind"), tables[index].get("device", ""))
            if same := [device for device in unwritten if (device.kind, device.device) == name]:
                _update(tables[index], same[-1])
                unwritten.remove(same[-1])
            else:
                del tables[index]
        for device in unwritten:
            tables.append(tomlkit.table())
            _update(tables[-1], device)
        if not tables:
            del document["sliders"]
        return tomlkit.dumps(document)

    return _rewrite(path, edit)


def _update(table: Any, device: SliderSettings) -> None:
    needed = device.model_dump(exclude_defaults=True)
    for key, value in device.model_dump(mode="json").items():
        if key not in needed and table.get(key, value) != value:
            del table[key]
        elif key in needed and table.get(key) != value:
            table[key] = _plain(value)


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(each) for each in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _rewrite(path: Path | None, edit: Callable[[str], str]) -> Room:
    path = path or default_room_path()
    before = toml_files.read_text(path) if path.exists() else ""
    toml_files.parse(before, path)
    text = edit(before)
    room = toml_files.validate(Room, toml_files.parse(text, path), path)
    write_text(path, text)
    return _with_whole_paths(room, path)


def _with_whole_paths(room: Room, path: Path) -> Room:
    """A folder named in room.toml is counted from the file, wherever Midgrey was started."""
    if not room.sound.recordings:
        return room
    folder = path.absolute().parent / os.path.expanduser(room.sound.recordings)  # noqa: PTH111 (never raises)
    return room.model_copy(update={"sound": room.sound.model_copy(update={"recordings": str(folder)})})
