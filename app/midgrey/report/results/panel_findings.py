"""The findings on the viewers: who was rejected, who is doubtful, and whether there are enough."""

from collections.abc import Iterator

from midgrey.analysis.erratic import erratic_viewers
from midgrey.analysis.results import Analysis
from midgrey.report.results import terms
from midgrey.words import counted, listed

_TOO_FEW_FOR_BT500 = 5  # no vote of so few can lie 2 SD from their mean


def panel_findings(analysis: Analysis, has_plan: bool) -> Iterator[str]:
    """What the screening did and missed, and the number of viewers."""
    if analysis.is_means:
        yield "The file holds only means, so there is no screening and no interval."
        return
    yield _screening(analysis)
    people, style = analysis.viewers, terms.score_format(analysis)
    if len(erratic := erratic_viewers(people, analysis.measures.matrices[analysis.measures.cast])):
        named = listed((f"{name} ({style(people.inconsistency[name])})" for name in erratic), 8)
        yield (
            f"Kept, but with an inconsistency far above the panel's median of "
            f"{style(people.inconsistency.median())}: {named}. Such scatter can come of voting at random."
        )
    yield from head_count(analysis, has_plan)


def _screening(analysis: Analysis) -> str:
    people = analysis.viewers
    everyone = counted(len(people), "viewer")
    if len(people) == 1:
        return "There is one viewer, so there is no screening and no interval."
    if rejected := list(people.index[people.rejected]):
        verb = "was" if len(rejected) == 1 else "were"
        sentence = f"{len(rejected)} of {everyone} {verb} rejected: {listed(rejected, 8)}."
        if (moved := _largest_change(analysis)) > 0:
            sentence += (
                f" Keeping all would move no score by more than {terms.score_format(analysis)(moved)}."
            )
        return sentence
    if analysis.options.screening == "none":
        return f"The viewers were not screened, so all {len(people)} count."
    if people.reason.str.startswith("Kept, as all failed").all():
        return f"All {everyone} failed the screening, so it was not applied."
    sentence = f"The screening rejected none of the {everyone}."
    if analysis.options.screening == "bt500" and analysis.scores_all.n.max() <= _TOO_FEW_FOR_BT500:
        sentence += " With so few votes on each trial, its rule cannot reject anyone."
    return sentence


def _largest_change(analysis: Analysis) -> float:
    kept, everyone = (terms.main_rows(analysis, table) for table in (analysis.scores, analysis.scores_all))
    both = kept.merge(everyone, on=["source", "hrc", "offset"])
    return float((both.mean_x - both.mean_y).abs().max())


def head_count(analysis: Analysis, has_plan: bool) -> Iterator[str]:
    """Whether there are enough valid viewers. Only a study has a plan to cite."""
    heads = analysis.head_count
    wanted = counted(heads.needed.iloc[0], "valid viewer") + (" in each lab" * (heads.lab.nunique() > 1))
    short = {
        terms.panel_name(row.lab, row.range) if len(heads) > 1 else "the test": row
        for row in heads.itertuples()
        if row.more
    }
    if analysis.options.viewers_needed:
        asked = f"The plan asks for {wanted}" if has_plan else f"The aim is {wanted}"
        lacking = listed(f"{name} needs {row.more} more" for name, row in short.items())
        yield f"{asked}: {lacking}." if short else f"{asked}, and no more are needed."
    elif short:
        present = listed(f"{name} has {row.kept}" for name, row in short.items())
        yield f"It is usual to have at least {wanted}, and {present}."
