"""Sliders whose positions are the amplitudes of tones on a sound card's inputs."""

import math
import threading
from collections import deque
from contextlib import ExitStack
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from midgrey import clock
from midgrey.devices.calibration import Calibration
from midgrey.devices.raw import Found, RawSlider
from midgrey.devices.tone.keeping import CAPTURES, Keeper
from midgrey.devices.tone.tie import PictureTie
from midgrey.devices.tone.tracks import ToneTracks, travels_of
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room, SliderSettings
from midgrey.sound.capture import Capture
from midgrey.sound.cards import SoundDevice, find_device, sound_devices
from midgrey.sound.pace import Ties
from midgrey.study.followers import Cue
from midgrey.study.logs import Reading, SeatLetter
from midgrey.tape.layout import Tape
from midgrey.tape.ltc_reader import Word
from midgrey.tape.sound_out import SoundOut
from midgrey.tape.takes import CodeFinder
from midgrey.tape.tones import UNCALIBRATED, ToneReader

_STEP = 0.08  # seconds between two looks at the sound
_PATIENCE = 0.7  # seconds by which the sound may be late before the card counts as lost
_GIVE_UP = 1.5  # seconds without sound, after which a session stops
_SETTLING = 0.6  # seconds of sound in which carriers and time code are found
_START = 5.0
_ALARM = 5.0  # seconds for which clipping or an overflow is reported


class ToneSlider(RawSlider):
    """Sliders that each set the level of a tone, heard through a sound card.

    With a study's `folder` it keeps its capture there. With none it serves meters and calibration.
    """

    def __init__(self, settings: SliderSettings, room: Room, folder: Path | None = None) -> None:
        super().__init__(settings, room, folder)
        self.lag = _PATIENCE + settings.latency_ms / 1000 + 0.1
        self.ties, self.seconds = Ties(), 0.0
        """How much of the capture has been decoded."""
        self._sound, self._folder = room.sound, folder
        self._tie = PictureTie()
        self._capture: Capture | None = None
        self._keeper: Keeper | None = None
        self._tracks: ToneTracks | None = None
        self._meters: dict[int, ToneReader] = {}
        self._raw: dict[int, float] = {}
        self._readings: deque[Reading] = deque()
        self._words: deque[Word] = deque(maxlen=10_000)
        self._notes: dict[str, float] = {}
        """Each passing fault, and when it was last seen."""
        self._fault, self._uncalibrated, self._heard = "", "", -math.inf
        self._overdue, self._decoded, self._handed_over = False, -math.inf, -math.inf
        self._opened = ExitStack()
        self._settled, self._stopping = threading.Event(), threading.Event()

    @staticmethod
    def find() -> list[Found]:
        return [
            Found("tone", str(each), description=f"{each.name}, a sound card", likely=False)
            for each in sound_devices("input")
        ]

    def usual(self, index: int) -> Calibration:
        return Calibration(UNCALIBRATED.bottom, UNCALIBRATED.top)

    def start(self) -> None:
        self.open()
        thread = threading.Thread(
            target=self._listen, args=[self._opened.pop_all()], name="tones", daemon=True
        )
        thread.start()
        self._opened.callback(thread.join, 3)  # a driver that hangs must not keep the session from ending
        if not self._settled.wait(_START):
            raise MidgreyError(
                f"{self.settings.label}: the sound card opened, but gives no sound. Check its driver."
            )

    def open(self) -> None:
        settings = self.settings
        code = settings.timecode_channel
        if code and code - 1 in settings.seat_letters:
            raise MidgreyError(
                f'{settings.label}: input {code} is given both a slider and the time code. Put "" in its place '
                "in `channels`.",
                "sliders.channels",
            )
        try:
            travels = travels_of(settings)
        except MidgreyError as error:
            if self._folder:
                raise
            travels, self._uncalibrated = dict.fromkeys(settings.seat_letters, UNCALIBRATED), str(error)
        device = find_device(
            settings.device, "input", max(max(settings.seat_letters, default=0) + 1, code or 0)
        )
        self._capture = capture = Capture(
            device, self._width(device), settings.sample_rate or device.sample_rate
        )
        self._finder = CodeFinder(capture.sample_rate, range(capture.channels), settings.seat_letters)
        self._tracks = ToneTracks(settings, travels, capture.sample_rate, self.ties)
        self._opened.callback(capture.close)
        capture.open()
        if self._folder:
            self._keeper = Keeper(self._folder, capture.sample_rate, capture.channels)
            self._opened.callback(self._keeper.close)
        else:
            self._start_meters(capture)
        self._heard = clock.now() + _START

    def cue(self, cue: Cue) -> None:
        if cue.trial_timeline and not (
            self._tie.tape and self._tie.tape.video_rate == cue.trial_timeline.rate
        ):
            self._tie.tape = Tape.at(cue.trial_timeline.rate)

    def tick(self, frame: int, time: float) -> None:
        self._tie.tick(frame, time)

    def stop(self) -> None:
        self._stopping.set()
        self._opened.close()

    def poll(self, now: float) -> list[Reading]:
        self._handed_over = self._decoded
        readings = [self._readings.popleft() for _ in range(len(self._readings))]
        if self._tracks and now - self._heard > _PATIENCE and not (self._fault or self._overdue):
            # The decoding thread is held up, perhaps by the disk, and an old position must not pass for a vote.
            self._overdue = True
            readings += [Reading(track.until, *track.seat_letter, None) for track in self._tracks]
        return readings

    def complete_until(self, now: float) -> float:
        return max(self._handed_over, now - self.lag)

    def words(self) -> list[Word]:
        """The time code heard since the last call. `ties` turns its seconds into the clock's."""
        return [self._words.popleft() for _ in range(len(self._words))]

    def raw(self) -> dict[int, float]:
        return {} if self._fault else self._raw

    def lost(self) -> frozenset[SeatLetter]:
        if self._uncalibrated:
            return self.scales
        return frozenset(track.seat_letter for track in self._tracks or () if track.position is None)

    def alarms(self) -> list[str]:
        if self._fault or self._tracks is None:
            return [self._fault] if self._fault else []
        alarms = [self._uncalibrated, self._keeper.fault if self._keeper else ""]
        for track in self._tracks:
            (seat, letter), channel = track.seat_letter, track.tone.channel
            if channel == self._finder.channel:
                alarms.append(
                    f"No signal from seat {seat}: input {channel + 1} carries time code, not slider {seat}{letter}. "
                    "The channels are swapped: stop, change the leads or room.toml, and start again."
                )
            elif track.position is None:
                alarms.append(
                    f"No signal from seat {seat}: slider {seat}{letter} has no tone on input {channel + 1}."
                )
        if self._tie.is_out_of_step:
            alarms.append(f"{self.settings.label}: its time code is not that of the picture, and is ignored.")
        alarms += [note for note, time in self._notes.copy().items() if clock.now() - time < _ALARM]
        return [alarm for alarm in alarms if alarm]

    def failure(self) -> str:
        return self._fault if clock.now() - self._heard > _GIVE_UP else ""

    def describe(self) -> dict[str, Any]:
        keys = self.settings.model_dump(mode="json", exclude_defaults=True)
        if self._capture:
            keys["sample_rate"] = self._capture.sample_rate
        return keys | ({"capture": f"{CAPTURES}/{self._keeper.path.name}"} if self._keeper else {})

    def look(self) -> None:
        """Decode what the card has sent."""
        assert self._capture is not None
        overflows = self._capture.overflows
        for block in self._capture.take():
            if self._overdue:
                self._lose("its sound came late.")
            self._hear(block, self._capture)
            self.seconds, self._fault = self._capture.seconds, ""
            self._heard = self.seconds + self._capture.pace.offset
        if self._capture.overflows > overflows:
            self._note("its input overflowed, as the computer was busy, and a moment of votes is missing.")
        if self._capture.seconds > _SETTLING:
            self._settled.set()
        if clock.now() - self._heard > _PATIENCE - _STEP:
            self._lose("the sound card has stopped. Plug it in again.")

    def _width(self, device: SoundDevice) -> int:
        """A sound server claims dozens of inputs, and mixes the real ones into however many are opened."""
        listed = max(len(self.settings.channels), self.settings.timecode_channel or 0, 2)
        is_server = device.host == "ALSA" and "hw:" not in device.name
        return min(listed, device.channels) if self._folder or is_server else device.channels

    def _start_meters(self, capture: Capture) -> None:
        """They know no calibration, which may be the very thing that is wrong. A session sends its own carrier."""
        for channel in range(capture.channels):
            self._meters[channel] = ToneReader(capture.sample_rate, carrier=self.settings.carrier_hz)
        if self._sound.carrier_channel:
            carrier = SoundOut(self._sound, Fraction(25))
            self._opened.callback(carrier.stop)
            carrier.start()

    def _listen(self, opened: ExitStack) -> None:
        with opened:
            try:
                while not self._stopping.wait(_STEP):
                    self.look()
                self.look()
                self._lose("it has been closed.")
            except Exception as error:  # whatever it was, no last position may be left standing
                self._lose(f"its sound can no longer be read ({error}). Check the card and the disk.")

    def _hear(self, block: NDArray[np.int16], capture: Capture) -> None:
        assert self._tracks is not None
        sound = block * np.float32(1 / 32768)
        words = self._finder.feed(sound)
        began = capture.seconds - len(block) / capture.sample_rate
        tie = self.ties.add(began, self._tie.offset(words, capture.pace.offset))
        clipped = [track.tone.clipped for track in self._tracks]
        self._readings.extend(self._tracks.feed(sound, self._finder.channel))
        self._decoded = min((track.until for track in self._tracks), default=math.inf)
        self._words.extend(words)
        for track, before in zip(self._tracks, clipped, strict=True):
            if track.tone.clipped > before:
                self._note(f"input {track.tone.channel + 1} is clipping. Turn it down, and calibrate again.")
        raw = dict(self._raw)
        for channel, meter in self._meters.items():
            if (amplitudes := meter.feed(sound[:, channel])[1]).size:
                raw[channel] = round(float(amplitudes.mean()), 5)
        codes = (self._finder.channel, (self.settings.timecode_channel or 0) - 1)
        self._raw = {
            channel: level for channel, level in raw.items() if level == level and channel not in codes
        }
        if self._keeper:
            self._keeper.keep(block, tie)

    def _note(self, fault: str) -> None:
        self._notes[f"{self.settings.label}: {fault}"] = clock.now()

    def _lose(self, fault: str) -> None:
        assert self._tracks is not None
        self._readings.extend(self._tracks.lose())
        self._overdue = False
        seats = sorted({seat for seat, _ in self.scales})
        noun = "seats" if len(seats) > 1 else "seat"
        whose = f"No signal from {noun} {', '.join(map(str, seats))}. " if seats else ""
        self._fault = f"{whose}{self.settings.label}: {fault}"
