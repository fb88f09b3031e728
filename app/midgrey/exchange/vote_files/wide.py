"""A wide table: stimuli down and viewers across, or the other way. The sorted .dat files are such tables."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from midgrey.analysis import arrays
from midgrey.errors import MidgreyError
from midgrey.exchange.vote_files import cells
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.exchange.vote_files.labels import NUMBERED, Key, clips_of, trials_of
from midgrey.exchange.vote_files.long import STIMULUS, SUBJECT
from midgrey.tables import values
from midgrey.tables.grids import Grid, filled_width
from midgrey.tables.reading import Table, table_of
from midgrey.words import listed

_SEATING = ("group", "seat", "month", "day", "year", "date")
_ABOUT_VIEWERS = {
    "subject": SUBJECT,
    "lab": ("lab number", "laboratory"),
    "tape": ("tape number",),
    "gender": ("sex",),
    **dict.fromkeys(("age", *_SEATING), ()),
}
_SUMMARY = re.compile(
    r"d?mos|total|sum|mean|average|avg|median|sd|std|stdev|stddev|var|variance|ci|ci95|95ci|n|count|unnamed0"
)
_COUNTER = re.compile(r"id|index|idx|no|nr|number|row|trial|order|(stimulus|clip|video|pvs)(id|no|number)")
_VIEWER = re.compile(r"(s|v|u|p|o|subj|subject|viewer|user|obs|observer|rater|participant|vp)?[0-9]+")
_CLIP = re.compile(r"src|hrc|clip|pvs|stim|video|seq|scene|\.(yuv|y4m|mp4|avi|mkv|mov)$", re.IGNORECASE)


def read_wide(grid: Grid, key: Key, rows_are: str | None) -> VoteFile:
    """`rows_are` is viewers or stimuli, where the user has said."""
    grid = _with_plain_header(grid)
    for top, (upper, lower) in enumerate(zip(grid.rows[:10], grid.rows[1:], strict=False)):
        if _is(upper[0], "source") and _is(lower[0], "hrc"):
            return _under_label_rows(grid, top)
    table = table_of(grid, {**STIMULUS, **_ABOUT_VIEWERS})
    header = grid.rows.index(table.headings)
    table = replace(table, body=_votes_only(cells.data_below(grid, header)))
    first = table.columns.get("subject", table.columns.get("source", 0))

    columns = [c for c in table.others if c != first and _holds_votes(table, c)]
    if not columns or not len(table):
        raise MidgreyError(
            f"{grid.name}: there are no votes in it. Give a table with the columns subject, source, hrc and "
            "score, or one with a row a stimulus and a column a viewer."
        )
    for column in range(first + 1, grid.width):
        if not table.headings[column] and any(table.body.texts(column)):
            raise grid.fault(
                header, column, "this column has no heading. Name its viewer or stimulus, or delete it."
            )
    notes = []
    # Outside the plans' own layout, a column called day or seat may as well be a stimulus.
    doubtful = [table.columns[name] for name in _SEATING if name in table and "tape" not in table]
    if ignored := [table.headings[c] for c in (*table.others, *doubtful) if c != first and c not in columns]:
        notes.append(f"{grid.name}: these columns were not read as votes: {listed(ignored)}.")
    rows_are = rows_are or _rows_by_labels(table, first, columns)
    if rows_are is None:
        rows_are = _rows_by_spread(table, columns)
        notes.append(
            f"{grid.name}: its rows were taken to be {rows_are}. If they are not, say so with --rows."
        )
    if rows_are == "viewers":
        found = _a_row_a_viewer(table, first, columns, key)
    else:
        subjects = cells.parsed_row(grid, header, columns, cells.subject)
        for column, name in zip(columns, subjects, strict=True):
            if columns[subjects.index(name)] != column:
                raise grid.fault(
                    header, column, f"subject {name} has a second column. Renumber or delete one."
                )
        found = cells.from_cells(table.body, columns, _stimuli(table, first, key), {"subject": subjects})
    return replace(found, notes=notes)


def _is(text: str, name: str) -> bool:
    return values.loose(text) in map(values.loose, (name, *{**STIMULUS, **_ABOUT_VIEWERS}[name]))


def _is_summary(label: str) -> bool:
    return bool(_SUMMARY.fullmatch(values.loose(label)))


def _holds_votes(table: Table, column: int) -> bool:
    """Not a summary, not remarks, and not a count of the rows, which would pass for votes out of 100."""
    texts = [text for text in table.body.texts(column) if text]
    is_remarks = len(texts) > 1 and all(text[0].isalpha() and not values.is_missing(text) for text in texts)
    heading = table.headings[column]
    return not (is_remarks or _is_summary(heading) or _COUNTER.fullmatch(values.loose(heading)))


def _votes_only(body: Grid) -> Grid:
    """Without a closing row of means."""
    last = len(body)
    while last > 1 and _is_summary(body.rows[last - 1][0]) and len(body.rows[last - 1][0]) > 1:
        last -= 1
    return cells.rows_of(body, range(last))


def _with_plain_header(grid: Grid) -> Grid:
    """Mends Subject Number where spaces split it, and numbers the viewers of traces that have no header."""
    rows, lines = list(grid.rows), list(grid.lines)
    for index, row in enumerate(rows[:10]):
        if [cell.casefold() for cell in row[:2]] == ["subject", "number"]:
            rows[index] = ["Subject Number", *row[2:], ""]
    if len(rows) > 1 and grid.width > 2 and rows[0][0] == rows[1][0] and rows[0][1] in ("0", "1"):
        rows.insert(0, ["clip", "offset", *map(str, range(1, grid.width - 1))])
        lines.insert(0, lines[0])
    width = max(map(filled_width, rows[:12])) if rows[:10] != grid.rows[:10] else grid.width
    if width < grid.width and not any(row[-1] for row in rows):
        rows = [row[:-1] for row in rows]
    return replace(grid, rows=rows, lines=lines)


def _rows_by_labels(table: Table, first: int, columns: list[int]) -> str | None:
    if "hrc" in table or "offset" in table:
        return "stimuli"
    if "age" in table or "tape" in table:
        return "viewers"
    down, across = _likeness(table.body.texts(first)), _likeness([table.headings[c] for c in columns])
    if "subject" in table and not (across > 0 and down < 0):
        return "viewers"
    if "source" in table and not (down > 0 and across <= 0):
        return "stimuli"
    if "source" in table and across == 0:
        return None  # numbered stimuli and named viewers, or a table that was turned with its corner
    return None if down == across else "viewers" if down > across else "stimuli"


def _likeness(labels: Sequence[str]) -> int:
    """1 for labels like viewers', −1 for labels like clips', 0 where they do not tell."""
    if all(_VIEWER.fullmatch(values.loose(label)) for label in labels):
        return 1
    return -all(_CLIP.search(label) or NUMBERED.fullmatch(label) or "_" in label for label in labels)


def _rows_by_spread(table: Table, columns: list[int]) -> str:
    """Stimuli differ more than viewers do."""
    votes = np.column_stack([cells.numbers(table.body, column) for column in columns])
    down, across = (arrays.moments(arrays.mean(votes, axis)[None])[2][0] for axis in (1, 0))
    if down > 1.5 * across or across > 1.5 * down:
        return "stimuli" if down > across else "viewers"
    if "source" in table:
        return "stimuli"
    raise MidgreyError(
        f"{table.body.name}: nothing tells whether its rows are viewers or stimuli. Head the first column "
        "subject or stimulus, or say which with --rows."
    )


def _stimuli(table: Table, first: int, key: Key) -> cells.Labels:
    names = table.body.parsed(first, cells.required("stimulus"))
    found: dict[str, Sequence[object]] = {"source": names}
    if table.columns.get("hrc", first) != first:
        found["hrc"] = table.texts("hrc")
    else:
        clips = clips_of(names, key) if "offset" in table else None
        if clips:
            found["shown"] = ["processed"] * len(names)
        trials = clips or trials_of(names, key, is_dat=False)
        found["source"], found["hrc"] = zip(*map(trials.get, names), strict=True)
    if "offset" in table:
        found["offset"] = table.parsed("offset", cells.offset)
    return found


def _a_row_a_viewer(table: Table, first: int, columns: list[int], key: Key) -> VoteFile:
    labels = [table.headings[column] for column in columns]
    trials = trials_of(labels, key, is_dat="tape" in table)
    sources, hrcs = zip(*map(trials.get, labels), strict=True)
    by_row = {
        "subject": cells.subjects_once(table.body, first, table.texts("lab")),
        "lab": table.texts("lab"),
    }
    return cells.from_cells(table.body, columns, by_row, {"source": sources, "hrc": hrcs})


def _under_label_rows(grid: Grid, top: int) -> VoteFile:
    """The transpose of a table with src and hrc columns: they are now its first rows."""
    columns = range(1, filled_width(grid.rows[top + 1]))
    sources = grid.rows[top][1 : columns.stop]
    for index in range(1, len(sources)):  # merged cells name a source once
        sources[index] = sources[index] or sources[index - 1]
    by_column: dict[str, Sequence[object]] = {"source": sources, "hrc": grid.rows[top + 1][1 : columns.stop]}
    cells.parsed_row(grid, top, columns[:1], cells.required("source"))
    last = top + 1
    if last + 1 < len(grid) and _is(grid.rows[last + 1][0], "offset"):
        last += 1
        by_column["offset"] = cells.parsed_row(grid, last, columns, cells.offset)
    if last + 1 < len(grid) and _is(grid.rows[last + 1][0], "subject"):
        last += 1
    body = cells.data_below(grid, last)
    return cells.from_cells(
        body, columns, {"subject": cells.subjects_once(body, 0, [""] * len(body))}, by_column
    )
