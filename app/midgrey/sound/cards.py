"""Finding a sound card through PortAudio."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Literal

from midgrey.com import join_apartment
from midgrey.errors import MidgreyError

Direction = Literal["input", "output"]
SPEAKERS = ("Left", "Right", "Centre", "LFE", "Left surround", "Right surround")
"""In the order of a track's channels."""
_MME_NAME_LENGTH = 31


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

    @property
    def is_wasapi(self) -> bool:
        return self.host.endswith("WASAPI")

    def channels_to_open(self, wanted: int) -> int:
        """WASAPI refuses or remixes a stream that has fewer channels than the card, so there it is all."""
        return self.channels if self.is_wasapi else min(wanted, self.channels)


def portaudio() -> Any:
    """The sounddevice module, ready for use on this thread. It lists the cards once, when first loaded."""
    join_apartment()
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
    listed = [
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
    return [replace(each, name=_whole_name(each, listed)) for each in listed]


def _whole_name(device: SoundDevice, listed: list[SoundDevice]) -> str:
    """MME cuts a name short. The rest is taken from another host's name for the card, if only one fits."""
    if device.host != "MME" or len(device.name) != _MME_NAME_LENGTH:
        return device.name
    others = (each.name for each in listed if each.host != "MME" and not _is_kernel_stream(each))
    whole = {name for name in others if name.startswith(device.name)}
    return whole.pop() if len(whole) == 1 else device.name


def _is_kernel_stream(device: SoundDevice) -> bool:
    return device.host.endswith("WDM-KS")


def _spellings(device: SoundDevice) -> list[str]:
    """The name with its host, and for MME also as PortAudio itself lists it."""
    cut = [f"{device.name[:_MME_NAME_LENGTH]}, MME"] if device.host == "MME" else []
    return [each.casefold() for each in (str(device), *cut)]


def find_device(name: str | None, direction: Direction, channels: int = 1) -> SoundDevice:
    """The card of this name, or part of a name, with enough channels. No name gives the system's own."""
    devices = sound_devices(direction)
    wanted = (name or "").strip().casefold()
    usual = portaudio().default.device[direction]
    found = (
        [each for each in devices if wanted in (each.name.casefold(), *_spellings(each))]
        or [each for each in devices if any(wanted in spelling for spelling in _spellings(each))]
        if wanted
        else [each for each in devices if each.index == usual]
    )
    if not found:
        lacking = f"no sound {direction} named {name!r}" if wanted else f"no default sound {direction}"
        fix = f"Name one of these in room.toml: {_listed(devices)}." if devices else "Plug a sound card in."
        raise MidgreyError(f"There is {lacking}. {fix}", "device")
    # WDM-KS lists each card once more, under its driver's name for it.
    usual_names = {each.name for each in found if not _is_kernel_stream(each)}
    found = [each for each in found if each.name in usual_names] or found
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
