"""The viewing conditions, from what the presenter noted at the start of each run."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from midgrey.report.results.document import Table
from midgrey.report.results.tabulating import facts
from midgrey.report.screen_timing import screen_timing
from midgrey.room import monitor_checks
from midgrey.words import listed

Details = Mapping[str, Any]

_DISPLAY = {
    "output": "{}",
    "mode": "{}",
    "size": "{} pixels",
    "bits": "{} bits",
    "refresh_hz": "{:g} Hz",
    "latency_ms": "{:g} ms of delay allowed for",
}
_MEANINGS = {
    ("vertical_sync", True): "locked to the refresh",
    ("vertical_sync", False): "not locked to the refresh",
    ("levels", "expand"): "black at code 0",
    ("levels", "video"): "video levels unexpanded",
    ("range", "sdr"): "SDR",
    ("range", "pq"): "HDR in PQ",
    ("range", "hlg"): "HDR in HLG",
    ("scaling", "off"): "unscaled",
    ("scaling", "aspect"): "with the pixels' shape corrected",
    ("scaling", "fit"): "scaled to fit the screen",
}
_VERDICTS = {"passes": "passed", "fails": "failed", "incomplete": "incomplete"}


def conditions(name: str, runs: Sequence[Details]) -> Table:
    """The table of viewing conditions.

    Where runs differ, each value is given.
    """
    noted: dict[str, dict[str, None]] = {}
    for details in runs:
        for heading, value in _noted(details):
            noted.setdefault(heading, {})[value] = None
    return facts(f"The room: {name}", [(key, "; ".join(values) + ".") for key, values in noted.items()])


def showed_nothing(details: Details) -> bool:
    return bool(details.get("display", {}).get("output") == "none")


def _noted(details: Details) -> Iterator[tuple[str, str]]:
    if details.get("elsewhere"):
        yield "Display", "Played without Midgrey, which has no record of the display"
    elif showed_nothing(details):
        yield "Display", "None: no picture was shown"
    elif display := details.get("display"):
        parts = [words.format(display[key]) for key, words in _DISPLAY.items() if display.get(key)]
        parts += [words for (key, value), words in _MEANINGS.items() if display.get(key) == value]
        yield "Display", ", ".join(parts)
        if timing := screen_timing(display):
            yield "Timing", timing
        yield from (("Clips", picture) for picture in display.get("pictures", ()))
    for note in details.get("conformed", ()):
        yield f"Clips {note['done']}", f"{note['file']} (HRC {note['hrc']})"
    yield from (("Sound", _sound(each)) for each in details.get("sound", ()) if each.get("kind") == "clips")
    if picture := details.get("picture"):
        yield "Viewing distance", f"{picture['viewing_distance']:g} picture heights, by the study's settings"
        border = f", and a border of {picture['border']} pixels masked" if picture["border"] else ""
        display, grey = details.get("display", {}), f"Grey at 8-bit code {picture['grey']}"
        if "background_light" in display:
            grey = (
                f"Grey at {display['background_light']:g} cd/m², with text at up to {display['text_light']:g}"
            )
        yield "Surround", grey + border
    for monitor in details.get("monitors", ()):
        yield f"Monitor {monitor['monitor']}", _verification(monitor)
    if details.get("monitors") == []:
        yield "Monitors", "No verification on record"
    for slider in details.get("sliders", ()):
        kind = "on-screen scales" if slider["kind"] == "screen" else f"{slider['kind']} sliders"
        yield "Voting", f"By {kind}" + (f" ({slider.get('device')})" if slider.get("device") else "")
    if seats := details.get("paper_seats"):
        yield "Voting", f"On paper in seat {listed(seats, 24)}"
    if "tape" in details:
        yield "Voting", "By sliders, placed by the tape's time code"
    if "language" in details:
        yield "Language", details["language"]


def _sound(sound: Details) -> str:
    parts = [
        f"{sound['device']}, outputs {listed(sound['outputs'])}, at {sound['sample_rate']} Hz",
        f"{sound['card_latency_ms']:g} ms of the card's latency allowed for",
        f"an offset of {sound['offset_ms']:g} ms for the room (sound's delay less the monitor's)",
    ]
    if rates := sound["resampled_from"]:
        parts.append(f"tracks at {listed(rates)} Hz resampled")
    gains = sound["gains_db"].values()
    parts.append(
        f"levels changed by {min(gains):+.1f} to {max(gains):+.1f} dB" if gains else "levels unchanged"
    )
    return ", ".join(parts)


def _verification(monitor: Details) -> str:
    readings = monitor["readings"]
    checks = [
        f"{check.name}: {check.found}" + (f" (failed; the aim is {check.aim})" if not check.passed else "")
        for check in monitor_checks.checks(readings)
    ]
    verdict = f"Verified on {monitor['at'][:10]}: {_VERDICTS[monitor['verdict']]}"
    return ". ".join(filter(None, [readings.get("model"), verdict, *checks]))
