"""A DeckLink card as a `Display`, through pydecklink's scheduled playback."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from midgrey import clock
from midgrey.display.base import Card, Picture, Surround
from midgrey.display.ranges import describe_range, range_warnings
from midgrey.display.raster import Raster
from midgrey.display.sdi_modes import Mode, card_modes, choose_mode, open_card
from midgrey.errors import MidgreyError
from midgrey.room.settings import DisplaySettings
from midgrey.study.logs import Shown
from midgrey.video.formats import VideoFormat
from midgrey.video.packing import split

_LEAD_SECONDS = Fraction(1, 4)
"""How far ahead frames are scheduled: the stall that the picture survives, and the operator's wait."""
_MICROSECONDS = 1_000_000


class SdiDisplay:
    """A display that plays out through a DeckLink card."""

    def __init__(self, settings: DisplaySettings, surround: Surround) -> None:
        self._settings, self._surround = settings, surround
        self._decklink, self._card = open_card(settings.output or "sdi:0")
        self._scheduled = self._reported = self._late = self._dropped = 0
        self._origins: deque[float] = deque(maxlen=50)
        self._mode: Mode | None = None
        self._playing = False

    def prepare(self, formats: Sequence[VideoFormat]) -> list[str]:
        decklink, card = self._decklink, self._card
        with self._explained("is in use by another program, or refuses this mode. Close that program"):
            mode = choose_mode(card_modes(decklink, card), formats, self._settings)
            unnamed = "A clip is tagged as HDR, and the SDI signal is not. Set the monitor to match by hand."
            warnings = range_warnings(self._settings, formats, mode.format.pixels.depth, unnamed)
            signal = replace(mode.format, transfer=self._settings.hdr or mode.format.transfer)
            self._raster = Raster(signal, self._surround, self._settings)
            for format in formats:  # raises for what does not fit, and builds each converter
                self._raster.frame(Picture(split(np.zeros(format.frame_bytes, np.uint8), format), format))
            self._raster.frame(Card(caption="1A"))
            with suppress(RuntimeError):  # not every card has these settings
                card.set_config_flag(decklink.ConfigurationID.Config444SDIVideoOutput, False)
            with suppress(RuntimeError):
                links = decklink.ConfigurationID.ConfigSDIOutputLinkConfiguration
                card.set_config_int(links, decklink.LinkConfiguration.SingleLink.value)
            card.enable_video_output(mode.code)
            self._mode, format = mode, mode.format
            self._lead = max(4, round(_LEAD_SECONDS * format.rate))
            row_bytes = format.frame_bytes // format.height
            card.create_frame_pool(self._lead + 1, format.width, format.height, row_bytes, mode.pixel_code)
        return warnings + [
            f"A {each} clip is cut to 8 bits on the wire."
            for each in formats
            if each.pixels.depth > format.pixels.depth
        ]

    def show(self, content: Card | Picture, rate: Fraction) -> None:
        (rows,), rate = self._raster.frame(content), self._raster.format.rate
        with self._explained("stopped answering. Check its cable and its power, and resume the session"):
            frame = self._card.acquire_output_frame(2000)  # this wait is the pace
            frame.data[:] = rows.reshape(-1).view(np.uint8)
            self._card.schedule_output_frame(
                frame, self._scheduled * rate.denominator, rate.denominator, rate.numerator
            )
            self._scheduled += 1
            if self._scheduled == self._lead:
                self._card.start_scheduled_playback(0, rate.numerator)
                self._playing = True

    def reports(self) -> list[Shown]:
        if not self._playing:
            return []
        with self._explained("stopped answering. Check its cable and its power, and resume the session"):
            playhead, speed = self._card.scheduled_stream_time(_MICROSECONDS)
            # The card's crystal drifts against the computer's, so its zero is found anew from recent readings.
            if speed:  # until the card has started, its playhead stands at zero
                self._origins.append(clock.now() - playhead / _MICROSECONDS)
            status = self._card.output_status
        if not self._origins:
            return []
        origin, period = min(self._origins), 1 / self._raster.format.rate
        reports = []
        # The binding gives counts, not frames. Asked at every frame, they single one out, or else a few.
        for number in range(self._reported, status.completed + status.late + status.dropped):
            due = origin + float(number * period)
            if self._dropped < status.dropped:
                self._dropped += 1
                reports.append(Shown(due, due, "dropped"))
            elif self._late < status.late:
                self._late += 1
                reports.append(Shown(due, due + float(period), "late"))
            else:
                reports.append(Shown(due, due))
        self._reported += len(reports)
        return reports

    def now(self) -> float:
        return clock.now()

    def describe(self) -> dict[str, Any]:
        assert self._mode
        format = self._mode.format
        return {
            "output": f"{self._settings.output} {self._card.display_name}",
            "mode": f"{self._mode.name} {format.pixels.name}",
            "size": f"{format.width}x{format.height}",
            "bits": format.pixels.depth,
            **describe_range(self._settings),
            **self._settings.model_dump(include={"scaling", "latency_ms"}),
        }

    def close(self) -> None:
        if self._playing:
            with suppress(RuntimeError):
                self._card.stop_scheduled_playback()
        if self._mode:
            with suppress(RuntimeError):
                self._card.disable_video_output()

    @contextmanager
    def _explained(self, advice: str) -> Iterator[None]:
        try:
            yield
        except RuntimeError as error:
            raise MidgreyError(f"The SDI card {self._settings.output} {advice}. ({error})") from error
