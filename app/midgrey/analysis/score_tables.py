"""The tables of scores, with a note wherever a figure is empty or was reached another way."""

import numpy as np
import pandas as pd

from midgrey.analysis.additive import adjusted_means
from midgrey.analysis.panel import Matrix
from midgrey.analysis.recovery import Recovery
from midgrey.analysis.scores import summarize, summarize_by
from midgrey.analysis.student import half_width
from midgrey.words import counted, listed, trial_name

_ONE_VOTE = "One vote has no spread."
_ONLY_MEANS = "A file of means has no spread."
_THIN = "Where most trials have one vote, the spread is unknown."
UNWEIGHTED = "In recovered, all viewers weigh the same: these votes cannot settle their weights."
_UNLINKED = "No adjusted mean: some HRCs share no source with the rest."


def score_table(
    matrices: dict[str, Matrix], recovered: dict[str, Recovery], reference: str | None, is_means: bool
) -> pd.DataFrame:
    """A row for each measure and each trial, or each sample of one."""
    tables = {}
    for name, matrix in matrices.items():
        found = {"recovered": recovered[name].quality, "is_unweighted": recovered[name].is_unweighted}
        tables[name] = summarize(matrix).join(pd.DataFrame(found, matrix.index))
    table = stacked(tables, is_means)
    _add_note(table, table.pop("is_unweighted"), UNWEIGHTED)
    table.loc[(table.measure == "processed") & (table.hrc == reference), "measure"] = "source"
    return table.assign(offset=table.offset.astype("Int64").where(table.offset > 0))


def factor_table(
    matrices: dict[str, Matrix], trials: dict[str, pd.DataFrame], factor: str, is_means: bool
) -> pd.DataFrame:
    """A row for each measure and each source, or each HRC."""
    tables = {
        name: summarize_by(matrix, factor).assign(adjusted=adjusted_means(trials[name]["mean"], factor))
        for name, matrix in matrices.items()
    }
    table = stacked(tables, is_means)
    table["adjusted"] = table.pop("adjusted")  # a new column goes last
    _add_note(table, table.adjusted.isna(), _UNLINKED)
    return table


def stacked(tables: dict[str, pd.DataFrame], is_means: bool) -> pd.DataFrame:
    """One table for all measures, each named after the columns that say what was scored."""
    named = [table.assign(measure=name).set_index("measure", append=True) for name, table in tables.items()]
    table = pd.concat([table.reset_index() for table in named], ignore_index=True)
    lone = _ONLY_MEANS if is_means else _ONE_VOTE
    notes = np.select([table.n == 1, table.sd.isna()], [lone, _THIN], "")
    return table.assign(note=notes, ci95_t=half_width(table.sd, table.n))


def _add_note(table: pd.DataFrame, rows: pd.Series, note: str) -> None:
    if rows.any():
        table["note"] = table.note.mask(rows.astype(bool), (table.note + " " + note).str.strip())


def gaps(matrix: Matrix, trials: pd.DataFrame, is_means: bool) -> list[str]:
    """Warnings of trials with no vote, or with only one."""
    notes = []
    if empty := [
        trial_name(*key) for key in matrix.index.droplevel("offset").unique() if key not in trials.index
    ]:
        notes.append(f"No viewer who counts voted on {listed(empty, 3)}, so there is no score there.")
    if not is_means and (lone := int((trials.n == 1).sum())):
        notes.append(
            f"Only one viewer counts on {counted(lone, 'trial')}, so the standard deviation and the interval "
            "are left empty there."
        )
    return notes
