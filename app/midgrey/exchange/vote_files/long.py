"""A long table: a row a vote."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from midgrey.errors import MidgreyError
from midgrey.exchange.vote_files import cells, forced_choices, vocabulary
from midgrey.exchange.vote_files.account import option
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.exchange.vote_files.column_kinds import is_mean_of
from midgrey.exchange.vote_files.headed_table import HeadedTable
from midgrey.exchange.vote_files.stimuli import STIMULUS_ROLES, stimulus_labels
from midgrey.exchange.vote_files.summaries import read_summaries
from midgrey.tables import values

_PARSERS: dict[str, cells.Parser] = {
    "subject": cells.subject,
    "offset": cells.offset,
    "shown": cells.shown,
    "kind": cells.kind,
    "range": cells.quality_range,
    "simulated": lambda text: "yes" if values.yes_no(text) else "",
    **dict.fromkeys(("against", "order", "lab", "session", "randomization"), str),
}
_NO_VOTE = {"user_registered", "mouse_track"}  # what avrateNG logs among the ratings
_PHASES = {"phase", "type", "stage", "block", "session", "part", "mode"}
_FEWEST_TO_GUESS = 4  # rows


def is_long(table: HeadedTable) -> bool:
    """Whether the headings, or the user, name at least two of the viewer, the stimulus and the score."""

    if all(table.headings.count(role) == 1 for role in ("subject", "source", "score")) and not table.chosen:
        return True

    def columns(*roles: str) -> list[int]:
        found = (c for role in roles for c in table.having(role) or table.headed_as(role))
        return [column for column in found if table.tally(column) or not len(table)]

    subject, score = columns("subject"), [c for c in columns("score") if _fits(table, c, "score")]
    stimulus = [c for c in columns("source", "stimulus", "hrc") if not _is_about(table, c, subject)]
    numeric = [c for c in table.free() if c not in (*subject, *score, *stimulus) and table.is_numeric(c)]
    viewers = [c for c in numeric if vocabulary.is_like_a_viewer(table.headings[c]) or not table.headings[c]]
    if subject and not (stimulus or score):
        return False
    if subject and len(table.tally(subject[0])) == len(table) > 1 and len(numeric) > 1:
        return bool(stimulus and score)  # else each viewer has one row
    if subject:
        return bool(score) or len(viewers) < 2
    return (
        bool(stimulus) and len(score) == 1 and not viewers and not _is_among_viewers(table, score[0], numeric)
    )


def _is_among_viewers(table: HeadedTable, score: int, numeric: list[int]) -> bool:
    """Whether a column of scores belongs to a wide table: the user has added it, or it is the others' mean."""
    if len(numeric) < 2 or score in table.chosen:
        return len(numeric) > 1
    try:
        return is_mean_of(table.numbers(score), np.column_stack([table.numbers(c) for c in numeric]))
    except MidgreyError:
        return False


def _is_about(table: HeadedTable, column: int, subject: list[int]) -> bool:
    """Whether a column headed name holds the viewers' names."""
    if not subject or values.loose(table.headings[column]) != "name" or column in table.chosen:
        return False
    return table.distinct([subject[0], column]) == len(table.tally(subject[0])) > 1


def read_long(table: HeadedTable, path: Path) -> VoteFile:
    table.account.layout = "a long table, with a row a vote"
    _take_headings(table)
    _drop_log_lines(table)
    if not len(table):
        raise cells.no_votes(table.body)
    if not table.having("score") and (sides := forced_choices.sides_of(table.headings)):
        return _read_choices(table, sides, path)
    if table.column("subject") is None and _holds_means(table):
        table.roles |= dict.fromkeys(table.having("score"), "mean")
        return read_summaries(table)
    _find_by_content(table)
    by_row = _about_votes(table, path)
    columns = table.having("score")
    viewer = [column for role in ("subject", "lab", "range") for column in table.having(role)]
    by_row |= stimulus_labels(table, viewer)
    by_column = {}
    if len(columns) > 1:  # the user has said that each is an HRC
        by_column["hrc"] = [table.title(column) for column in columns]
        if "hrc" in by_row:
            raise table.fault(
                columns[1], "a second column holds scores. Keep one with --column score=HEADING."
            )
    elif values.loose(table.headings[columns[0]]) == "difference" and "shown" not in by_row:
        by_column["shown"] = ["difference"]
    return table.votes(columns, by_row, by_column)


def _take_headings(table: HeadedTable) -> None:
    """Give each role that the user has not filled to its likeliest heading."""
    if table.headed_as("hrc") and "rating_stimulus" in table.headings and not table.having("source"):
        table.roles = {c: "source" for c, h in enumerate(table.headings) if h == "trial_id"} | table.roles
    for role in vocabulary.HEADINGS:
        names_stimulus = role in ("source", "stimulus") and table.column("source", "stimulus") is not None
        if table.having(role) or names_stimulus or (role == "hrc" and "stimulus" in table.chosen.values()):
            continue
        found = [c for c in table.headed_as(role) if _fits(table, c, role)]
        twins = [
            c for c in found if values.loose(table.headings[c]) == values.loose(table.headings[found[0]])
        ]
        if len(twins) > 1:
            raise table.fault(
                twins[1],
                f"a second column is headed {role}. Say which to read, such as with "
                f"{option('column', f'{role}={table.letter(twins[0])}')}.",
            )
        table.roles |= dict.fromkeys(found[:1], role)


def _fits(table: HeadedTable, column: int, role: str) -> bool:
    """Whether a column's content suits the role that its heading names. A role's own name is believed."""
    if role == "training":
        return all(map(_is_yes_or_no, table.tally(column)))
    if column in table.chosen or values.loose(table.headings[column]) == role or not len(table):
        return True
    if role in ("score", "offset"):
        return table.is_numeric(column) or not table.tally(column)
    return bool(table.tally(column)) and not _is_about(table, column, table.having("subject"))


def _is_yes_or_no(text: str) -> bool:
    try:
        values.yes_no(text)
    except MidgreyError:
        return False
    return True


def _drop_log_lines(table: HeadedTable) -> None:
    """Experiment software logs instructions and the like among the votes, with no stimulus and no score."""
    names = table.column("source", "stimulus")
    if names is not None and not all(table.body.texts(names)):
        scores = table.having("score") or [c for c in table.free() if table.headings[c] == "response"]
        table.keep([not scores or any(row[c] for c in (names, *scores)) for row in table.body.rows])
    for column in (column for column in table.free() if table.headings[column] == "rating_type"):
        table.keep([text not in _NO_VOTE for text in table.body.texts(column)])


def _holds_means(table: HeadedTable) -> bool:
    """With no viewer named, one fractional score a stimulus is a mean, as is one beside its spread."""
    stimulus = [column for role in STIMULUS_ROLES for column in table.having(role)]
    if not table.having("score") or table.distinct(stimulus) < len(table):
        return False
    has_spread = any(vocabulary.names_a_summary(table.headings[column]) for column in table.free())
    return has_spread or bool((table.numbers(table.having("score")[0]) % 0.5 > 0).any())


def _find_by_content(table: HeadedTable) -> None:
    """Where one of the three needed columns has an unknown heading, and only one column could be it."""
    if table.column("source", "stimulus") is None and table.having("hrc"):
        table.roles |= dict.fromkeys(table.having("hrc"), "stimulus")
        table.guess(
            "no column names a source, so each HRC was taken as one stimulus", "--column source=HEADING"
        )
    keys = [column for role in ("subject", *STIMULUS_ROLES) for column in table.having(role)]
    for role in ("subject", "stimulus", "score"):
        if table.column(role, "source" if role == "stimulus" else role) is not None:
            continue
        if role == "subject" and 4 * table.distinct(keys) > 3 * len(table) >= 3 * _FEWEST_TO_GUESS:
            continue  # one viewer's own file
        fitting = [column for column in table.free() if _could_be(table, column, role, keys)]
        if len(fitting) != 1 or len(table) < _FEWEST_TO_GUESS:
            raise _unknown_column(table, role, fitting)
        table.roles[fitting[0]] = role
        table.guess(
            f"no column is headed {role}, so {table.titles(fitting)} was taken as the {role}",
            f"--column {role}=HEADING",
        )


def _could_be(table: HeadedTable, column: int, role: str, keys: list[int]) -> bool:
    heading, levels = table.headings[column], len(table.tally(column))
    if vocabulary.is_about_viewers(heading) or levels < 2:
        return False
    if role != "score":
        return 2 * levels <= len(table) and 10 * table.distinct([*keys, column]) >= 9 * len(table)
    if not table.is_numeric(column) or vocabulary.is_counter(heading) or vocabulary.names_a_property(heading):
        return False
    is_timing = vocabulary.words_in(heading) & {"time", "rt", "seconds", "ms", "index", "order", "position"}
    return bool(heading) and not is_timing and bool(np.nanmedian(np.abs(table.numbers(column))) <= 100)


def _unknown_column(table: HeadedTable, role: str, fitting: list[int]) -> MidgreyError:
    seen = ", ".join(values.quoted(heading) for heading in table.headings[:12] if heading)
    example = option("column", f"{role}={table.title(fitting[0]) if fitting else 'HEADING'}")
    several = (
        " If each of several columns is an HRC, name them all." if role == "score" and fitting[1:] else ""
    )
    return table.fault(
        None, f"no column is headed {role}; this row has {seen}. Say which it is, as in {example}.{several}"
    )


def _about_votes(table: HeadedTable, path: Path) -> dict[str, Sequence[object]]:
    """Each row's viewer, kind of trial and so on: all but its stimulus."""
    found: dict[str, Sequence[object]] = {
        role: table.body.parsed(column, parser)
        for role, parser in _PARSERS.items()
        if (column := table.column(role)) is not None
    }
    if "subject" not in found:
        found["subject"] = [path.stem] * len(table)
        table.guess(
            "no column names a viewer, so the file was taken as one viewer's", "--column subject=HEADING"
        )
    is_training = _training_rows(table)
    if any(is_training):
        kinds = found.get("kind", ["test"] * len(table))
        found["kind"] = ["training" if yes else kind for yes, kind in zip(is_training, kinds, strict=True)]
    return found


def _training_rows(table: HeadedTable) -> list[bool]:
    if (column := table.column("training")) is not None:
        return table.body.parsed(column, lambda text: bool(values.yes_no(text)))
    phases = [c for c in table.free() if vocabulary.words_in(table.headings[c]) & _PHASES]
    for column in [] if table.having("kind") else [*phases, *table.having("session")]:
        if 0 < sum(map(vocabulary.is_training, table.tally(column))) < len(table.tally(column)):
            table.roles.setdefault(column, "training")
            table.guess(
                f"the rows that {table.title(column)} marks as training were left out",
                option("ignore", table.title(column)),
            )
            return table.body.parsed(column, vocabulary.is_training)
    return []


def _read_choices(table: HeadedTable, sides: forced_choices.Sides, path: Path) -> VoteFile:
    table.account.layout = "forced choices, with a row a choice"
    table.roles |= dict.fromkeys(sides.first, "hrc") | dict.fromkeys(sides.second, "against")
    table.roles[sides.answer] = "choice"
    scores, guessed = forced_choices.first_won(table.body, sides, table.headings[sides.answer])
    if guessed:
        table.guess(
            guessed, f"{option('column', 'score=' + table.title(sides.answer))}, with hrc and against"
        )
    source = table.column("source", "stimulus")
    by_row = _about_votes(table, path) | {
        "source": [path.stem] * len(table) if source is None else table.body.texts(source),
        "hrc": forced_choices.conditions(table.body, sides.first),
        "against": forced_choices.conditions(table.body, sides.second),
    }
    return cells.from_cells(table.body, [sides.answer], by_row, {}, scores)
