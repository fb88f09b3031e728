"""Copying into a record the rows that another copy of its study has, and it lacks.

Ids differ between copies. A run is known by its uid, a showing by its run, trial and time, and any other row by
its values.
"""

import json
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from midgrey.errors import MidgreyError
from midgrey.record.checksums import columns
from midgrey.record.file import Record

MERGED = "merged"
"""The kind of the event whose detail is the other copy's folder."""
_CURRENT = "plan = (SELECT max(id) FROM plans)"

Row = dict[str, Any]


@dataclass
class Taken:
    """What a merge took in."""

    runs: list[int] = field(default_factory=list)
    """The ids that the new runs have here."""
    rows: Counter[str] = field(default_factory=Counter)
    """How many rows each table gained."""


def run_ids(record: Record) -> dict[str, int]:
    """The id of each of the current plan's runs, by its uid."""
    return dict(record.execute(f"SELECT uid, id FROM runs WHERE {_CURRENT}"))


class RowMerger:
    """Adds another record's rows to this one. Both have the same plan, and the caller holds the transaction."""

    def __init__(self, here: Record, there: Record) -> None:
        self._here, self._there, self.taken = here, there, Taken()
        self._columns: dict[str, list[str]] = {}
        query = f"SELECT id FROM trials WHERE {_CURRENT} ORDER BY randomization, session, number"
        self._trials = {a: b for (a,), (b,) in zip(there.execute(query), here.execute(query), strict=True)}

    def merge(self) -> Taken:
        """Take in every run, and what belongs to no run. The viewers are left to the caller."""
        (plan,) = self._here.execute("SELECT max(id) FROM plans").fetchone()
        known = run_ids(self._here)
        for uid, theirs in sorted(run_ids(self._there).items(), key=lambda each: each[1]):
            if uid not in known:
                (run,) = self._rows(self._there, "runs", "id = ?", theirs)
                self._insert("runs", [run | {"plan": plan}])
                known[uid] = run_ids(self._here)[uid]
                self.taken.runs.append(known[uid])
            self._merge_run(theirs, known[uid])
        for table, where in (
            ("answers", "true"),
            ("fingerprints", "run IS NULL"),
            ("events", f"run IS NULL AND kind NOT IN ('{MERGED}', 'restored')"),
        ):
            self._add_missing(table, self._rows(self._there, table, where), where)
        return self.taken

    def _merge_run(self, theirs: int, ours: int) -> None:
        """A run that both have may have grown there, as when its paper marks were typed in."""
        their_seats, our_seats = _seats(self._there, theirs), _seats(self._here, ours)
        subjects = {their_seats[seat]: our_seats[seat] for seat in their_seats if seat in our_seats}
        showings = self._merge_showings(theirs, ours)
        for their_showing, our_showing in showings.items():
            self._merge_showing(their_showing, our_showing, subjects)

        def of_run(table: str) -> list[Row]:
            return [row | {"run": ours} for row in self._rows(self._there, table, "run = ?", theirs)]

        erased_seats = their_seats.keys() - our_seats.keys()
        readings = [row for row in of_run("readings") if row["seat"] not in erased_seats]
        self._add_missing("readings", readings, "run = ?", ours)
        self._add_missing("fingerprints", of_run("fingerprints"), "run = ?", ours)
        self._add_missing("events", [_renumbered(row, showings) for row in of_run("events")], "run = ?", ours)
        known = {uid for (uid,) in self._here.execute("SELECT uid FROM amendments")}
        self._insert("amendments", [row for row in of_run("amendments") if row["uid"] not in known])

    def _merge_showings(self, theirs: int, ours: int) -> dict[int, int]:
        """Returns the id that each of their showings has here."""
        rows = self._rows(self._there, "showings", "run = ?", theirs)
        moved = [row | {"run": ours, "trial": self._trials[row["trial"]]} for row in rows]
        self._add_missing("showings", moved, "run = ?", ours)
        query = "SELECT id, at, trial FROM showings WHERE run = ? ORDER BY id"
        ids: dict[tuple[str, int], list[int]] = {}
        for number, at, trial in self._here.execute(query, (ours,)):
            ids.setdefault((at, trial), []).append(number)
        found = self._there.execute(query, (theirs,))
        return {number: ids[at, self._trials[trial]].pop(0) for number, at, trial in found}

    def _merge_showing(self, theirs: int, ours: int, subjects: dict[int, int]) -> None:
        def moved(table: str) -> list[Row]:
            rows = [row | {"showing": ours} for row in self._rows(self._there, table, "showing = ?", theirs)]
            if table not in ("votes", "requests"):
                return rows
            return [row | {"subject": subjects[row["subject"]]} for row in rows if row["subject"] in subjects]

        votes = moved("votes")
        self._refuse_rival_votes(ours, votes)
        self._add_missing("votes", votes, "showing = ?", ours)
        self._add_missing("requests", moved("requests"), "showing = ?", ours)
        self._add_missing("frames", moved("frames"), "showing = ?", ours)
        if not self._rows(self._here, "completions", "showing = ?", ours):
            self._insert("completions", moved("completions"))

    def _refuse_rival_votes(self, showing: int, theirs: list[Row]) -> None:
        """Refuse a mark that was typed in both copies, and differently."""
        ours = self._rows(self._here, "votes", "showing = ?", showing)
        only_ours, only_theirs = (
            {(row["subject"], row["question"], row["offset"]): row["score"] for row in rows}
            for rows in (_lacking(ours, theirs), _lacking(theirs, ours))
        )
        for key in only_ours.keys() & only_theirs.keys():
            if only_ours[key] != only_theirs[key]:
                session, number = self._here.execute(
                    "SELECT session, number FROM showings JOIN trials ON trials.id = trial WHERE showings.id = ?",
                    (showing,),
                ).fetchone()
                raise MidgreyError(
                    f"subject {key[0]}'s vote on trial {number} of session {session} was entered in both copies, "
                    "and differs. Enter the right one in both."
                )

    def _rows(self, record: Record, table: str, where: str, *values: object) -> list[Row]:
        """The rows that match, oldest first and without their ids."""
        if table not in self._columns:
            self._columns[table] = [name for name in columns(record, table) if name != "id"]
        names, order = self._columns[table], "number" if table == "frames" else "rowid"
        rows = record.execute(f"SELECT {_quoted(names)} FROM {table} WHERE {where} ORDER BY {order}", values)
        return [dict(zip(names, row, strict=True)) for row in rows]

    def _add_missing(self, table: str, theirs: list[Row], where: str, *values: object) -> None:
        if theirs:
            self._insert(table, _lacking(theirs, self._rows(self._here, table, where, *values)))

    def _insert(self, table: str, rows: Sequence[Row]) -> None:
        if rows:
            statement = f"INSERT INTO {table} ({_quoted(rows[0])}) VALUES ({', '.join('?' * len(rows[0]))})"
            self._here.executemany(statement, (tuple(row.values()) for row in rows))
            self.taken.rows[table] += len(rows)


def _lacking(rows: Iterable[Row], others: Iterable[Row]) -> list[Row]:
    """The rows that have no twin among the others. Each twin serves once."""
    twins, lacking = Counter(tuple(row.values()) for row in others), []
    for row in rows:
        if twins[values := tuple(row.values())]:
            twins[values] -= 1
        else:
            lacking.append(row)
    return lacking


def _renumbered(event: Row, showings: dict[int, int]) -> Row:
    """An event that names a showing by its id, with the id that it has here."""
    if match := re.match(r"showing (\d+)(,.*)", event["detail"], re.DOTALL):
        return event | {"detail": f"showing {showings.get(int(match[1]), match[1])}{match[2]}"}
    return event


def _seats(record: Record, run: int) -> dict[int, int]:
    (seats,) = record.execute("SELECT seats FROM runs WHERE id = ?", (run,)).fetchone()
    return {int(seat): subject for seat, subject in json.loads(seats).items()}


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)
