"""A wide table: stimuli down and viewers across, or the other way. The sorted .dat files are such tables."""

import re
from collections.abc import Sequence

from midgrey.exchange.vote_files import cells, column_kinds, stimuli, summaries, vocabulary, wide_rows
from midgrey.exchange.vote_files.account import option
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.exchange.vote_files.headed_table import HeadedTable
from midgrey.exchange.vote_files.labels import Key, clips_of, trials_of
from midgrey.tables import values

_QUESTION = re.compile(r".+\[([^\[\]]+)\]")  # a form's grid of questions: "How good is it? [clip]"
_OF_THE_PLANS = {
    "age",
    "gender",
    "sex",
    "tape",
    "tapenumber",
    "group",
    "seat",
    "month",
    "day",
    "year",
    "date",
}
_NAME_THE_COLUMNS = "--column subject=HEADING, --column stimulus=HEADING and --column score=HEADING"


def read_wide(table: HeadedTable, key: Key) -> VoteFile:
    wide_rows.drop_rows_without_votes(table)
    names = wide_rows.take_labels(table)
    column_kinds.set_aside_plain_cases(table)
    if len(table):
        summaries.mark_histogram(table)
    voted = [column for column in (*table.free(), *table.having("score")) if table.tally(column)]
    are_summed = table.having("histogram") or (table.having("mean") and len(voted) < 3)
    rows_are = (
        "stimuli"
        if are_summed and not wide_rows.is_about_viewers(table)
        else wide_rows.what_rows_are(table, names, voted)
    )
    if names is not None:
        role = "subject" if rows_are == "viewers" else table.roles[names].replace("subject", "stimulus")
        table.roles[names] = role
    columns = column_kinds.vote_columns(table, are_viewers=rows_are == "stimuli") if voted else []
    if rows_are == "stimuli" and columns and summaries.are_beside_a_mean(table, columns):
        table.roles |= dict.fromkeys(columns, "property")
        columns = []
    if names is not None and (table.having("histogram") or (not columns and table.having("mean"))):
        return summaries.read_summaries(table)
    if not columns:
        raise cells.NoVotes(
            f"{table.body.name}: there are no votes in it. Give a table with the columns subject, source, hrc "
            "and score, or one with a row a stimulus and a column a viewer."
        )
    if rows_are == "viewers":
        found = _a_row_a_viewer(table, names, columns, key)
    else:
        found = _a_row_a_stimulus(table, names, columns, key)
    _note_unread(table)
    return found


def _column_names(table: HeadedTable, columns: list[int]) -> list[str]:
    """The headings of the votes. Where they have none, or one spans them all, they are counted off."""
    headings = [table.headings[column] for column in columns]
    unheaded = [column for column in columns if not table.headings[column]]
    is_spanned = bool(headings[0]) and not any(headings[1:]) and len(unheaded) > 1
    if unheaded and table.head and not is_spanned:
        table.guess(
            f"{table.titles(unheaded)} had no heading, and {'was' if len(unheaded) == 1 else 'were'} read as votes",
            option("ignore", table.letter(unheaded[-1])),
        )
    if unheaded and not any(headings[1:]):
        return [str(number) for number in range(1, len(columns) + 1)]
    return [heading or f"column {table.letter(c)}" for c, heading in zip(columns, headings, strict=True)]


def _counted_rows(table: HeadedTable, what: str) -> list[str]:
    table.guess(f"no column names the {what}, so the rows were counted off", "--column ROLE=HEADING")
    return [str(number) for number in range(1, len(table) + 1)]


def _a_row_a_stimulus(table: HeadedTable, names: int | None, columns: list[int], key: Key) -> VoteFile:
    table.account.layout = "a wide table, with a row a stimulus and a column a viewer"
    labels = _column_names(table, columns)
    subjects = cells.parsed_cells(table.head or table.body, columns, labels, cells.subject)
    labs = [table.above[column] if table.above else "" for column in columns]
    by_column: cells.Labels = {"subject": subjects, "lab": labs}
    first: dict[tuple[object, ...], int] = {}
    for column, viewer in zip(columns, zip(*by_column.values(), strict=True), strict=True):
        if first.setdefault(viewer, column) != column:
            raise table.fault(
                column,
                f"subject {viewer[0]} has a second column. If they are two people, give each their own heading. "
                f"If it holds something else, use {option('ignore', table.letter(column))}.",
            )
    if names is None:
        return table.votes(columns, {"source": _counted_rows(table, "stimuli")}, by_column)
    are_viewers = all(vocabulary.is_like_a_viewer(table.headings[column]) for column in columns)
    keys = [names, *table.having("hrc"), *table.having("offset")]
    if len(columns) < 3 and not are_viewers and 2 * table.distinct(keys) <= len(table):
        raise table.fault(
            None, f"it seems to have a row a vote, but its headings are unknown. Give {_NAME_THE_COLUMNS}."
        )
    if (hrc := table.column("hrc")) is not None:
        stimuli.fill_merged_cells(table, names, hrc)
    by_row: dict[str, Sequence[object]] = {}
    found = stimuli.stimulus_labels(table, [])
    by_row |= found | _kinds(table, found["source"], names)
    if (offset := table.column("offset")) is not None:
        by_row["offset"] = table.body.parsed(offset, cells.offset)
    if "hrc" not in found:
        clips = None if offset is None else clips_of(found["source"], key)
        trials = clips or trials_of(found["source"], key, is_dat=False)
        by_row["source"], by_row["hrc"] = zip(*map(trials.get, found["source"]), strict=True)
        by_row |= {"shown": ["processed"] * len(table)} if clips else {}
    return table.votes(columns, by_row, by_column)


def _kinds(table: HeadedTable, labels: list[str], names: int | None) -> dict[str, list[str]]:
    """The kind of each trial, where some are named as training."""
    training = {label for label in set(labels) if vocabulary.is_training(label)}
    if not training or 2 * len(training) >= len(set(labels)) or names in table.chosen:
        return {}
    role = "subject" if names is None else table.roles[names]
    table.guess(
        f"stimuli named like {min(training)} were taken as training, and left out",
        option("column", f"{role}={'HEADING' if names is None else table.title(names)}"),
    )
    return {"kind": ["training" if label in training else "test" for label in labels]}


def _a_row_a_viewer(table: HeadedTable, names: int | None, columns: list[int], key: Key) -> VoteFile:
    table.account.layout = "a wide table, with a row a viewer and a column a stimulus"
    headings = _column_names(table, columns)
    labels = [match[1] if (match := _QUESTION.fullmatch(heading[:500])) else heading for heading in headings]
    if len(set(labels)) < len(set(headings)):
        labels = headings  # several questions on each clip
    if table.above:
        sources, hrcs = [table.above[column] for column in columns], labels
    else:
        trials = trials_of(labels, key, is_dat=_has_tape(table))
        sources, hrcs = [trials[label][0] for label in labels], [trials[label][1] for label in labels]
    lab = table.column("lab")
    labs = [""] * len(table) if lab is None else table.body.texts(lab)
    subjects = (
        _counted_rows(table, "viewers") if names is None else cells.subjects_once(table.body, names, labs)
    )
    by_column = {"source": sources, "hrc": hrcs} | _kinds(table, sources, names)
    return table.votes(columns, {"subject": subjects, "lab": labs}, by_column)


def _has_tape(table: HeadedTable) -> bool:
    return any(values.loose(heading) in ("tape", "tapenumber") for heading in table.headings)


def _note_unread(table: HeadedTable) -> None:
    """Outside the plans' own layout, a column called day or seat may as well be a stimulus."""
    expected = _OF_THE_PLANS if _has_tape(table) else {"age", "gender", "sex"}
    unread = [
        column
        for column, role in sorted(table.roles.items())
        if role in ("mean", "summary", "property", "text") and column not in table.chosen
        if table.headings[column] and values.loose(table.headings[column]) not in expected
        if column not in table.guessed
    ]
    if unread:
        table.account.notes.append(
            f"{table.body.name}: these columns were not read as votes: {table.titles(unread)}."
        )
