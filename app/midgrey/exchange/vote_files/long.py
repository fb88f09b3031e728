"""A long table: a row a vote."""

from dataclasses import replace

from midgrey.exchange.vote_files import cells, forced_choices
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.tables import values
from midgrey.tables.grids import Grid
from midgrey.tables.reading import Columns, find_header, table_of

SUBJECT = (
    "subject number", "subject id", "subject no", "viewer", "viewer id", "observer", "participant",
    "assessor", "rater", "user", "subjects", "viewers",
)  # fmt: skip
NAME = (
    "stimulus", "stimuli", "name", "clip", "video", "pvs", "label", "file", "file name", "video name",
    "clip name", "sequence",
)  # fmt: skip
STIMULUS: Columns = {
    "source": ("src", "scene", "content", "src id", "source id", *NAME),
    "hrc": ("condition", "test condition", "system", "hrc id"),
    "offset": ("sample",),
}
_COLUMNS: Columns = {
    "subject": SUBJECT,
    **STIMULUS,
    "score": ("vote", "rating", "opinion", "opinion score", "grade", "value", "difference"),
    "shown": ("measure",),
    "lab": ("lab number", "laboratory"),
    **dict.fromkeys(("kind", "session", "randomization", "range", "simulated", "against", "order"), ()),
}


def is_long(grid: Grid) -> bool:
    """Any two of the three needed columns show what was meant, and the reader then names the third."""
    pairs = (("subject", "source"), ("subject", "score"), ("source", "score"), ("subject", "hrc"))
    top = replace(grid, rows=[row[:40] for row in grid.rows[:20]])
    return any(find_header(top, _COLUMNS, pair) is not None for pair in pairs)


def read_long(grid: Grid) -> VoteFile:
    table = table_of(grid, _COLUMNS, ("subject", "source"))
    if "score" not in table and (sides := forced_choices.sides_of(table.headings)):
        scores, _ = forced_choices.first_won(table.body, sides, table.headings[sides.answer])
        labels = {
            "subject": table.parsed("subject", cells.subject),
            "source": table.texts("source"),
            "hrc": forced_choices.conditions(table.body, sides.first),
            "against": forced_choices.conditions(table.body, sides.second),
        }
        return cells.from_cells(table.body, [sides.answer], labels, {}, scores)
    table = table_of(grid, _COLUMNS, ("subject", "source", "score"))
    parsers: dict[str, cells.Parser] = {
        "subject": cells.subject,
        "source": cells.required("source"),
        "offset": cells.offset,
        "shown": cells.shown,
        "kind": cells.kind,
        "range": cells.quality_range,
        "simulated": lambda text: "yes" if values.yes_no(text) else "",
        **dict.fromkeys(("hrc", "against", "order", "lab", "session", "randomization"), str),
    }
    by_row = {name: table.parsed(name, parser) for name, parser in parsers.items() if name in table}
    column = table.columns["score"]
    says_difference = values.loose(table.headings[column]) == "difference" and "shown" not in table
    return cells.from_cells(
        table.body, [column], by_row, {"shown": ["difference"]} if says_difference else {}
    )
