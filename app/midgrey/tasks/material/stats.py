"""The statistics of a clip: measured or recalled, and laid out for scripts and spreadsheets."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from midgrey.material.cache import Entry
from midgrey.material.files import ClipFile
from midgrey.material.quantities import GROUPS, QUANTITIES, SEARCH, SINCE_2022, Statistics
from midgrey.material.statistics import measure
from midgrey.progress import Progress, silent
from midgrey.tables.writing import write_csv


@dataclass(frozen=True)
class StatsJob:
    """The measurement of one clip's statistics. Its result is cached."""

    clip: ClipFile
    groups: tuple[str, ...] = GROUPS
    search: tuple[int, int] = SEARCH

    def kept(self) -> Statistics | None:
        """The result of an earlier run, if the clip has not changed since. It opens no clip."""
        with suppress(TypeError):
            return Statistics(**self._entry().read())
        return None

    def run(self, progress: Progress = silent, fresh: bool = False) -> Statistics:
        if not fresh and (kept := self.kept()):
            return kept
        entry = self._entry()
        statistics = measure(self.clip.open(), self.groups, self.search, self.clip.trim, progress)
        entry.write(asdict(statistics))
        return statistics

    def _entry(self) -> Entry:
        return Entry([self.clip.path], "statistics", self.clip.settings, self.groups, self.search)


def statistics_json(path: Path, statistics: Statistics, doubts: Sequence[str] = ()) -> dict[str, Any]:
    """A clip's statistics, as the data of the JSON output."""
    cuts = {} if statistics.cuts is None else {"cuts": statistics.cuts}
    return {
        "clip": str(path),
        "format": statistics.format,
        "frames": statistics.frames,
        **{name: statistics.overall(name) for name in statistics.series},
        **cuts,
        "notes": [*doubts, *statistics_notes(statistics)],
        "series": statistics.series,
    }


def statistics_notes(statistics: Statistics) -> list[str]:
    """Notes that say why any value is missing."""
    missing = [QUANTITIES[name].label for name in statistics.series if statistics.overall(name) is None]
    if not missing:
        return []
    if statistics.frames == 1:
        return ["It is a single frame, so TI, motion and frame differences cannot be measured."]
    return [f"Its pictures are too small for these to be measured: {'; '.join(missing)}."]


def write_series(path: Path, clips: Mapping[str, Statistics]) -> None:
    """Write the statistics over time as a table, with a row for each field.

    A frame's own values stand beside its first field.
    """
    names = list(next(iter(clips.values())).series) if clips else []
    names.sort(key=SINCE_2022.__contains__)
    before_cut = sum(name not in SINCE_2022 for name in names)

    def rows(clip: str, statistics: Statistics) -> Iterator[list[object]]:
        per_frame = {name: len(statistics.series[name]) // statistics.frames for name in names}
        cuts = set(statistics.cuts or ())
        for frame in range(statistics.frames):
            for field in range(max(per_frame.values(), default=1)):
                values: list[object] = [
                    statistics.series[name][frame * count + field] if field < count else None
                    for name, count in per_frame.items()
                ]
                cut = None if statistics.cuts is None else frame in cuts and not field
                yield [clip, frame, field + 1, *values[:before_cut], cut, *values[before_cut:]]

    every_row = (row for clip, statistics in clips.items() for row in rows(clip, statistics))
    headings = ["clip", "frame", "field", *names[:before_cut], "cut", *names[before_cut:]]
    write_csv(path, headings, every_row, decimals=6)
