"""Tables that sum votes up, as means or as counts of each grade, and hold no single votes."""

import re
from contextlib import suppress

import numpy as np

from midgrey.analysis import arrays
from midgrey.analysis.arrays import Array
from midgrey.analysis.votes import MEANS
from midgrey.errors import MidgreyError
from midgrey.exchange.vote_files import cells, vocabulary
from midgrey.exchange.vote_files.account import option
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.exchange.vote_files.headed_table import HeadedTable
from midgrey.exchange.vote_files.stimuli import stimulus_labels
from midgrey.tables import values

"""The subject that stands for the whole panel, where only means are known."""
_MOST_GRADES = 11


def mark_histogram(table: HeadedTable) -> None:
    """Find columns that count the votes for each grade. Their sum, or their weighted mean, gives them away."""
    grades = {
        column: grade for column in table.free() if (grade := _grade(table.headings[column])) is not None
    }
    order = sorted(grades.values())
    if not 3 <= len(order) <= _MOST_GRADES or order != list(range(order[0], order[0] + len(order))):
        return
    counts = np.nan_to_num(np.column_stack([table.numbers(column) for column in grades]))
    totals = counts.sum(axis=1)
    if (counts < 0).any() or not totals.all() or "score" in table.chosen.values():
        return
    weighted = counts @ np.array(list(grades.values())) / totals
    summaries = _summaries(table)
    has_plain_mean = any(np.allclose(each, counts.mean(axis=1), atol=0.051) for each in summaries)
    is_weighted = len(table) > 1 and any(np.allclose(each, weighted, atol=0.051) for each in summaries)
    has_zeros = bool((counts == 0).any())
    adds_up = len(table) > 2 and np.allclose(totals, totals[0], rtol=0.01) and np.ptp(counts, axis=0).any()
    has_total = any(np.array_equal(each, totals) for each in summaries)
    are_words = all(values.loose(table.headings[column]) in vocabulary.GRADES for column in grades)
    if are_words or (not has_plain_mean and (is_weighted or (has_zeros and (adds_up or has_total)))):
        table.roles |= dict.fromkeys(grades, "histogram")


def _grade(heading: str) -> int | None:
    word = values.loose(heading)
    match = re.fullmatch(r"(?:c|n|p|count|votes?|num|freq|hist|bin|score|rating|grade)?([0-9]{1,2})s?", word)
    return int(match[1]) if match else vocabulary.GRADES.get(word)


def _summaries(table: HeadedTable) -> list[Array]:
    found = []
    for column, heading in enumerate(table.headings):
        with suppress(MidgreyError):  # a summary is not read, so #DIV/0! in it is no fault
            found += [table.numbers(column)] if vocabulary.names_a_summary(heading) else []
    return found


def are_beside_a_mean(table: HeadedTable, columns: list[int]) -> bool:
    """Whether these columns are something else than the votes that the table's own mean was taken of.

    Columns that may be votes, though they do not give that mean, are named in a guess.
    """
    stated = next((column for column in table.having("mean") if table.is_numeric(column)), None)
    if stated is None or "score" in table.chosen.values():
        return False
    try:
        means = table.numbers(stated)
    except MidgreyError:
        return False
    votes = np.column_stack([table.numbers(column) for column in columns])
    if np.isnan(gaps := np.abs(means - arrays.mean(votes, 1))).all():
        return False
    is_near = np.nanmean(gaps) <= 0.1 * np.nanmax(np.abs(means))
    if len(columns) > 2 and is_near:
        return False
    are_viewers = all(
        vocabulary.is_like_a_viewer(table.headings[c]) or not table.headings[c] for c in columns
    )
    if not are_viewers and (len(columns) < 3 or np.mean(votes % 0.5 > 0) > 0.5):
        return not is_near or len(columns) == 1
    if not is_near and "dmos" not in values.loose(table.headings[stated]):
        table.guess(
            f"{table.titles(columns)} were read as votes, though {table.title(stated)} is not their mean",
            "--ignore HEADING or --missing VALUE",
        )
    return False


def read_summaries(table: HeadedTable) -> VoteFile:
    """The means as one viewer's votes, where means will do. Else the refusal that says what the table is."""
    table.account.layout = "summaries, with no single votes"
    counted, means = table.having("histogram"), table.having("mean")
    chosen = [column for column in means if column in table.chosen] or means
    held = sorted([*counted, *means, *table.having("summary")])
    if not table.account.takes_means or not (chosen or counted):
        what = "counts of each grade" if counted else "means"
        raise cells.NoVotes(
            f"{table.body.name}: it holds no votes, only summaries of them: {what} ({table.titles(held)}). "
            "Name the file with each viewer's own votes, or judge a model against these means with `midgrey "
            "evaluate`."
        )
    if chosen:
        scores, origin = table.numbers(chosen[0]), table.title(chosen[0])
    else:
        counts = np.nan_to_num(np.column_stack([table.numbers(column) for column in counted]))
        grades = np.array([_grade(table.headings[column]) for column in counted])
        scores, origin = counts @ grades / counts.sum(axis=1), "the counts of each grade"
    table.guess(
        f"it holds no single votes, so the means in {origin} stand as the scores. Nobody is screened, and the "
        "figures that need single votes are empty",
        option("column", "mean=HEADING"),
    )
    labels = stimulus_labels(table, [])
    return cells.from_cells(table.body, (chosen or counted)[:1], labels, {"subject": [MEANS]}, scores)
