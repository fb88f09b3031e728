"""Measuring a clip's statistics, in one pass and a few frames at a time."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import repeat, tee

import cv2
import numpy as np

from midgrey.material import cuts, siti
from midgrey.material.pictures import as_codes, as_samples, code_step, parities
from midgrey.material.quantities import GROUPS, QUANTITIES, SEARCH, SINCE_2022, Statistics, decibels
from midgrey.material.spectrum import energy_and_entropy
from midgrey.material.threads import in_order
from midgrey.progress import Progress, silent
from midgrey.video.clip import Clip
from midgrey.video.formats import Plane, VideoFormat
from midgrey.video.packing import Planes
from midgrey.video.reading import read_planes

_Values = dict[str, float | None]
_SPECTRAL = {"ac_energy", "spectral_entropy"}
_NEED_VECTORS = {*_SPECTRAL, "motion", "prediction_error"}


def measure(
    clip: Clip,
    groups: Collection[str] = GROUPS,
    search: tuple[int, int] = SEARCH,
    trim: int = 0,
    progress: Progress = silent,
) -> Statistics:
    """Measure a clip's statistics in `groups`, with `trim` frames left off each end."""
    format, length = clip.format, clip.length - 2 * trim
    frames: Iterator[Planes] = read_planes(clip, trim, trim + length)
    bits: Iterator[float | None] = repeat(None, length)
    if "criticality" in groups:
        from midgrey.material.criticality import criticality  # FFmpeg takes a while to load

        frames, to_code = _twice(frames)
        bits = criticality(to_code, format)

    series: dict[str, list[float | None]] = {
        name: [] for name, quantity in QUANTITIES.items() if quantity.group in groups
    }
    changes = []
    measured = in_order(_Meter(format, frozenset(groups), search).frame, _with_previous(frames))
    for number, ((frame, fields), frame_bits) in enumerate(zip(measured, bits, strict=True)):
        progress(f"Measuring {clip.path.name}", number / length)
        frame["criticality"] = frame_bits
        changes.append(frame.get("change") or 0.0)
        for name, values in series.items():
            values += (each.get(name) for each in (fields if QUANTITIES[name].per == "field" else [frame]))
    found = cuts.scene_cuts(changes) if "cuts" in groups else None
    return Statistics(str(format), length, float(format.rate), format.pixels.depth, series, found)


def _twice(frames: Iterator[Planes]) -> tuple[Iterator[Planes], Iterator[Planes]]:
    """`tee` frees its items 57 at a time, so each frame travels in a box that its two readers empty."""
    first, second = tee([planes, planes] for planes in frames)
    return (box.pop() for box in first), (box.pop() for box in second)


def _with_previous(frames: Iterable[Planes]) -> Iterator[tuple[Plane, Plane | None]]:
    previous = None
    for planes in frames:
        luma = np.ascontiguousarray(planes.y)
        yield luma, previous
        previous = luma


@dataclass(frozen=True)
class _Meter:
    """Measures the chosen groups of statistics on one frame at a time."""

    format: VideoFormat
    groups: frozenset[str]
    search: tuple[int, int]

    def frame(self, lumas: tuple[Plane, Plane | None]) -> tuple[_Values, list[_Values]]:
        """The values of a frame, and of each of its fields."""
        luma, previous = lumas
        values: _Values = {}
        if "si" in self.groups:
            values["si"] = siti.spatial_information(luma)
        if "ti" in self.groups and previous is not None:
            values["ti"] = siti.temporal_information(luma, previous)
        if self.groups.intersection(SINCE_2022):
            values |= self._since_2022(luma, previous)
        fields = self._fields(luma)
        earlier = [None] * len(fields) if previous is None else self._fields(previous)
        # A cut may fall between two fields; one parity alone still sees it as a single step.
        if "cuts" in self.groups and earlier[0] is not None:
            values["change"] = cuts.change(self._codes(fields[0]), self._codes(earlier[0]))
        of_fields = [self._field(*pair) for pair in zip(fields, earlier, strict=True)]
        return values | self._spectrum("frame", luma, code_step(self.format)), of_fields

    def _since_2022(self, luma: Plane, previous: Plane | None) -> _Values:
        now = siti.perceptual(luma, self.format)
        values: _Values = {"si_2022": siti.spatial_information(now) if "si_2022" in self.groups else None}
        if "ti_2022" in self.groups and previous is not None:
            values["ti_2022"] = siti.temporal_information(now, siti.perceptual(previous, self.format))
        return values

    def _field(self, field: Plane, previous: Plane | None) -> _Values:
        """`previous` is the same field of the frame before."""
        if not self.groups & _NEED_VECTORS:
            return {}
        from midgrey.material import motion  # Numba takes a while to load

        values = self._spectrum("field", field, code_step(self.format))
        if previous is None or field.shape[0] < motion.HIGH or field.shape[1] < motion.WIDE:
            return values
        now, before = self._codes(field), self._codes(previous)
        eight_bit = self.format.pixels.depth == 8
        searched = (field, previous) if eight_bit else (as_samples(now, 8), as_samples(before, 8))
        vectors = motion.motion_vectors(*searched, self.search)
        error = motion.prediction_error(now, before, vectors, self.search)
        lengths = np.abs(vectors).reshape(-1, 2) * (1, len(parities(self.format)))  # in lines of the frame
        for axis, along in zip("xy", lengths.T, strict=True):
            values |= {f"motion_mean_{axis}": float(along.mean()), f"motion_sd_{axis}": float(along.std())}
        values["prediction_error"] = decibels(cv2.norm(error, cv2.NORM_L2SQR) / error.size / 255**2)
        return values | self._spectrum("fd", now - before) | self._spectrum("mcfd", error)

    def _spectrum(self, form: str, picture: Plane, step: int = 1) -> _Values:
        if not self.groups & _SPECTRAL:
            return {}
        energy, entropy = energy_and_entropy(as_codes(picture, step))
        return {f"ac_energy_{form}": energy, f"spectral_entropy_{form}": entropy}

    def _fields(self, luma: Plane) -> list[Plane]:
        order = parities(self.format)
        return [luma[min(parity, len(luma) - 1) :: len(order)] for parity in order]

    def _codes(self, picture: Plane) -> Plane:
        return as_codes(picture, code_step(self.format))
