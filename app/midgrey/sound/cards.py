"""Finding a sound card through PortAudio."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from midgrey.errors import MidgreyError

Direction = Literal["input", "output"]
SPEAKERS = ("Left", "Right", "Centre", "LFE", "Left surround", "Right surround")
"""In the order of a track's channels."""


@dataclass(frozen=True)
class SoundDevice:
    """A sound card's input or output, as PortAudio lists it."""

    index: int
    name: str
    host: str
    """The system's sound interface, such as ALSA or Windows WASAPI. One card may appear under several."""
    channels: int
    sample_rate: int

    def __str__(self) -> str:
        return f"{self.name}, {self.host}"


def portaudio() -> Any:
    """The sounddevice module. It lists the cards once, when it is first loaded."""
    try:
        import sounddevice
    except Exception as error:  # OSError without the library, and its own kind if that cannot start
        raise MidgreyError(
            f"Sound needs the PortAudio library, which could not be loaded ({error}). On Debian or Ubuntu, "
            "install libportaudio2; on Windows or macOS, install Midgrey again."
        ) from error
    return sounddevice


def sound_devices(direction: Direction) -> list[SoundDevice]:
    """The sound devices that have channels in this direction."""
    library = portaudio()
    return [
        SoundDevice(
            each["index"],
            each["name"],
            library.query_hostapis(each["hostapi"])["name"],
            each[f"max_{direction}_channels"],
            round(each["default_samplerate"]),
        )
        for each in library.query_devices()
        if each[f"max_{direction}_channels"]
    ]


def find_device(name: str | None, direction: Direction, channels: int = 1) -> SoundDevice:
    """The card of this name, or part of a name, with enough channels. No name gives the system's own."""
    devices = sound_devices(direction)
    wanted = (name or "").strip().casefold()
    usual = portaudio().default.device[direction]
    found = (
        [each for each in devices if wanted in (each.name.casefold(), str(each).casefold())]
        or [each for each in devices if wanted in str(each).casefold()]
        if wanted
        else [each for each in devices if each.index == usual]
    )
    if not found:
        lacking = f"no sound {direction} named {name!r}" if wanted else f"no default sound {direction}"
        fix = f"Name one of these in room.toml: {_listed(devices)}." if devices else "Plug a sound card in."
        raise MidgreyError(f"There is {lacking}. {fix}", "device")
    if len({each.name for each in found}) > 1:
        raise MidgreyError(
            f"{name!r} fits several sound {direction}s: {_listed(found)}. Name one in full.", "device"
        )
    widest = max(found, key=lambda each: each.channels)
    if widest.channels < channels:
        raise MidgreyError(
            f"{widest.name}: it has too few {direction} channels: {widest.channels}, where room.toml needs "
            f"{channels}. Use lower channels, or a card with more.",
            "channels",
        )
    return next(each for each in found if each.channels >= channels)


@contextmanager
def explained(device: SoundDevice) -> Iterator[None]:
    """Turn PortAudio's refusal to open or start a stream into advice."""
    try:
        yield
    except portaudio().PortAudioError as error:
        raise MidgreyError(
            f"{device.name}: the sound card refused ({error.args[0]}). Close other programs that use it, and "
            f"check its sample rate (it prefers {device.sample_rate} Hz) and its channels in room.toml."
        ) from error


def _listed(devices: list[SoundDevice]) -> str:
    return "; ".join(f'"{each}"' for each in devices)
