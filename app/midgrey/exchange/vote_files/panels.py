"""Which lab, and which of a high and a low test, a file's viewers belong to where it does not say."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from midgrey.analysis.votes import names
from midgrey.words import listed

_PHASE_I_NUMBER = re.compile(r"[1-9][0-9]?([01])[1-6][0-9]{2}[1-9]")
_RANGE_WORD = re.compile(r"(?<![a-z])(low|high|lq|hq)(?![a-z])")


def place_viewers(tables: Sequence[pd.DataFrame], paths: Sequence[Path], rule: str) -> list[str]:
    """Fills in `range` and `lab`, and returns a sentence for whatever was inferred."""
    return _fill_ranges(tables, paths) + _fill_labs(tables, paths, rule)


def _fill_labs(tables: Sequence[pd.DataFrame], paths: Sequence[Path], rule: str) -> list[str]:
    open_ones = [number for number, table in enumerate(tables) if (table.lab == "").all()]
    if rule == "none" or not open_ones:
        return []
    subjects = {number: set(tables[number].subject.unique()) for number in open_ones}
    if rule == "auto":
        known = _known_labs(tables)
        for number in [number for number in open_ones if subjects[number] <= set(known)]:
            _set(tables[number], "lab", known)
            del subjects[number]
    everyone = set[str]().union(*subjects.values())
    if not everyone:
        return []
    panels = [[number] for number in subjects] if rule == "file" else _panels(subjects)
    ranges = [tuple(tables[panel[0]].range.unique()) for panel in panels]
    by_file = rule == "file" or len(set(ranges)) < len(ranges) or len(subjects) < len(tables)
    if rule == "auto" and all(len(subjects[panel[0]]) == 1 for panel in panels):
        by_file = False  # a file a viewer
    digits = {subject: _lab_digits(subject) for subject in everyone}
    is_dat = all(paths[number].suffix.lower() == ".dat" for number in subjects)
    tells_more = is_dat or not by_file or len(set(digits.values())) > 1 or len(panels) == 1
    if rule == "digit" or (rule == "auto" and _are_coded(everyone) and tells_more):
        for number in subjects:
            _set(tables[number], "lab", digits)
        return ["A subject number's first digit was taken as the lab."]
    if not by_file:
        return []
    labels = file_labels([paths[panel[0]] for panel in panels])
    for panel, label in zip(panels, labels, strict=True):
        for number in panel:
            _set(tables[number], "lab", dict.fromkeys(subjects[number], label))
    return [f"Labs were named after their files: {listed(labels)}."]


def _set(table: pd.DataFrame, column: str, by_subject: dict[str, str]) -> None:
    table[column] = names(table.subject.map(lambda subject: by_subject.get(subject, "")), len(table))


def _fill_ranges(tables: Sequence[pd.DataFrame], paths: Sequence[Path]) -> list[str]:
    clues = []
    for table, path in zip(tables, paths, strict=True):
        if (table.range == "").all():
            subjects = list(table.subject.unique())
            numbers = list(filter(None, map(_PHASE_I_NUMBER.fullmatch, subjects)))
            if len(numbers) == len(subjects):
                _set(table, "range", {number[0]: ("low", "high")[int(number[1])] for number in numbers})
                clues.append("the subject numbers' second digit")
            elif word := _RANGE_WORD.search(path.stem.lower()):
                _set(table, "range", dict.fromkeys(subjects, "low" if word[1][0] == "l" else "high"))
                clues.append("the files' names")
    if not {"low", "high"} <= {name for table in tables for name in table.range.unique()}:
        for table in tables:  # one test needs no name, and must not be split from files that give none
            _set(table, "range", {})
        return []
    return [f"The high and the low test were told apart by {listed(dict.fromkeys(clues))}."] if clues else []


def _known_labs(tables: Sequence[pd.DataFrame]) -> dict[str, str]:
    pairs = pd.concat([table[["subject", "lab"]].drop_duplicates().astype(str) for table in tables])
    pairs = pairs[pairs.lab != ""].drop_duplicates().drop_duplicates("subject", keep=False)
    return dict(zip(pairs.subject, pairs.lab, strict=True))


def _panels(subjects: dict[int, set[str]]) -> list[list[int]]:
    """Files that share a subject are of one panel."""
    panels: list[list[int]] = []
    for number, own in subjects.items():
        joined = [panel for panel in panels if any(own & subjects[other] for other in panel)]
        panels = [panel for panel in panels if panel not in joined]
        panels.append([*(other for panel in joined for other in panel), number])
    return panels


def _lab_digits(subject: str) -> str:
    return subject[:-5] if _PHASE_I_NUMBER.fullmatch(subject) else subject[:1]


def _are_coded(subjects: set[str]) -> bool:
    """Whether these are VQEG's subject numbers, rather than viewers counted off."""
    if all(map(_PHASE_I_NUMBER.fullmatch, subjects)):
        return True
    if len(set(map(len, subjects))) > 1 or not all(re.fullmatch(r"[1-9][0-9]{2,5}", s) for s in subjects):
        return False
    return not any(str(int(s) + 1) in subjects and set(s[1:]) == {"9"} for s in subjects)


def file_labels(paths: list[Path]) -> list[str]:
    """The shortest names that tell these files apart."""
    for labels in ([path.stem for path in paths], [path.resolve().parent.name for path in paths]):
        if len(set(labels)) == len(labels):
            return labels
    return list(map(str, paths))
