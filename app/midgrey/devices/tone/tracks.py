"""From a block of sound to sliders' readings, for a live card and for a recording alike."""

import math
from collections.abc import Mapping

from midgrey.devices.jitter import JitterFilter
from midgrey.errors import MidgreyError
from midgrey.room.settings import SliderSettings
from midgrey.sound.pace import Ties
from midgrey.sound.samples import Samples
from midgrey.study.logs import Reading, SeatLetter
from midgrey.tape.survey import Tone
from midgrey.tape.tones import HOP, Travel, highest_carrier

_LEAST_CHANGE = 0.15  # points. Finer steps are noise, which would fill the record.


def travels_of(settings: SliderSettings) -> dict[int, Travel]:
    """The calibration that room.toml gives each slider. A tone has no usual ends to fall back on."""
    travels = {}
    for channel, (seat, letter) in settings.seat_letters.items():
        bottom, top = settings.ends(channel)
        if bottom is None or top is None or not (0 <= bottom <= 1.5 and 0 <= top <= 1.5):
            raise MidgreyError(
                f"{settings.label}: tone slider {seat}{letter} is not calibrated. Its bottom and top are "
                "amplitudes from 0 to 1: set them with `midgrey sliders calibrate`.",
                "sliders.top",
            )
        travels[channel] = Travel(bottom, top)
    return travels


class ToneTrack:
    """One slider's readings: none while it rests, and None once its tone is lost."""

    def __init__(self, tone: Tone, seat_letter: SeatLetter, jitter: float) -> None:
        self.tone, self.seat_letter = tone, seat_letter
        self.position: float | None = None
        self.until = -math.inf
        """The time up to which its position is known."""
        self._jitter = JitterFilter(jitter)

    def read(self, time: float, position: float | None) -> Reading | None:
        self.until = time = max(time, self.until)
        moved, last = self._jitter.moved(time, position), self.position
        if position is None or last is None:
            changed = position != last
        else:
            changed = (
                moved or abs(position - last) >= _LEAST_CHANGE or (position != last and position in (0, 100))
            )
        if not changed:
            return None
        self.position = position
        return Reading(time, *self.seat_letter, position, moved)


class ToneTracks(list[ToneTrack]):
    """The tracks of all the tone sliders of one device."""

    def __init__(
        self, settings: SliderSettings, travels: Mapping[int, Travel], sample_rate: int, ties: Ties
    ) -> None:
        if settings.carrier_hz and settings.carrier_hz >= highest_carrier(sample_rate):
            raise MidgreyError(
                f"{settings.label}: a carrier of {settings.carrier_hz:g} Hz is too high for {sample_rate:,} "
                "samples a second. Correct `carrier_hz` in room.toml, or take it out.",
                "sliders.carrier_hz",
            )
        super().__init__(
            ToneTrack(
                Tone(channel, sample_rate, travels[channel], settings.carrier_hz),
                seat_letter,
                settings.jitter,
            )
            for channel, seat_letter in settings.seat_letters.items()
        )
        self._ties = ties
        # A reading holds until the next, so it is dated half a step early to straddle its own instant.
        self._early = settings.latency_ms / 1000 + HOP / 2

    def feed(self, block: Samples, code_channel: int | None = None) -> list[Reading]:
        """Time code on a slider's input would pass for a tone, so that slider reads as lost."""
        readings = []
        for track in self:
            seconds, amplitudes = track.tone.feed(block)
            times, positions = (
                self._ties.clock(seconds) - self._early,
                track.tone.travel.positions(amplitudes),
            )
            is_code = track.tone.channel == code_channel
            for time, position in zip(times.tolist(), positions.round(2).tolist(), strict=True):
                if reading := track.read(time, None if is_code or math.isnan(position) else position):
                    readings.append(reading)
        return readings

    def lose(self) -> list[Reading]:
        """The sound has stopped coming."""
        return [reading for track in self if (reading := track.read(track.until + HOP, None))]
