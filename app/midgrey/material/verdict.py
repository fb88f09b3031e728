"""A pair's findings beside a test plan's limits: RRNR-TV 3.2.5, or VQEG Phase I, Annex 3."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from midgrey.material.findings import Alignment, PlaneFindings
from midgrey.video.colour import BLACK, NEUTRAL, WHITE

Outcome = Literal["pass", "fail", "unknown"]
Limits = Mapping[str, float | None]
"""By the keys of study.toml's [alignment]."""

_USUAL_CHROMA = 32  # codes from neutral, at which a chroma gain is judged


@dataclass(frozen=True)
class Check:
    """One measured value beside the test plan's limit for it."""

    name: str
    label: str
    value: float | None
    """Rounded to what the measurement is good for, and judged so."""
    unit: str
    limit: float | None

    @property
    def outcome(self) -> Outcome | None:
        """None where the plan sets no limit."""
        if self.limit is None:
            return None
        return "unknown" if self.value is None else "pass" if abs(self.value) <= self.limit else "fail"

    @property
    def row(self) -> tuple[str, str, str, str]:
        """The label, the value, the limit and the outcome, in words."""
        label = f"{self.label} ({self.unit})" if self.unit else self.label
        value, limit = (
            absent if number is None else f"{number:zg}" if self.unit else "yes" if number else "no"
            for number, absent in ((self.value, "not measurable"), (self.limit, "none"))
        )
        return label, value, limit, self.outcome or ""


@dataclass(frozen=True)
class Verdict:
    """Whether a pair meets a test plan's limits, with each check that decided it."""

    checks: tuple[Check, ...]
    ambiguous: bool

    @property
    def outcome(self) -> Outcome:
        if self.ambiguous:
            return "unknown"
        outcomes = {check.outcome for check in self.checks}
        return "fail" if "fail" in outcomes else "unknown" if "unknown" in outcomes else "pass"

    @property
    def reasons(self) -> list[str]:
        """Why it is no pass."""
        rows = (check.row for check in self.checks if check.outcome in ("fail", "unknown"))
        doubt = ["The delay cannot be told from the shift"] if self.ambiguous else []
        return doubt + [f"{label}: {value}, limit {limit}" for label, value, limit, _ in rows]


def judge(found: Alignment, limits: Limits) -> Verdict:
    """Compare a pair's measured differences with a test plan's limits."""
    timing, (luma, *chroma), crop = found.timing, found.planes, found.crop
    slips = sum(slip.frames for slip in (*timing.dropped, *timing.repeated)) if timing.delays else None
    swapped = timing.swapped_fields if timing.swapped_fields or len(timing.delays or ()) == 2 else None
    against_luma = (
        None if own is None or of_luma is None else own * factor - of_luma
        for plane in chroma
        for own, of_luma, factor in zip(_shift(plane), _shift(luma), found.subsampling, strict=True)
    )
    chroma_errors = (
        _level_error(found, plane, NEUTRAL + side * _USUAL_CHROMA, 224)
        for plane in chroma
        for side in (-1, 1)
    )
    needed = [
        ("delay", "Delay", timing.worst, "frames"),
        ("dropped_frames", "Dropped or repeated", slips, "frames"),
        ("shift_x", "Horizontal shift", luma.shift_x, "pixels"),
        ("shift_y", "Vertical shift", luma.shift_y, "lines"),
        ("peak_level", "Peak level", _level_error(found, luma, WHITE, WHITE - BLACK), "%"),
        ("black_level", "Black level", _level_error(found, luma, BLACK, WHITE - BLACK), "%"),
        ("crop_x", "Horizontal cropping", crop.left + crop.right, "pixels"),
        ("crop_y", "Vertical cropping", crop.top + crop.bottom, "lines"),
    ]
    # A clip with no colour, or with one field, is not in doubt for lack of these.
    where_measured = [
        ("swapped_fields", "Swapped fields", swapped, ""),
        ("chroma_shift", "Chroma against luma", _largest(against_luma), "pixels"),
        ("chroma_level", "Chroma level", _largest(chroma_errors), "%"),
        ("drift", "Shift, end against start", _largest(found.drift or ()), "pixels"),
        ("stretch", "Rescaling", _largest(found.stretch), "pixels"),
    ]
    limits = {**limits, "swapped_fields": 0}
    checks = (
        Check(name, label, None if value is None else round(value, 1), unit, limits.get(name))
        for name, label, value, unit in (*needed, *(each for each in where_measured if each[2] is not None))
    )
    return Verdict(tuple(checks), found.ambiguous)


def _shift(plane: PlaneFindings) -> tuple[float | None, float | None]:
    return plane.shift_x, plane.shift_y


def _level_error(found: Alignment, plane: PlaneFindings, code: int, span: int) -> float:
    """By how much of the plane's range, in per cent, an 8-bit code comes out changed."""
    gain = 1 if plane.gain is None else plane.gain
    return 100 * ((gain - 1) * code + plane.offset / found.code_step) / span


def _largest(values: Iterable[float | None]) -> float | None:
    return max((value for value in values if value is not None), key=abs, default=None)
