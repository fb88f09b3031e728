"""Which MIDI messages belong to which slider.

A control is "cc7" (controller 7, from 0 to 127), "fine7" (controllers 7 and 39 as one number of 14 bits) or
"bend" (pitch bend, from 0 to 16383). "@2" after it takes MIDI channel 2 only.
"""

from collections import Counter
from collections.abc import Sequence

from midgrey.devices.calibration import Calibration
from midgrey.room.settings import SliderSettings

_CONTROL_CHANGE, _PITCH_BEND = 0xB0, 0xE0
_LOW_HALF = 32
_MODE_MESSAGES = 120
_COARSE, _FINE = Calibration(0, 127), Calibration(0, 16383)
_PAIRS_TO_BE_SURE = 2


class Controls:
    """Turns messages into raw values by channel. A control that room.toml lacks gets the next free channel."""

    def __init__(self, settings: SliderSettings) -> None:
        self.names = list(settings.controls) or [
            f"{'fine' if i < _LOW_HALF and _is_fine(settings, i) else 'cc'}{i}"
            for i in range(len(settings.channels))
        ]
        self._given, self._assigned = len(self.names), set(settings.seat_letters)
        self._indices = {name: index for index, name in enumerate(self.names)}
        # In their mode for audio workstations, the same faders send pitch bend, each on its own MIDI channel.
        self._bends = {} if settings.controls else {f"bend@{i + 1}": i for i in range(len(self.names))}
        self._high: dict[str, int] = {}
        self._pairs: Counter[str] = Counter()
        self._previous: list[int] = []

    def usual(self, index: int) -> Calibration:
        return _COARSE if self.names[index].startswith("cc") else _FINE

    def forget_values(self) -> None:
        self._high.clear()

    def feed(self, message: Sequence[int]) -> dict[int, float]:
        previous, self._previous = self._previous, list(message[:2])
        if len(message) != 3:
            return {}
        status, number, value = message
        kind, channel = status & 0xF0, f"@{(status & 0x0F) + 1}"
        if kind == _PITCH_BEND:
            if (index := self._bends.get(f"bend{channel}")) is not None:
                if index not in self._assigned:
                    self.names[index] = f"bend{channel}"  # for assignment to write down
                return {index: (value << 7 | number) * self.usual(index).top / _FINE.top}
            return {self._index(f"bend{channel}"): value << 7 | number}
        if kind != _CONTROL_CHANGE or number >= _MODE_MESSAGES:
            return {}
        name, fine = f"cc{number}{channel}", f"fine{number % _LOW_HALF}{channel}"
        if number < _LOW_HALF:
            self._high[fine] = value << 7
            if (index := self._known(fine)) is not None:
                return {index: value << 7}  # a new high half clears the low one
        elif number < 2 * _LOW_HALF and fine in self._high:
            if previous == [status, number - _LOW_HALF]:
                self._note_pair(f"cc{number - _LOW_HALF}{channel}", fine)
            if (index := self._known(fine)) is not None:
                return {index: self._high[fine] | value}
            if previous == [status, number - _LOW_HALF] and self._known(name) is None:
                return {}
        return {self._index(name): value}

    def _note_pair(self, coarse: str, fine: str) -> None:
        """A low half right after its high half shows a fader of 14 bits, and not a button on that number."""
        self._pairs[fine] += 1
        index = self._indices.get(coarse)
        if self._pairs[fine] == _PAIRS_TO_BE_SURE and index is not None and index >= self._given:
            self._index(fine)

    def _known(self, name: str) -> int | None:
        return self._indices.get(name, self._indices.get(name.partition("@")[0]))

    def _index(self, name: str) -> int:
        index = self._known(name)
        if index is None:
            self.names.append(name)
            index = self._indices[name] = len(self.names) - 1
        return index


def _is_fine(settings: SliderSettings, index: int) -> bool:
    return any(end is not None and end > _COARSE.top for end in settings.ends(index))
