"""What joysticks, MIDI faders and serial boxes share: a thread that reads, notices a loss and rejoins."""

import math
import threading
import time
from collections import deque
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, Protocol

from midgrey import clock
from midgrey.devices.calibration import calibration_of
from midgrey.devices.channel import Channel
from midgrey.devices.identity import Absent, Identity
from midgrey.devices.jitter import MOVING_GAP, SPIKE
from midgrey.devices.raw import RawSlider
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room, SliderSettings
from midgrey.study.logs import Reading, SeatLetter

_RETRY = 0.2
_REOPEN = 4.0
"""Seconds of silence after which a port is opened afresh: it may be a dead handle, or a box that has hung."""


class Link(Protocol):
    """One connection to a device, which lasts until it is unplugged."""

    def read(self) -> dict[int, float] | None:
        """The newest raw readings, without waiting; None with no sign of life; `OSError` once it is gone."""

    def close(self) -> None: ...


class Listener(RawSlider):
    """A device that is read on a thread of its own.

    It is read every 5 ms, however fast it sends, so that the picture's thread only collects.
    """

    streams = False
    """It sends all the time, so silence is a fault and a lone stray value is noise."""
    patience = 0.3
    """Seconds from the device's last sign of life until its loss is known."""
    boot = 0.0
    """Further seconds that it may take to send anything at all."""

    def __init__(self, settings: SliderSettings, room: Room, folder: Path | None = None) -> None:
        super().__init__(settings, room, folder)
        self.identity = Identity(settings, room)
        self._latency = settings.latency_ms / 1000
        self.lag = max(self.patience, SPIKE) + self._latency + 0.05
        self._channels = {
            index: Channel(
                *seat_letter,
                calibration_of(settings, index, self.usual(index)),
                settings.jitter,
                self.streams,
            )
            for index, seat_letter in settings.seat_letters.items()
        }
        self._link: Link | None = None
        self._raw: dict[int, float] = {}
        self._readings: deque[Reading] = deque()
        self._fault = ""
        self._alive = self._connected = self._expected = self._heard_until = self._polled_until = -math.inf
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._listen, name=f"{settings.kind} sliders", daemon=True)

    def connect(self) -> Link:
        """Find and open the device, or raise `MidgreyError`."""
        raise NotImplementedError

    def silence(self) -> str:
        """The cause and the fix, where a streaming device has given nothing that can be used."""
        return "it has fallen silent. Check its cable and its power."

    def is_movement(self, seconds_connected: float) -> bool:
        """Whether a channel's first value shows that a hand moved it."""
        return False

    def release(self) -> None:
        """Free what outlasts a connection."""

    def start(self) -> None:
        self.open()
        self._thread.start()

    def open(self) -> None:
        self._link = self.connect()
        self._connected = clock.now()
        self._expected = self._connected + self.boot

    def stop(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join(2)  # a driver that hangs must not keep the session from ending
        else:
            self._close()
            self.release()

    def poll(self, now: float) -> list[Reading]:
        # Read before the readings are, so that it never speaks for one that is still to come.
        self._polled_until = now - self._latency if self._fault else self._heard_until
        return [self._readings.popleft() for _ in range(len(self._readings))]

    def complete_until(self, now: float) -> float:
        """A device that has just shown life needs far less than `lag`."""
        return max(now - self.lag, self._polled_until)

    def raw(self) -> dict[int, float]:
        return self._raw

    def lost(self) -> frozenset[SeatLetter]:
        if self._fault:
            return self.scales
        return frozenset(each.seat_letter for each in self._channels.values() if each.out_of_range)

    def alarms(self) -> list[str]:
        if fault := self._fault:
            seats = sorted({seat for seat, _ in self.scales})
            whose = f"seat{'s' if len(seats) > 1 else ''} {', '.join(map(str, seats))}"
            return [f"No signal from {whose}. {fault}" if seats else fault]
        return [
            f"{self.settings.label}: slider {seat}{letter} reads far beyond the ends of its scale, and gives no "
            "votes. Check its wiring, and calibrate it."
            for seat, letter in sorted(self.lost())
        ]

    def describe(self) -> dict[str, Any]:
        calibration = {
            self.settings.channels[i]: asdict(each.calibration) for i, each in self._channels.items()
        }
        keys = self.settings.model_dump(mode="json", exclude_defaults=True)
        return keys | {"jitter": self.settings.jitter, "calibration": calibration}

    def look(self) -> None:
        """Take what the device has sent, or try to get it back."""
        try:
            if self._link is None:
                self.open()
            assert self._link is not None
            values = self._link.read()
        except Exception as error:
            # Drivers report an unplug in many ways, and none may leave a value standing.
            unplugged = (
                f"{self.settings.label}: it was unplugged. {self.identity.advice()}, and it will rejoin."
            )
            self._lose(
                str(error) if isinstance(error, MidgreyError) and not isinstance(error, Absent) else unplugged
            )
            self._close()
        else:
            self._hear(values, clock.now())

    def _listen(self) -> None:
        while not self._stopping.is_set():
            self.look()
            if self._link:
                time.sleep(MOVING_GAP)  # on Windows, waiting for an event is only good to 16 ms
            else:
                self._stopping.wait(_RETRY)
        self._close()
        self.release()

    def _hear(self, values: dict[int, float] | None, now: float) -> None:
        stamp = now - self._latency
        if values is not None:
            for index, channel in self._channels.items():
                if index in values:
                    by_hand = index not in self._raw and self.is_movement(now - self._connected)
                    channel.feed(stamp, values[index], by_hand)
            self._raw = self._raw | values  # a new object, since other threads hold the old one
            self._alive, self._expected, self._fault = now, now, ""
        elif self.streams and (quiet := now - self._expected) > self.patience:
            self._lose(f"{self.settings.label}: {self.silence()}")
            if quiet > self.patience + _REOPEN:
                self._close()
        for channel in self._channels.values():
            self._readings.extend(channel.take(stamp))
        self._heard_until = min(
            [self._alive - self._latency, *(each.held_since for each in self._channels.values())]
        )

    def _lose(self, fault: str) -> None:
        if not self._fault and self._alive > -math.inf:
            for channel in self._channels.values():
                channel.lose(self._alive - self._latency)
                self._readings.extend(channel.take(math.inf))
        self._raw, self._fault = {}, fault

    def _close(self) -> None:
        link, self._link = self._link, None
        if link:
            with suppress(Exception):  # a lost device may fail to close, and must still be able to rejoin
                link.close()
