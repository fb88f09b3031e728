"""Aligning a processed clip with its reference, and writing it normalized."""

from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from midgrey.errors import MidgreyError
from midgrey.material.alignment import align
from midgrey.material.cache import Entry
from midgrey.material.files import ClipFile
from midgrey.material.findings import PLANES, Alignment, Unmeasurable
from midgrey.material.normalization import normalized_format, normalized_frames
from midgrey.material.pair import Pair
from midgrey.material.psnr import difference_picture
from midgrey.material.verdict import Limits, Verdict
from midgrey.progress import Progress, silent
from midgrey.study.folder import preset_document
from midgrey.video.formats import Plane
from midgrey.video.reading import HEADERLESS

WRITABLE = (*HEADERLESS, ".y4m", ".mkv", ".avi")

_RESULT: TypeAdapter[Alignment | str] = TypeAdapter(Alignment | str)


@dataclass(frozen=True)
class AlignJob:
    """The alignment of one processed clip with its reference. Its result is cached."""

    reference: ClipFile
    processed: ClipFile

    def kept(self) -> Alignment | str | None:
        """An earlier result, or why there could be none, if the clips have not changed. It opens neither."""
        with suppress(ValidationError):
            return _RESULT.validate_python(self._entry().read())
        return None

    def run(self, progress: Progress = silent, fresh: bool = False) -> Alignment:
        result = None if fresh else self.kept()
        if result is None:
            entry = self._entry()
            try:
                result = align(self._pair(), self.processed.trim, progress)
            except Unmeasurable as error:
                result = str(error)
            entry.write(_RESULT.dump_python(result, mode="json"))
        if isinstance(result, str):
            raise Unmeasurable(result)
        return result

    def check_target(self, path: Path) -> None:
        """Raises, before any long work, where the normalized clip could not be written here."""
        for clip in (self.reference, self.processed):
            clip.refuse_as_target(path)
        if path.suffix.lower() not in WRITABLE or path.is_dir():
            raise MidgreyError(f"{path}: name a file that ends in .yuv, .y4m, .mkv or .avi.")

    def write_normalized(self, found: Alignment, path: Path, progress: Progress = silent) -> None:
        """Write the normalized clip, whole or not at all.

        A headerless file takes the layout in which it will be read again.
        """
        from midgrey.video.writing import write_clip  # FFmpeg takes a while to load

        self.check_target(path)
        pair = self._pair()
        format, described = normalized_format(pair), self.processed.hint.headerless()
        if described and path.suffix.lower() in HEADERLESS:
            format = replace(format, pixels=described.pixels, siting=described.siting)
        write_clip(path, format, normalized_frames(pair, found, format, progress))

    def difference(self, found: Alignment | None, position: float) -> tuple[int, Plane]:
        """The frame at a position from 0 to 1, and its difference picture: as it is, or as normalized."""
        pair = self._pair()
        frame = round(position * (pair.reference.length - 1))
        return frame, difference_picture(pair, found, frame)

    def _pair(self) -> Pair:
        return Pair(self.reference.open(), self.processed.open())

    def _entry(self) -> Entry:
        return Entry([self.reference.path, self.processed.path], "alignment", self.processed.settings)


def preset_limits(preset: str) -> Limits:
    """The limits that a preset sets on alignment."""
    return dict(preset_document(preset).get("alignment", {}))


def alignment_json(found: Alignment, verdict: Verdict) -> dict[str, Any]:
    """An alignment and its verdict, as the data of the JSON output."""
    timing = found.timing
    return {
        "delay": timing.delay,
        **{
            name: {key: _rounded(getattr(plane, key)) for key in ("shift_x", "shift_y", "gain", "offset")}
            for name, plane in zip(PLANES, found.planes, strict=True)
        },
        "exact_delay": timing.exact_delay,
        "swapped_fields": timing.swapped_fields,
        "dropped": [slip._asdict() for slip in timing.dropped],
        "repeated": [slip._asdict() for slip in timing.repeated],
        "crop": found.crop._asdict(),
        "drift": dict(zip("xy", map(_rounded, found.drift or (None, None)), strict=True)),
        "stretch": dict(zip("xy", map(_rounded, found.stretch), strict=True)),
        "psnr": found.psnr and asdict(found.psnr),
        "verdict": verdict.outcome,
        "checks": [asdict(check) | {"outcome": check.outcome} for check in verdict.checks],
        "notes": found.notes,
    }


def plane_rows(found: Alignment) -> list[list[str]]:
    """Each plane's name, shifts, gain and offset, in words."""

    def text(value: float | None, decimals: int) -> str:
        return "not measurable" if value is None else f"{value:z.{decimals}f}"

    return [
        [
            name.capitalize(),
            text(each.shift_x, 2),
            text(each.shift_y, 2),
            text(each.gain, 3),
            text(each.offset, 1),
        ]
        for name, each in zip(PLANES, found.planes, strict=True)
    ]


def summary_lines(found: Alignment) -> list[str]:
    """The timing, the cropping and PSNR, in words."""
    timing, delay = found.timing, found.timing.exact_delay
    lines = ["Delay: cannot be measured" if delay is None else f"Delay in frames: {delay:g}"]
    if timing.swapped_fields:
        lines.append("The fields are swapped.")
    for heading, slips in (("Dropped", timing.dropped), ("Repeated", timing.repeated)):
        if slips:
            places = ", ".join(f"{slip.frames} at frame {slip.frame}" for slip in slips[:8])
            lines.append(
                f"{heading}: {places}" + (f", and {len(slips) - 8} more places" if slips[8:] else "")
            )
    if any(found.crop):
        lines.append(
            "Cropped: " + ", ".join(f"{side} {count}" for side, count in found.crop._asdict().items())
        )
    if found.psnr:
        lines.append(f"PSNR: {found.psnr.before:.2f} dB as it is, {found.psnr.after:.2f} dB normalized")
    return lines


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 4) + 0.0
