"""The monitor report that the VQEG Phase I plan (4.1) asks of each lab, as a PDF."""

import re
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from midgrey.report.pdf import Box, Pages, Paper, Style, pdf_pages
from midgrey.room import monitor_checks
from midgrey.room.monitor_checks import Gamma
from midgrey.room.monitor_form import STEPS, Entry, Readings, Step, is_mandatory, written
from midgrey.room.monitors import Verification
from midgrey.video.colour import BLACK, WHITE
from midgrey.video.patterns import BURSTS_MHZ

_SDR_BASIS = "sections 4 and 4.1 of the VQEG Phase I subjective test plan"
_HDR_BASIS = "the reference viewing environment of ITU-R BT.2100"
_MARGIN = 18
_RED, _GREY, _RULE = "#b3261e", "#666666", "#cccccc"
_PLAIN, _STRONG, _FAULT, _FAINT = (
    Style(),
    Style(bold=True),
    Style(bold=True, colour=_RED),
    Style(colour=_GREY),
)

Cell = tuple[str, Style]


class _Flow:
    """Blocks that follow one another down the pages."""

    def __init__(self, pages: Pages, footer: str) -> None:
        self.pages, self._footer = pages, footer
        self.width = pages.width - 2 * _MARGIN
        self._top = pages.height

    def take(self, height: float, keep: float = 0) -> Box:
        """Reserve the next strip, on a new page unless `keep` more would fit under it."""
        if self._top + height + keep > self.pages.height - _MARGIN:
            self.pages.begin()
            footer = Box(_MARGIN, self.pages.height - _MARGIN + 3, self.width, 4)
            self.pages.label(footer, f"{self._footer}, page {self.pages.count}", Style(7, colour=_GREY))
            self._top = _MARGIN
        self._top += height
        return Box(_MARGIN, self._top - height, self.width, height)

    def heading(self, text: str, keep: float = 20) -> None:
        strip = self.take(12, keep)
        self.pages.label(strip._replace(top=strip.top + 4, height=8), text, Style(12, bold=True))

    def text(self, text: str, style: Style = _PLAIN) -> None:
        self.pages.paragraph(self.take(self.pages.height_of(text, self.width, style) + 1.5), text, style)

    def row(self, cells: Sequence[Cell], shares: Sequence[float]) -> None:
        widths = [self.width * share / sum(shares) for share in shares]
        sized = list(zip(cells, widths, strict=True))
        strip = self.take(1.6 + max(self.pages.height_of(t, width - 2, style) for (t, style), width in sized))
        left, bottom = strip.left, strip.top + strip.height
        for (text, style), width in sized:
            self.pages.paragraph(Box(left, strip.top + 0.8, width - 2, strip.height), text, style)
            left += width
        self.pages.line([(strip.left, bottom), (left, bottom)], 0.1, _RULE)


def write_report(
    path: Path, verification: Verification, heights: Sequence[float], paper: Paper = "a4"
) -> None:
    """Write the PDF report on one verification.

    `heights` are the viewing distances to give in centimetres.
    """
    readings = verification.readings
    with pdf_pages(path, f"Monitor report: {verification.monitor}", paper) as pages:
        flow = _Flow(pages, f"Verification {verification.id}")
        flow.text(f"Monitor report: {verification.monitor}", Style(18, bold=True))
        flow.text(
            f"Verification {verification.id} of {verification.at:%Y-%m-%d %H:%M}, "
            f"after {_HDR_BASIS if readings.get('hdr') else _SDR_BASIS}.",
            _FAINT,
        )
        _findings(flow, readings, heights)
        for step in STEPS:
            if step.applies(readings) and not any(entry.default for entry in step.entries):
                _readings(flow, step, readings)
        if chain := readings.get("chain"):
            _block_diagram(flow, str(chain))
        _frequency_response(flow, readings)


def _findings(flow: _Flow, readings: Readings, heights: Sequence[float]) -> None:
    verdict = monitor_checks.verdict(readings)
    flow.text(
        monitor_checks.VERDICTS[verdict], Style(11, True, colour="black" if verdict == "passes" else _RED)
    )
    if missing := monitor_checks.missing(readings):
        flow.text(f"Not taken: {'; '.join(missing)}.")
    for distance in heights:
        if centimetres := monitor_checks.viewing_distance(readings, distance):
            flow.text(f"Viewing distance at {distance:g} picture heights: {centimetres:.0f} cm")
    flow.heading("Checks")
    shares = (36, 32, 25, 7)
    flow.row([(heading, _STRONG) for heading in ("", "Found", "Aim", "")], shares)
    for check in monitor_checks.checks(readings):
        result = ("pass", _PLAIN) if check.passed else ("FAIL", _FAULT)
        flow.row([(check.name, _PLAIN), (check.found, _PLAIN), (check.aim, _PLAIN), result], shares)
    flow.take(2)
    limits = (
        "The plan sets the aims, and the limits on the inactive screen and the angle. The other limits are "
        "Midgrey's or the lab's. Colours are x, y; their distance from the aim is in CIE 1976 u′v′."
    )
    if readings.get("hdr"):
        limits = (
            "BT.2100 gives the peak, the black and a background of 5 cd/m². The tolerances are Midgrey's."
        )
    flow.text(limits, Style(8, colour=_GREY))
    if gamma := monitor_checks.fit_gamma(readings):
        _gamma(flow, gamma, monitor_checks.grey_luminances(readings))


def _gamma(flow: _Flow, gamma: Gamma, measured: dict[int, float]) -> None:
    flow.heading(f"Gamma {gamma.gamma:.2f}", keep=62)
    formula = f"{gamma.black:g} + {gamma.gain:.1f} × ((level − 16) ÷ 219) ^ {gamma.gamma:.2f}"
    flow.text(f"The squares are the readings in cd/m². The line is the fit, {formula}.")
    strip, pages = flow.take(54), flow.pages
    plot = Box(strip.left + 12, strip.top + 2, 100, 45)
    brightest = max(gamma.luminance(WHITE), *measured.values())

    def point(level: float, luminance: float) -> tuple[float, float]:
        across = (level - BLACK) / (WHITE - BLACK)
        return plot.left + across * plot.width, plot.top + (1 - luminance / brightest) * plot.height

    pages.line([point(BLACK, brightest), point(BLACK, 0), point(WHITE, 0)], colour=_GREY)
    pages.line([point(level, gamma.luminance(level)) for level in range(BLACK, WHITE + 1, 3)], 0.3, _GREY)
    for level, luminance in measured.items():
        x, y = point(level, luminance)
        pages.fill(Box(x - 0.7, y - 0.7, 1.4, 1.4), "black")
        pages.label(Box(x - 5, plot.top + plot.height + 1.5, 10, 4), str(level), Style(8, align="centre"))
    for luminance in (0, brightest / 2, brightest):
        box = Box(strip.left, point(BLACK, luminance)[1] - 2, 10, 4)
        pages.label(box, f"{luminance:.0f}", Style(8, align="right"))


def _readings(flow: _Flow, step: Step, readings: Readings) -> None:
    flow.heading(step.title)
    columns = [""]
    for name, together in groupby(step.entries, lambda entry: entry.row):
        entries = list(together)
        shares = (40, *[60 / len(entries)] * len(entries))
        if (these := [entry.column for entry in entries]) != columns and any(these):
            flow.row([(heading, _STRONG) for heading in ("", *these)], shares)
        columns = these
        flow.row([(name, _PLAIN), *(_cell(entry, readings) for entry in entries)], shares)


def _cell(entry: Entry, readings: Readings) -> Cell:
    if entry.key not in readings:
        return ("not taken", _FAULT) if is_mandatory(entry, readings) else ("–", _FAINT)
    value = readings[entry.key]
    if entry.choices:
        return (f"{written(value)} px, {540 / float(value):.0f} TVL at SD" if value else "none seen"), _PLAIN
    return " ".join(f"{written(value)} {entry.unit}".split()), _PLAIN


def _block_diagram(flow: _Flow, chain: str) -> None:
    devices = [device.strip() for device in re.split(r"-*>|→", chain) if device.strip()]
    flow.heading("Block diagram of the distribution")
    pitch, pages = flow.width / 4, flow.pages
    for first in range(0, len(devices), 4):
        strip = flow.take(15)
        for place, device in enumerate(devices[first : first + 4]):
            box = Box(strip.left + place * pitch, strip.top + 1, pitch - 8, 11)
            pages.frame(box, 0.3)
            pages.label(box._replace(left=box.left + 1, width=box.width - 2), device, Style(align="centre"))
            if first + place + 1 < len(devices):
                tip, y = box.left + pitch, box.top + box.height / 2
                pages.line([(tip - 8, y), (tip, y)], 0.3)
                pages.line([(tip - 2, y - 1), (tip, y), (tip - 2, y + 1)], 0.3)


def _frequency_response(flow: _Flow, readings: Readings) -> None:
    if response := monitor_checks.frequency_response(readings):
        flow.heading("Frequency response, in dB against 1 MHz")
        shares = [1] * (1 + len(BURSTS_MHZ))
        flow.row([("", _STRONG), *((f"{each:g} MHz", _STRONG) for each in BURSTS_MHZ)], shares)
        for channel, bursts in response.items():
            cells = [f"{bursts[each]:+z.2f}" if each in bursts else "–" for each in BURSTS_MHZ]
            flow.row([(text, _PLAIN) for text in (channel, *cells)], shares)
