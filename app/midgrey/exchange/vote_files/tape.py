"""Continuous votes (RRNR-TV 2.2.1): a header, then for each clip a row every half second, by time code."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise
from statistics import mean

from midgrey.analysis.scale import USUAL
from midgrey.errors import MidgreyError
from midgrey.exchange.vote_files import cells
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.exchange.vote_files.labels import Key
from midgrey.study.scale import Scale
from midgrey.tables import values
from midgrey.tables.grids import Grid, filled_width

_TIME_CODE = re.compile(r"([0-9]{1,2}):([0-9]{2}):([0-9]{2})[:;.,]([0-9]{2,3})")
_FIELD = re.compile(
    r"(?:^|(?<=\s))(test name|tape number|vote type|lab number|number of viewers?|number of votes|min vote"
    r"|max vote|presentation|test condition|program(?:me)? segment)\s*:",
    re.IGNORECASE,
)
_OPINION = re.compile(r"subject\s*number\s*(\S+?)\W?s\s+opinion", re.IGNORECASE)
_KIND = re.compile(r"(stab|train|rep)[a-z]*\s*:\s*", re.IGNORECASE)


@dataclass
class _Clip:
    """One clip's block of a file: its header fields, its subjects and its rows."""

    fields: dict[str, str]
    subjects: list[str]
    rows: list[int] = field(default_factory=list)
    times: list[tuple[int, int]] = field(default_factory=list)  # whole seconds, and frames


def is_tape(grid: Grid) -> bool:
    fields = {name for row in grid.rows[:30] for name in _fields(grid, row[:12])}
    return "programsegment" in fields or {"votetype", "minvote"} <= fields


def read_tape(grid: Grid, key: Key) -> VoteFile:
    clips = _clips(grid)
    first = clips[0]
    if first.times[0] == (0, 0) and first.rows[1:] and set(grid.rows[first.rows[0]][1:]) <= {"", "NaN"}:
        del (
            first.rows[0],
            first.times[0],
        )  # the plan's layout opens with a row at zero, where nothing is sampled
    offsets = _offsets(grid, clips)
    by_row: dict[str, list[object]] = {"offset": list(offsets)}
    for clip in clips:
        for name, value in _labels(grid, clip, key).items():
            by_row.setdefault(name, []).extend([value] * len(clip.rows))
    body, subjects = cells.rows_of(grid, [row for clip in clips for row in clip.rows]), clips[0].subjects
    found = cells.from_cells(body, range(1, len(subjects) + 1), by_row, {"subject": subjects})
    return replace(found, scale=_stated_scale(clips[0].fields))


def _clips(grid: Grid) -> list[_Clip]:
    clips: list[_Clip] = []
    fields: dict[str, str] = {}
    subjects: list[str] = []
    is_new = True
    for index, row in enumerate(grid.rows):
        if code := _TIME_CODE.fullmatch(row[0]):
            width = filled_width(row) - 1
            if width > len(subjects) or (grid.delimiter == " " and width < len(subjects)):
                raise grid.fault(
                    index,
                    None,
                    f"there are {width} votes under {len(subjects)} subjects. Name each in the Time Code row "
                    "above, and write NaN for a missing vote.",
                )
            if is_new:
                clips.append(_Clip(dict(fields), subjects))
            hours, minutes, seconds, frames = map(int, code.groups())
            clips[-1].rows.append(index)
            clips[-1].times.append(((hours * 60 + minutes) * 60 + seconds, frames))
            is_new = False
        elif values.loose("".join(row[:2])).startswith("timecode"):
            named = _subjects(grid, index)
            if subjects and named != subjects:
                raise grid.fault(
                    index, None, "the subjects differ from those above. Give each panel its own file."
                )
            subjects = named
        elif stated := _fields(grid, row):
            fields |= stated
            is_new = True
        elif subjects and any(map(values.loose, row)) and not row[0].startswith("#"):
            raise grid.fault(
                index, 0, f"{values.quoted(row[0])} is not a time code. Write one like 00:01:00:12."
            )
    if not clips:
        raise cells.NoVotes(f"{grid.name}: there are no rows of votes. Each begins with a time code.")
    return clips


def _fields(grid: Grid, row: list[str]) -> dict[str, str]:
    """A value may share its name's cell or have the next."""
    parts = _FIELD.split((" " if grid.delimiter == " " else "\t").join(row))
    return {
        values.loose(name).replace("programme", "program"): value.strip().partition("\t")[0]
        for name, value in zip(parts[1::2], parts[2::2], strict=True)
    }


def _subjects(grid: Grid, index: int) -> list[str]:
    row = grid.rows[index]
    if worded := _OPINION.findall(" ".join(row)):
        found = [cells.subject(text) for text in worded]
    else:
        first = 1 if values.loose(row[0]).startswith("timecode") else 2
        found = list(map(str, cells.parsed_row(grid, index, range(first, filled_width(row)), cells.subject)))
    if len(set(found)) < len(found) or len(found) >= grid.width:
        raise grid.fault(index, None, "the subjects do not match the columns. Give each one column of votes.")
    return found


def _labels(grid: Grid, clip: _Clip, key: Key) -> dict[str, str]:
    texts = [clip.fields.get(name, "") for name in ("presentation", "programsegment", "testcondition")]
    _, source, hrc = (_KIND.sub("", text, count=1) if _KIND.match(text) else text for text in texts)
    if not source:
        raise grid.fault(
            clip.rows[0], None, "no Program segment is named above these votes. Name the source there."
        )
    marks = [
        mark[1] for mark in (re.search(r"(stab|train|rep)", texts[0], re.I), *map(_KIND.match, texts)) if mark
    ]
    source, hrc = key.get(f"{clip.fields.get('testname')}_{source}_{hrc}", (source, hrc))
    return {
        "source": source,
        "hrc": hrc,
        "kind": cells.kind(marks[0] if marks else ""),
        "shown": "processed",
        "lab": clip.fields.get("labnumber", ""),
    }


def _offsets(grid: Grid, clips: list[_Clip]) -> list[int]:
    """From the time codes, so that a row left out does not move those after it."""
    steps = [b[1] - a[1] for clip in clips for a, b in pairwise(clip.times) if a[0] == b[0] and b[1] > a[1]]
    rate = 2 * mean(steps) if steps else 25
    first = clips[0]
    opens_on_zero = first.times[0][0] % 3600 == first.times[0][1] == 0
    found: list[int] = []
    for before, clip in zip([None, *clips], clips, strict=False):
        seconds = [whole + frames / rate for whole, frames in clip.times]
        halves = [round(2 * (second - seconds[0])) for second in seconds]
        for row, (earlier, later) in zip(clip.rows[1:], pairwise(halves), strict=True):
            if later <= earlier:
                raise grid.fault(row, 0, "this time code is not half a second after the last. Correct it.")
        # A row at offset 0 repeats the last clip's end. Or the whole file counts from 0, as its first clip does.
        repeats = before is not None and before.times[-1] == clip.times[0]
        counts_from_zero = opens_on_zero and (len(first.rows) % 2 == 0 or len(clip.rows) == len(first.rows))
        found += [half + (not (repeats or counts_from_zero)) for half in halves]
    return found


def _stated_scale(fields: dict[str, str]) -> Scale | None:
    """Some labs write the extremes that were voted here, so only the ends of a real scale are believed."""
    try:
        bottom, top = (values.number(fields.get(name, "")) for name in ("minvote", "maxvote"))
    except MidgreyError:
        return None
    if bottom is None or top is None or not ((bottom, top) in USUAL or (bottom == 0 and top > 100)):
        return None
    return Scale(bottom, top)
