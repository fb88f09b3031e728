"""Which stimulus each row of a table stands for."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PureWindowsPath

from midgrey.exchange.vote_files import cells, vocabulary
from midgrey.exchange.vote_files.account import option
from midgrey.exchange.vote_files.headed_table import HeadedTable
from midgrey.words import listed

STIMULUS_ROLES = ("source", "stimulus", "hrc", "against", "context", "offset", "shown")
_LISTED_NAME = re.compile(r"\[u?(['\"])([^'\"]+)\1\]")  # avrateNG writes ['clip.mkv']
_ANOTHER_TIME = {
    "rep", "repeat", "repetition", "replicate", "run", "round", "pass", "trial", "block", "session", "day", "date",
    "time", "timestamp", "order", "attempt", "presentation", "half", "phase", "tape", "hit", "assignment",
}  # fmt: skip
_MOST_CONTEXTS = 24


def stimulus_labels(table: HeadedTable, viewer: Sequence[int]) -> dict[str, list[str]]:
    """Each row's source and HRC. `viewer` holds the columns that tell viewers apart, in a long table.

    Where the stimulus' columns give most rows twice, the table is searched for what tells those rows apart.
    """
    _keep_needed_contexts(table)
    _tell_repeats_apart(table, viewer)
    source, stimulus = table.having("source"), table.having("stimulus")
    sources = _joined(table, source or stimulus, "source" if viewer else "stimulus")
    hrcs = _joined(table, table.having("hrc"), "")
    if source and stimulus and not hrcs:
        names = _joined(table, stimulus, "stimulus")
        hrcs = hrcs_within(sources, names) or []
        sources = sources if hrcs else names
    if contexts := _joined(table, table.having("context"), ""):
        if hrcs:
            sources = [f"{source} ({context})" for source, context in zip(sources, contexts, strict=True)]
        hrcs = hrcs or contexts
    return {"source": sources, "hrc": hrcs} if hrcs else {"source": sources}


def hrcs_within(sources: Sequence[str], names: Sequence[str]) -> list[str] | None:
    """What follows its source in each name, where that makes HRCs which the sources share. Else None."""
    rests = {}
    for source, name in dict.fromkeys(zip(sources, names, strict=True)):
        _, found, rest = name.partition(source) if source else ("", "", "")
        is_within = found and len(rest) > 1 and not rest[0].isalnum() and rest[0] != "."
        rests[source, name] = rest.lstrip("_- ") if is_within else name
    is_one_to_one = len({(source, rest) for (source, _), rest in rests.items()}) == len(rests)
    if not is_one_to_one or len(set(rests.values())) >= len(set(names)):
        return None
    return [rests[key] for key in zip(sources, names, strict=True)]


def file_stem(path: str) -> str:
    """A Windows path parts at either slash, so it serves for a name from any system."""
    return PureWindowsPath(path).stem


def _joined(table: HeadedTable, columns: Sequence[int], needed: str) -> list[str]:
    def name(text: str) -> str:
        listed_name = _LISTED_NAME.fullmatch(text)
        plain = listed_name[2] if listed_name else re.sub(r"^([0-9]+)\.0$", r"\1", text)
        return cells.required(needed)(plain) if needed else plain

    parts = [table.body.parsed(column, name) for column in columns]
    return parts[0] if len(parts) == 1 else ["_".join(filter(None, row)) for row in zip(*parts, strict=True)]


def fill_merged_cells(table: HeadedTable, column: int, beside: int) -> None:
    """Name every row in a column that names each run of rows once, as merged cells do."""
    texts = table.body.texts(column)
    if texts[0] and all(table.body.texts(beside)) and 2 * sum(map(bool, texts)) <= len(texts):
        rows = list(table.body.rows)
        for row, text in zip(rows, cells.filled_on(texts), strict=True):
            row[column] = text
        table.body = replace(table.body, rows=rows)


def _keep_needed_contexts(table: HeadedTable) -> None:
    """A context matters only where a stimulus was rated in more than one."""
    stimulus = [column for role in ("source", "stimulus", "hrc") for column in table.having(role)]
    for column in table.having("context"):
        if column in table.chosen:
            continue
        if len(table.tally(column)) < 2 or table.distinct([*stimulus, column]) == table.distinct(stimulus):
            table.roles[column] = "property"
        else:
            _say_kept_apart(table, [column])


def _tell_repeats_apart(table: HeadedTable, viewer: Sequence[int]) -> None:
    roles = (*STIMULUS_ROLES, "kind", "training")
    keys = [*viewer, *(column for role in roles for column in table.having(role))]
    spare = [c for c in range(len(table.headings)) if table.roles.get(c, "text") in ("text", "property")]
    spare = [column for column in spare if len(table.tally(column)) > 1]
    if not spare or table.having("against") or 4 * (found := table.distinct(keys)) > 3 * len(table):
        return
    names = [c for c in spare if vocabulary.role_of(table.headings[c])[0] == "stimulus"]
    if not table.having("hrc") and table.having("source"):
        for column in names:
            if table.distinct([*keys, column]) > found:
                table.roles[column] = "stimulus"
                return
    added: list[int] = []
    for column in sorted(spare, key=lambda column: (column in names, len(table.tally(column)))):
        may_help = found < len(table) and (column in names or _may_be_a_condition(table, column))
        if may_help and (more := table.distinct([*keys, *added, column])) > found:
            found = more
            added.append(column)
    if added and 10 * found >= 9 * len(table):
        table.roles |= dict.fromkeys(added, "context")
        _say_kept_apart(table, sorted(added))


def _may_be_a_condition(table: HeadedTable, column: int) -> bool:
    heading, levels = table.headings[column], len(table.tally(column))
    if vocabulary.words_in(heading) & _ANOTHER_TIME or levels < 2:
        return False
    if vocabulary.names_a_property(heading):
        return True
    return levels <= min(_MOST_CONTEXTS, len(table) // 2) and not table.is_numeric(column)


def _say_kept_apart(table: HeadedTable, columns: list[int]) -> None:
    title, levels = table.title(columns[0]), list(table.tally(columns[0]))
    which = f" ({listed(levels, 4)})" if len(columns) == 1 else ""
    table.guess(
        f"the same stimuli were rated under more than one {table.titles(columns)}{which}, and were scored apart",
        f"{option('where', f'{title}={levels[0]}')} to read one alone, or {option('ignore', title)}",
    )
