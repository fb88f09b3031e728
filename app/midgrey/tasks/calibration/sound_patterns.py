"""Test patterns that have sound: a line-up tone, a channel check, and a flash with a beep."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, cycle, islice, repeat

from midgrey.display.base import Card, Surround
from midgrey.sound import signals
from midgrey.sound.cards import SPEAKERS
from midgrey.sound.samples import Samples
from midgrey.sound.signals import Tone
from midgrey.video.formats import Frame, VideoFormat
from midgrey.video.packing import Planes, pack
from midgrey.video.patterns import PatternClip, pattern_clip

_LINE_UP_SECONDS = 60
_CHANNEL_SECONDS = 2
_FLASH_SECONDS = 0.04
_LFE_HERTZ = 60


@dataclass(frozen=True)
class SoundClip(PatternClip):
    """A pattern as a `Clip`, with its sound at `signals.RATE`."""

    stills: list[tuple[Planes, int]]
    """Each picture, and the frames that it lasts."""
    sound: Samples

    def planes(self, start: int = 0, stop: int | None = None) -> Iterator[Planes]:
        return islice(chain.from_iterable(repeat(*still) for still in self.stills), start, stop)

    def frames(self, start: int = 0, stop: int | None = None) -> Iterator[Frame]:
        packed = (repeat(pack(planes, self.format), frames) for planes, frames in self.stills)
        return islice(chain.from_iterable(packed), start, stop)


_Drawn = tuple[list[tuple[Planes, int]], list[Tone]]


@dataclass(frozen=True)
class SoundPattern:
    """A test pattern with sound: its name on a button, what it is for, and how to make it."""

    title: str
    purpose: str
    make: Callable[[VideoFormat], _Drawn]
    channels: int = 2


def sound_clip(name: str, format: VideoFormat, seconds: float | None = None) -> SoundClip:
    """One of `SOUND_PATTERNS`, going round for so many seconds, or else once."""
    pattern = SOUND_PATTERNS[name]
    stills, tones = pattern.make(format)
    one_round = sum(frames for _, frames in stills)
    length = left = one_round if seconds is None else max(1, round(seconds * format.rate))
    starts = [float(frame / format.rate) for frame in range(0, length, one_round)]
    tones = [replace(tone, start=start + tone.start) for start in starts for tone in tones]
    shown, rounds = [], cycle(stills)
    while left > 0:
        planes, frames = next(rounds)
        shown.append((planes, min(frames, left)))
        left -= frames
    return SoundClip(
        name, format, length, shown, signals.signal(tones, float(length / format.rate), pattern.channels)
    )


def _page(format: VideoFormat, heading: str) -> Planes:
    from midgrey.display.raster import Raster  # it loads Qt

    return Raster(format, Surround()).planes(Card(heading=heading))


def _line_up(format: VideoFormat) -> _Drawn:
    frames = round(_LINE_UP_SECONDS * format.rate)
    page = _page(format, f"1 kHz at {signals.LINE_UP_DBFS} dBFS")
    return [(page, frames)], [Tone((0, 1), 0, float(frames / format.rate))]


def _channels(count: int, format: VideoFormat) -> _Drawn:
    frames = round(_CHANNEL_SECONDS * format.rate)
    seconds, names = float(frames / format.rate), SPEAKERS[:count]
    tones = [
        Tone((index,), (index + 0.1) * seconds, 0.7 * seconds, _LFE_HERTZ if name == "LFE" else 1000)
        for index, name in enumerate(names)
    ]
    return [(_page(format, name), frames) for name in names], tones


def _flash_beep(format: VideoFormat) -> _Drawn:
    black, flash = (next(pattern_clip(name, format).planes()) for name in ("black", "level-176"))
    dark, lit = math.ceil(format.rate / 2), math.ceil(_FLASH_SECONDS * format.rate)
    beep = Tone((0, 1), float(dark / format.rate), float(lit / format.rate))
    return [(black, dark), (flash, lit), (black, max(1, round(format.rate) - dark - lit))], [beep]


SOUND_PATTERNS = {
    "line-up": SoundPattern("Line-up tone", "1 kHz at -18 dBFS on the left and the right", _line_up),
    "channels": SoundPattern(
        "Stereo channels", "A tone on the left and then the right", partial(_channels, 2)
    ),
    "channels-5.1": SoundPattern(
        "5.1 channels", "A tone on each of six loudspeakers in turn", partial(_channels, 6), channels=6
    ),
    "flash-beep": SoundPattern("Flash and beep", "Both at once, every second, for lip sync", _flash_beep),
}
