"""What `stats` and `align` print, whether on clips or on a study."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from midgrey.cli.terminal import print_table, warn
from midgrey.material.quantities import QUANTITIES, Statistics
from midgrey.tasks.material.stats import statistics_notes


def print_statistics(clips: Mapping[str, Statistics]) -> None:
    for index, (name, statistics) in enumerate(clips.items()):
        values = {QUANTITIES[key].heading: statistics.overall(key) for key in statistics.series}
        rows = [(heading, "none" if value is None else f"{value:z.4f}") for heading, value in values.items()]
        if statistics.cuts is not None:
            rows.append(("Scene cuts, at frames", ", ".join(map(str, statistics.cuts)) or "none"))
        print(("\n" if index else "") + name)
        print_table(
            ["  Format", statistics.format],
            [(f"  {a}", b) for a, b in [("Frames", statistics.frames), *rows]],
        )


def warn_of_gaps(clips: Mapping[str, Statistics]) -> None:
    for name, statistics in clips.items():
        for note in statistics_notes(statistics):
            warn(f"{name}: {note}")


def print_written(paths: Iterable[Path]) -> None:
    for path in paths:
        print(f"Wrote {path}")
