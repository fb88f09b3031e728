"""The statistics of a clip: their names, and what is kept of them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

from midgrey.errors import MidgreyError, suggestion

SINCE_2022 = ("si_2022", "ti_2022")
"""In a written table these come last, so that the other columns keep their places."""
GROUPS = (
    "si", "ti", *SINCE_2022, "ac_energy", "spectral_entropy", "motion", "prediction_error", "criticality", "cuts",
)  # fmt: skip
SEARCH = (16, 8)
"""How far motion is sought, in pixels and in lines of a field."""

_FORMS = {"field": "field DCT", "frame": "frame DCT", "fd": "field DCT-FD", "mcfd": "field DCT-MCFD"}


@dataclass(frozen=True)
class Quantity:
    """The definition of one statistic: its label, its group and its unit."""

    label: str
    group: str
    per: Literal["field", "frame"]
    unit: str = ""
    greatest: bool = False
    """Whether a clip's value is the greatest over time rather than the mean."""

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


QUANTITIES = {
    "si": Quantity("SI", "si", "frame", greatest=True),
    "ti": Quantity("TI", "ti", "frame", greatest=True),
    "si_2022": Quantity("SI, 2022", "si_2022", "frame"),
    "ti_2022": Quantity("TI, 2022", "ti_2022", "frame"),
    "criticality": Quantity("Criticality", "criticality", "frame", "bit/pixel"),
    **{
        f"{group}_{form}": Quantity(f"{label}, {name}", group, "frame" if form == "frame" else "field")
        for group, label in (("ac_energy", "AC energy"), ("spectral_entropy", "Spectral entropy"))
        for form, name in _FORMS.items()
    },
    "motion_mean_x": Quantity("Motion, horizontal mean", "motion", "field", "pixels"),
    "motion_mean_y": Quantity("Motion, vertical mean", "motion", "field", "lines"),
    "motion_sd_x": Quantity("Motion, horizontal deviation", "motion", "field", "pixels"),
    "motion_sd_y": Quantity("Motion, vertical deviation", "motion", "field", "lines"),
    "prediction_error": Quantity("Prediction error power", "prediction_error", "field", "dB"),
}


@dataclass(frozen=True)
class Statistics:
    """The measured statistics of one clip.

    None stands wherever a value does not exist, as for the first frame's motion.
    """

    format: str
    frames: int
    rate: float
    depth: int
    series: dict[str, list[float | None]]
    """A value for each field or frame, under the names of `QUANTITIES`."""
    cuts: list[int] | None

    def overall(self, name: str) -> float | None:
        """The whole clip's value."""
        values = [value for value in self.series[name] if value is not None]
        if not values:
            return None
        if QUANTITIES[name].unit == "dB":
            return decibels(fmean(10 ** (value / 10) for value in values))
        return max(values) if QUANTITIES[name].greatest else fmean(values)

    def seconds(self, name: str) -> list[float]:
        """When each value of a series begins."""
        count = len(self.series[name])
        return [index * self.frames / count / self.rate for index in range(count)]


def decibels(ratio: float) -> float:
    """Of a power. No error at all reads as −100 dB, which JSON and spreadsheets can hold."""
    return 10 * math.log10(max(ratio, 1e-10))


def chosen_groups(names: Iterable[str]) -> tuple[str, ...]:
    """The groups that a user's words name. A single statistic stands for its group."""
    chosen = set()
    for name in filter(None, (each.strip().lower().replace("-", "_") for each in names)):
        if name not in (*GROUPS, *QUANTITIES):
            raise MidgreyError(f"There is no statistic {name!r}. {suggestion(name, GROUPS)}", "only")
        chosen.add(name if name in GROUPS else QUANTITIES[name].group)
    return tuple(group for group in GROUPS if group in chosen) or GROUPS
