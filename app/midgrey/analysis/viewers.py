"""The verdict on each viewer, and how many more the plan needs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from midgrey.analysis import screening
from midgrey.analysis.arrays import linked_viewers
from midgrey.analysis.options import Options
from midgrey.analysis.panel import Matrix, Panel
from midgrey.words import listed, natural


def tests(matrix: Matrix, viewers: pd.DataFrame) -> Iterator[tuple[str, pd.Index]]:
    """Each whole test's name and viewers. A high and a low test are two; so are panels that share no trial."""
    matrix = matrix.loc[:, matrix.notna().any()]
    ranges = viewers.range[matrix.columns]
    for name in ranges.unique():
        members = matrix.columns[ranges == name]
        linked = linked_viewers(matrix[members].to_numpy())
        for number, label in enumerate(np.unique(linked), 1):
            part = f"part {number}" if linked.any() else ""
            yield (
                ", ".join(filter(None, [name if ranges.nunique() > 1 else "", part])),
                members[linked == label],
            )


def screen(
    panel: Panel, matrix: Matrix, incomplete: dict[str, str], is_paired: bool, options: Options
) -> tuple[pd.DataFrame, list[str]]:
    """Completeness, then the chosen rule, once on each whole test. Returns the verdicts and any warnings."""
    verdicts, notes = [], []
    for name, members in tests(matrix, panel.viewers):
        if options.screening == "none":
            verdicts.append(pd.DataFrame({"rejected": False, "reason": "Kept: not screened."}, members))
            continue
        failed = pd.Series(incomplete, dtype=object).reindex(members).dropna()
        if len(failed) == len(members):
            notes.append(
                f"Every viewer{f' of the test ({name})' if name else ''} has more failed votes than are "
                "allowed. Rejecting them would leave no scores, so none was rejected as incomplete."
            )
            failed = failed[:0]
        found = _apply_rule(matrix[members.drop(failed.index)], panel.is_traces, is_paired, options)
        if found.rejected.all():
            notes.append("The screening would reject every viewer of a test, so it was not applied there.")
            found = found.assign(
                rejected=False, reason=found.reason.str.replace("Rejected:", "Kept, as all failed:")
            )
        verdicts += [found, pd.DataFrame({"rejected": True, "reason": failed}, failed.index)]
    table = pd.concat([verdict for verdict in verdicts if len(verdict)]).reindex(matrix.columns)
    table["reason"] = table.reason.fillna("Left out: has no vote that the screening can judge.")
    table["rejected"] = table.rejected.ne(False)
    if flat := list(matrix.columns[screening.never_varies(matrix) & ~table.rejected]):
        notes.append(
            f"Kept, although their score never varies: {listed(flat)}. Check their sliders or marks."
        )
    return table, notes


def _apply_rule(matrix: Matrix, is_traces: bool, is_paired: bool, options: Options) -> pd.DataFrame:
    if options.screening == "correlation":
        cap = screening.PAIRED_CAP if is_paired else screening.SINGLE_STIMULUS_CAP
        return screening.correlation(matrix, options.correlation_cap or cap)
    if options.screening == "p913":
        return screening.p913(matrix, options)
    return screening.bt500_traces(matrix, options) if is_traces else screening.bt500(matrix)


def repeat_consistency(first: Matrix, again: Matrix) -> pd.DataFrame:
    """How many trials each viewer voted on twice, and the mean size of the change."""
    change = (again.reindex_like(first) - first).abs().groupby(level=["source", "hrc"]).mean()
    return pd.DataFrame({"repeats": change.count(), "repeat_difference": change.mean()})


def head_count(viewers: pd.DataFrame, needed: int) -> pd.DataFrame:
    """For each lab and test: the viewers seen, those kept, and how many more are needed."""
    table = viewers.groupby(["lab", "range"]).rejected.agg(viewers="size", rejected="sum").reset_index()
    table["kept"] = table.viewers - table.rejected
    table = table.assign(needed=needed, more=(needed - table.kept).clip(lower=0))
    return table.iloc[sorted(table.index, key=lambda row: natural(table.lab[row]))].reset_index(drop=True)
