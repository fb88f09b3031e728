"""Playing each clip's sound in step with its picture."""

import math
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from midgrey.room.settings import Room
from midgrey.sound.accompaniment import Accompaniment
from midgrey.sound.card_output import BLOCK_SECONDS, CardOutput
from midgrey.sound.samples import Samples
from midgrey.sound.speakers import speakers_for
from midgrey.sound.timetable import Timetable
from midgrey.sound.tracks import Track
from midgrey.sound.voice import Voice
from midgrey.study.logs import Shown
from midgrey.study.timeline import Segment

_SPARE_SECONDS = 0.02
_READ_AHEAD_SECONDS = 3


@dataclass(eq=False)
class _Booking:
    """A segment's sound, and its place in the timetable."""

    segment: Segment
    voice: Voice
    frame: int
    beyond: int
    zero: float
    """The timetable's seconds at the track's first sample."""
    rate: Fraction
    is_following: bool
    showing: object = None
    is_told: bool = False


class Soundtrack(Accompaniment):
    """Plays the sound of segments through the room's output, each timed to its first frame's flip."""

    def __init__(self, room: Room, tracks: Collection[Track], track_of: Callable[[Segment], Track]) -> None:
        self._room, self._track_of = room, track_of
        self._speakers = speakers = speakers_for(room.sound, tracks)
        self._playable = {track: track.at_rate(speakers.rate) for track in tracks}
        self.card = CardOutput(speakers, room.sound.buffer_ms / 1000, self._fill)
        self._offset = (room.sound.latency_ms - room.display.latency_ms) / 1000
        """Seconds by which sound must leave the computer before its picture does."""
        self._timetable = Timetable()
        self._bookings: tuple[_Booking, ...] = ()
        """Replaced and never changed, since other threads go through it."""
        self._cut: int | None = None
        self._is_stalled = False
        self._stopping = threading.Event()

    def start(self) -> None:
        self.card.open()
        threading.Thread(target=self._read_ahead, name="sound", daemon=True).start()

    def stop(self) -> None:
        self._stopping.set()
        self.card.close()

    def lead(self, rate: Fraction) -> int:
        """The frames of notice that sound needs, to start or to stop. It is the same for every clip."""
        return math.ceil((self.card.latency + max(0.0, self._offset) + BLOCK_SECONDS + _SPARE_SECONDS) * rate)

    def lead_in(
        self, segments: Sequence[Segment], rate: Fraction, following: Sequence[Segment] = ()
    ) -> Iterator[None]:
        while self._timetable.zero is None:
            yield
        if self._cut is not None and self._cut > self._timetable.frames:
            return
        self._cut, frame, clips = None, self._timetable.frames, []
        for index, segment in enumerate((*segments, *following)):
            if segment.clips:
                clips.append((segment, frame, index >= len(segments)))
            frame += segment.frames
        booked = {(id(each.segment), each.frame): each for each in self._bookings if each.beyond > each.frame}
        greys = 0
        if clips and (id(clips[0][0]), clips[0][1]) not in booked:
            greys = max(0, self._timetable.frames + self.lead(rate) - clips[0][1])
        for segment, frame, is_following in clips:
            if known := booked.get((id(segment), frame + greys)):
                known.is_following = is_following
            else:
                self._book(segment, frame + greys, rate, is_following)
        for _ in range(greys):
            yield

    def forget_following(self) -> None:
        if following := [each.frame for each in self._bookings if each.is_following]:
            self._end_at(min(following))

    def cuts(self, wanted: bool) -> bool:
        now = self._timetable.frames
        if self._cut is None and wanted:
            ahead = [each for each in self._bookings if each.beyond > max(now, each.frame)]
            horizon = now + self.lead(ahead[0].rate) if ahead else now
            in_the_card = [each for each in ahead if each.frame < horizon]
            if not in_the_card:
                self._cut = now
            elif in_the_card[-1].beyond > horizon:  # or else it ends sooner by itself
                self._cut = horizon
            if self._cut is not None:
                self._end_at(self._cut)
        if self._cut is None or now < self._cut:
            return False
        self._cut = None
        return True

    def fade_out(self) -> int:
        now = self._timetable.frames
        frames = next((self.lead(each.rate) for each in self._bookings if each.beyond > now), 0)
        self._end_at(now + frames)
        return frames

    def giving(self, segment: Segment | None, rate: Fraction, showing: object = None) -> None:
        now = self._timetable.frames
        due = next((each for each in self._bookings if each.frame <= now < each.beyond), None)
        if due and due.segment is not segment:
            self._end_at(now)
            due, self._cut = None, None
        if segment and segment.clips:  # one that comes with no notice is heard late, and says so
            (due or self._book(segment, now, rate, False)).showing = showing
        self._timetable.give(rate)
        self._is_stalled = self.card.has_stalled()

    def shown(self, shown: Shown) -> None:
        self._timetable.report(shown)

    def is_sounding(self) -> bool:
        return not all(map(self._is_heard, self._bookings))

    def take_faults(self) -> list[tuple[Any, str]]:
        faults, kept = [], []
        for each in self._bookings:
            is_heard = self._is_heard(each)
            fault = each.voice.fault or ("stopped" if self._is_stalled and not is_heard else "")
            if fault and each.showing is not None and not each.is_told:
                each.is_told = True
                faults.append((each.showing, fault))
            if not is_heard or each.beyond > self._timetable.frames:
                kept.append(each)
        self._bookings = tuple(kept)
        return faults

    def quiet_until(self) -> float:
        """When a clip's sound next leaves the card, which is past while it plays. Any thread may ask."""
        coming = (each for each in self._bookings if not each.voice.is_past())
        starts = (each.zero + each.voice.opening / self._speakers.rate for each in coming)
        return (self._timetable.zero or 0.0) - self._offset + min(starts, default=math.inf)

    def failure(self) -> str:
        # A vote on a clip that was heard whole may still be cast.
        return self.alarms()[0] if self._is_stalled and self.is_sounding() else ""

    def alarms(self) -> list[str]:
        if not self._is_stalled:
            return []
        return [
            f"{self._speakers.device.name}: the sound card has stopped, so the clips cannot be heard. Check it "
            "and its cable."
        ]

    def describe(self) -> dict[str, Any]:
        speakers = self._speakers
        return {
            "kind": "clips",
            "device": str(speakers.device),
            "sample_rate": speakers.rate,
            "outputs": [each + 1 for each in speakers.outputs],
            "card_latency_ms": round(1000 * self.card.latency, 1),
            "latency_ms": self._room.sound.latency_ms,
            "offset_ms": round(1000 * self._offset, 1),
            "resampled_from": sorted({track.rate for track in self._playable} - {speakers.rate}),
            "gains_db": {
                track.file.name: round(20 * math.log10(track.gain), 2)
                for track in self._playable
                if track.gain != 1
            },
        }

    def _book(self, segment: Segment, frame: int, rate: Fraction, is_following: bool) -> _Booking:
        track, table = self._playable[self._track_of(segment)], self._timetable
        voice = Voice.of_frames(track, segment.start, segment.frames, rate)
        zero = table.seconds + float((frame - table.frames) / rate) - voice.opening / track.rate
        booking = _Booking(segment, voice, frame, frame + segment.frames, zero, rate, is_following)
        self._bookings += (booking,)
        return booking

    def _end_at(self, frame: int) -> None:
        """Fade out with the frame before this one, or as soon after as the card allows."""
        for each in self._bookings:
            if each.beyond > frame:
                each.beyond = max(frame, each.frame)
                last = each.segment.start + each.beyond - each.frame
                each.voice.stop_at = each.voice.track.sample_at(float(last / each.rate))

    def _is_heard(self, booking: _Booking) -> bool:
        return booking.voice.is_past(round(self.card.latency * self._speakers.rate))

    def _fill(self, block: Samples, leaves: float, ran_dry: bool) -> None:
        if (zero := self._timetable.zero) is None:
            return
        for each in self._bookings:
            voice = each.voice
            if ran_dry and voice.position is not None and not voice.is_past(len(block)):
                voice.fault = voice.fault or "had a gap"
            try:
                samples = voice.render(
                    len(block), (leaves + self._offset - zero - each.zero) * voice.track.rate
                )
            except OSError:
                voice.fault, samples = "could not be read from the cache", None
            if samples is not None:
                self._speakers.add(block, samples)

    def _read_ahead(self) -> None:
        """Have the system hold what comes next in memory, so that the card's thread waits for no disk."""
        while not self._stopping.wait(0.25):
            for each in self._bookings:
                track, first = each.voice.track, each.voice.position or each.voice.opening
                with suppress(OSError):
                    track.read(first, first + _READ_AHEAD_SECONDS * track.rate)
