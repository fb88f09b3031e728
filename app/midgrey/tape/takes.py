"""Frames of time code joined into takes: stretches in which a tape ran on unbroken."""

from array import array
from collections.abc import Collection, Iterable

import numpy as np

from midgrey.sound.samples import Samples
from midgrey.tape.ltc import RATES, CodeRate
from midgrey.tape.ltc_reader import LtcReader, Word

LONGEST_GAP = 5.0
"""Seconds without time code that are bridged, if it comes back where it should be by then."""
LONGEST_SLIP = 0.2
"""Seconds by which time code may step out of line within one take, as when a player stumbles."""

_PROOF = 3  # frames in a row: one alone may be misread, or be no time code at all
_LEAK = 0.005  # of full scale: fainter spikes on a slider's input have only leaked in
_ANCHOR_FRAMES = 30  # a steady tape's times are kept this far apart, and interpolated


class Take:
    """One unbroken run of time code in a capture.

    Its frames are counted on past midnight. Times are seconds of the capture.
    """

    def __init__(self, word: Word) -> None:
        self.mark, self.backwards = word.mark, word.backwards
        self.count = 1
        """The frames that were read."""
        self.gaps: list[tuple[int, int]] = []
        """The first frame of each bridged gap, and how many it lacks."""
        self.slips: list[tuple[int, float]] = []
        """Each frame that came out of step, and by how many seconds it was late."""
        self._kind = word[3:]
        self._rates = [each for each in RATES.values() if (each.base, each.drop) == (word.base, word.drop)]
        self._day = self._rates[0].day
        self._frames, self._times = array("q", [word.frame]), array("d", [word.time])
        self._steady_frames, self._steady_seconds = 1e-3, 1e-3 * word.length
        self._passing = False  # the last anchor marks no gap or slip, and may be moved on

    @property
    def first(self) -> int:
        return self._frames[0]

    @property
    def last(self) -> int:
        return self._frames[-1]

    @property
    def began(self) -> float:
        return self._times[0]

    @property
    def ended(self) -> float:
        return self._times[-1] + self._period

    @property
    def rate(self) -> CodeRate:
        """The rate nearest to its speed by the sound card's clock."""
        return min(self._rates, key=lambda each: abs(1 / self._period - each.rate))

    @property
    def _period(self) -> float:
        return self._steady_seconds / self._steady_frames

    def times_of(self, frames: Samples, before: float = 0.0, after: float = 0.0) -> Samples:
        """When the tape passed these places, or NaN if that was over `before` or `after` seconds outside the take."""
        if self.backwards:
            return np.full(frames.shape, np.nan)
        period = self._period
        start, stop = self.first - before / period, self.last + 1 + after / period
        times: Samples = np.interp(
            (frames - start) % self._day + start,
            np.concatenate([[start - 1], self._frames, [stop]]),
            np.concatenate([[self.began - before - period], self._times, [self.ended + after]]),
            right=np.nan,
        )
        return times

    def has_slipped_back(self, word: Word) -> bool:
        """Whether the word only repeats one of the last few, so that the take may yet go on."""
        behind = (self.last - word.frame) % self._day * self._period
        return word[3:] == self._kind and behind + word.time - self._times[-1] <= LONGEST_SLIP

    def extend(self, word: Word, slip: float = 0.0) -> bool:
        """Take the word if it is in step to half a frame, or to `slip` seconds."""
        elapsed = word.time - self._times[-1]
        if word[3:] != self._kind or elapsed > LONGEST_GAP + 2 * word.length:
            return False
        direction = -1 if self.backwards else 1
        steps = direction * ((word.frame - self._frames[-1] + self._day // 2) % self._day - self._day // 2)
        late = elapsed - steps * self._period
        in_step = abs(late) < word.length / 2
        if steps < 1 or not (in_step or abs(late) <= slip):
            return False
        frame, steady = self._frames[-1] + direction * steps, in_step and steps == 1
        if steady:
            self._steady_frames += 1
            self._steady_seconds += elapsed
        elif in_step:
            self.gaps.append((frame - direction * (steps - 1), steps - 1))
        else:
            self.slips.append((frame, late))
        if steady and self._passing and abs(frame - self._frames[-2]) <= _ANCHOR_FRAMES:
            self._frames.pop()
            self._times.pop()
        self._frames.append(frame)
        self._times.append(word.time)
        self._passing = steady
        self.count += 1
        return True


class Takes(list[Take]):
    """The takes of one channel, oldest first."""

    def __init__(self) -> None:
        super().__init__()
        self._strays: list[Word] = []

    def feed(self, words: Iterable[Word]) -> None:
        for word in words:
            if self and self[-1].extend(word):
                self._strays.clear()
            else:
                self._strays = [*self._strays[1 - _PROOF :], word]
                self._weigh(self._strays)

    def _weigh(self, strays: list[Word]) -> None:
        """Words that do not fit the take, but follow one another, are a slip or else the start of a new one."""
        new = Take(strays[0])
        if len(strays) < _PROOF or not all(map(new.extend, strays[1:])) or new.gaps:
            return
        if self and self[-1].has_slipped_back(strays[0]):
            return
        if self and self[-1].extend(strays[0], LONGEST_SLIP):
            for word in strays[1:]:
                self[-1].extend(word)
        else:
            self.append(new)
        strays.clear()


class CodeFinder:
    """Reads the time code of whichever channel turns out to carry it."""

    def __init__(self, sample_rate: int, channels: Iterable[int], sliders: Collection[int] = ()) -> None:
        """`sliders` are the channels that should hold tones, where a faint leak must not pass for time code."""
        self.channel: int | None = None
        self.takes = Takes()
        self._candidates = {
            channel: (LtcReader(sample_rate, _LEAK if channel in sliders else 0.0), Takes())
            for channel in channels
        }

    def feed(self, block: Samples) -> list[Word]:
        """The new words, once the channel is known. A block has a column a channel."""
        words = {}
        for channel, (reader, takes) in self._candidates.items():
            words[channel] = reader.feed(block[:, channel])
            takes.feed(words[channel])
        if self.channel is None:
            found = [channel for channel, (_, takes) in self._candidates.items() if takes]
            if not found:
                return []
            # Time code leaks into its neighbours, and can be read there too.
            frames = {word.frame for channel in found for word in words[channel]}
            alike = [channel for channel in words if any(word.frame in frames for word in words[channel])]
            loudest = max(found + alike, key=lambda channel: float(np.std(block[:, channel])))
            if not frames or (loudest not in found and len(frames) <= _PROOF):
                return []  # the leak was proved sooner than its source, so wait for that
            self.channel = max(found, key=lambda channel: float(np.std(block[:, channel])))
            self._candidates = {self.channel: self._candidates[self.channel]}
            self.takes = self._candidates[self.channel][1]
        return words[self.channel]
