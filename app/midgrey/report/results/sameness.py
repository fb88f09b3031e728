"""What the report says where viewers did not all have the same clips or conditions."""

import pandas as pd

from midgrey.record import read
from midgrey.record.file import Record
from midgrey.record.stimuli import clip_versions, viewing_conditions
from midgrey.report.results.document import Block
from midgrey.report.results.tabulating import table_of
from midgrey.study.plan import TRAINING
from midgrey.words import listed

_HEADINGS = ("What", "Value", "Sessions", "Viewers")


def sameness_account(record: Record, study_name: str) -> tuple[list[Block], list[str]]:
    """A table of who had which, for all that changed between runs, and a caution that points to it."""
    versions = clip_versions(record)
    had: dict[str, dict[str, list[read.Run]]] = {}
    for run in read.runs(record):
        if run.void or run.session == TRAINING:
            continue
        clips = {
            f"the clip of source {s}, HRC {h}": f"version {n}"
            for (s, h), n in versions.get(run.id, {}).items()
        }
        for name, value in (viewing_conditions(run.details) | clips).items():
            had.setdefault(name, {}).setdefault(value, []).append(run)
    changed = {name: values for name, values in had.items() if len(values) > 1}
    if not changed:
        return [], []
    rows = [
        (
            name,
            value,
            ", ".join(map(str, sorted({run.session for run in runs}))),
            ", ".join(map(str, sorted({subject for run in runs for subject in run.seats.values()}))),
        )
        for name, values in changed.items()
        for value, runs in values.items()
    ]
    table = table_of(
        "Who had which", pd.DataFrame(rows, columns=_HEADINGS), {each: each for each in _HEADINGS}
    )
    return [table], [
        f"{study_name}: not all viewers saw the same. These changed during the test: {listed(changed, 6)}."
    ]
