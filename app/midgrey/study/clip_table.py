"""The table that lists clips: for a study (`material.clips`), or for loose vote files (`--clips`)."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path, PurePosixPath

from midgrey.errors import MidgreyError
from midgrey.study.settings import REFERENCE, Pair
from midgrey.tables import values
from midgrey.tables.reading import Row, read_table
from midgrey.tables.writing import write_rows
from midgrey.video.formats import NO_HINT, FormatHint
from midgrey.video.reading import SUFFIXES

_FORMAT_COLUMNS = tuple(each.name for each in fields(FormatHint))
_COLUMNS: dict[str, tuple[str, ...]] = {
    "source": ("src", "scene", "content", "sequence"),
    "hrc": ("condition",),
    "file": ("file name", "path", "clip", "stimulus", "pvs", "video name", "video"),
    "codec": ("encoder", "video codec"),
    "bitrate": ("kbps", "kbit/s", "bitrate kbps", "video bitrate", "mbps", "mbit/s", "bitrate mbps"),
    **dict.fromkeys(_FORMAT_COLUMNS, ()),
}
_UNIT = re.compile(r"(.*?)\s*(?:([km])(?:bps|bit/s|b/s|bits?|b)?|(bps|bit/s))", re.IGNORECASE)
_HEADING_UNIT = re.compile(r"(?<![a-z])([km]?)(?:bps|bit/s|b/s)", re.IGNORECASE)
_KBITS = {"": 0.001, "k": 1.0, "m": 1000.0}
_LONGEST_NAME = 200


@dataclass(frozen=True)
class ClipRow:
    """One clip of a table. A source's own clip has the HRC `ref`."""

    source: str
    hrc: str
    file: str
    """A path from the table's folder, with forward slashes. For loose votes it may be a stimulus' name, or empty."""
    codec: str = ""
    bitrate: float | None = None
    """In kbit/s."""
    hint: FormatHint = NO_HINT
    """What the row says of the file's format."""
    extras: Mapping[str, str] = field(default_factory=dict)
    """The user's own columns, by heading."""
    place: str = field(default="", compare=False)
    """Such as "clips.csv, line 12", for messages."""

    @property
    def pair(self) -> Pair:
        return self.source, self.hrc

    def hint_over(self, common: FormatHint) -> FormatHint:
        """The format that all clips have in common, with what this row says laid over it."""
        if self.hint.format:  # a standard says its own size, rate and pixels
            common = replace(common, size=None, rate=None, pixels=None)
        elif self.hint.size:
            common = replace(common, format=None)
        return replace(common, **{key: value for key, value in asdict(self.hint).items() if value})


@dataclass(frozen=True)
class ClipTable:
    """The rows of a table of clips, in the file's order. No source and HRC stand twice."""

    path: Path
    rows: tuple[ClipRow, ...]

    @cached_property
    def by_pair(self) -> dict[Pair, ClipRow]:
        return {row.pair: row for row in self.rows}

    def named(self, stimulus: str) -> ClipRow | None:
        """The row whose file a vote file calls by this name, with or without its folder, suffix and case.

        None where no row does, or where several do.
        """
        for name, index in zip(_spellings(stimulus), self._by_spelling, strict=True):
            if rows := index.get(name):
                return rows[0] if len(rows) == 1 else None
        return None

    @cached_property
    def _by_spelling(self) -> list[dict[str, list[ClipRow]]]:
        indexes: list[dict[str, list[ClipRow]]] = [{} for _ in _spellings("")]
        for row in self.rows:
            for name, index in zip(_spellings(row.file), indexes, strict=True):
                if name:
                    index.setdefault(name, []).append(row)
        return indexes


def read_clip_table(path: Path, for_study: bool = True) -> ClipTable:
    """Read a CSV file or a workbook of clips. No clip is opened.

    A study needs a file in every row, and no file twice. A table for loose votes needs no files.
    """
    table = read_table(path, _COLUMNS, ("source", "hrc", "file") if for_study else ("source", "hrc"))
    if not len(table):
        raise MidgreyError(f"{path}: there is no clip under the headings. Add a row for each clip.")
    pairs: dict[Pair, Row] = {}
    files: dict[str, Row] = {}
    rows = []
    for row in table:
        clip = _clip(row, for_study)
        if (first := pairs.setdefault(clip.pair, row)) is not row:
            raise row.fault(
                f"source {clip.source} with HRC {clip.hrc} is in line {first.line} too. "
                "Delete one of the rows, or give it another HRC."
            )
        if for_study and (first := files.setdefault(clip.file.casefold(), row)) is not row:
            raise row.fault(f"{clip.file} is in line {first.line} too. Give each row its own file.", "file")
        rows.append(clip)
    return ClipTable(path, tuple(rows))


def write_clip_table(path: Path, clips: Iterable[ClipRow]) -> None:
    """Write a table that `read_clip_table` reads back. A column of the format is left out where no row uses it."""
    rows = list(clips)
    formats = [key for key in _FORMAT_COLUMNS if any(getattr(row.hint, key) for row in rows)]
    extras = list(dict.fromkeys(heading for row in rows for heading in row.extras))
    cells = (
        [
            *(row.source, row.hrc, row.file, row.codec),
            int(row.bitrate) if row.bitrate and row.bitrate % 1 == 0 else row.bitrate,
            *(getattr(row.hint, key) for key in formats),
            *(row.extras.get(heading) for heading in extras),
        ]
        for row in rows
    )
    write_rows(path, ["source", "hrc", "file", "codec", "bitrate", *formats, *extras], cells)


def _clip(row: Row, for_study: bool) -> ClipRow:
    table, cells = row.table, row.table.body.rows[row.index]
    source, hrc = row.need("source", _name), row.need("hrc", _name)
    file = (row.need("file", str) if for_study else row.text("file")).replace("\\", "/")
    if any(character < " " for character in file):
        raise row.fault("there is a line break or a tab in the file's name. Delete it.", "file")
    extras = {table.headings[column]: cells[column] for column in table.others}
    described = {key: row.text(key) for key in _FORMAT_COLUMNS if not values.is_missing(row.text(key))}
    if not for_study:  # no file is opened, and a data set's `size` or `rate` may mean anything
        extras, described = extras | {key: row.text(key) for key in _FORMAT_COLUMNS if key in table}, {}
    return ClipRow(
        source,
        REFERENCE if hrc.casefold() == REFERENCE else hrc,
        file,
        "" if values.is_missing(row.text("codec")) else row.text("codec"),
        _bitrate(row, is_source=hrc.casefold() == REFERENCE),
        _hint(row, described),
        extras,
        table.body.place(row.index),
    )


def _name(text: str) -> str:
    if len(text) > _LONGEST_NAME or any(character < " " for character in text):
        raise MidgreyError(
            f"{values.quoted(text)} is no name. Write one line of at most {_LONGEST_NAME} characters."
        )
    return text


def _bitrate(row: Row, is_source: bool) -> float | None:
    """In kbit/s, unless the cell or the heading names another unit."""
    if "bitrate" not in row.table:
        return None
    text, heading = row.text("bitrate"), row.table.headings[row.table.columns["bitrate"]]
    unit = found[1] if (found := _HEADING_UNIT.search(heading)) else "k"
    if (found := _UNIT.fullmatch(text)) and found[1] and not values.is_missing(text):
        text, unit = found[1], found[2] or ""
    try:
        number = values.number(text, row.table.body.decimal)
    except MidgreyError as error:
        raise row.fault(f"the bit rate {error}", "bitrate") from None
    if number is None or (number == 0 and is_source):
        return None
    if number <= 0:
        raise row.fault(
            f"the bit rate {values.quoted(text)} is not above 0. Write it in kbit/s, like 1500, or leave it empty.",
            "bitrate",
        )
    return round(number * _KBITS[unit.lower()], 6)


def _hint(row: Row, described: dict[str, str]) -> FormatHint:
    for key, text in described.items():
        try:
            FormatHint(**{"size": "16x16", key: text}).validate()
        except MidgreyError as error:
            raise row.fault(f"{error} If the column is your own, give it another heading.", key) from None
    return FormatHint(**described)


def _spellings(file: str) -> tuple[str, ...]:
    """A file's name, from the most exact to the least."""
    path = file.strip().replace("\\", "/").casefold()
    suffix = PurePosixPath(path).suffix
    bare = path.removesuffix(suffix) if suffix in SUFFIXES else path
    return path, bare, path.rpartition("/")[2], bare.rpartition("/")[2]
