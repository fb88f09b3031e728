"""A summary of the record, kept outside it, from which `restore` can say what a backup lacks."""

import json
import os
import threading
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from midgrey.record.backups import BACKUPS
from midgrey.record.checksums import columns
from midgrey.record.connections import Record
from midgrey.words import counted

_FILE = "ledger.json"
_NOUNS = {
    "votes": "vote",
    "completions": "finished trial",
    "viewers": "enrolment or correction",
    "amendments": "amendment",
    "answers": "answer",
    "plans": "plan",
}
_PLURALS = {"viewers": "enrolments or corrections"}


@dataclass(frozen=True)
class Ledger:
    """How many rows the tables that matter hold, and a few words on each run, by its uid."""

    counts: dict[str, int]
    runs: dict[str, str]

    def beyond(self, older: "Ledger") -> list[str]:
        """What this has and an older state lacks, in phrases."""
        more = {table: self.counts.get(table, 0) - older.counts.get(table, 0) for table in _NOUNS}
        return [
            *(words for uid, words in self.runs.items() if uid not in older.runs),
            *(counted(n, _NOUNS[table], _PLURALS.get(table, "")) for table, n in more.items() if n > 0),
        ]


def lacking_runs(record: Record, ledger: Ledger) -> int:
    """How many of a ledger's runs a record of any format lacks. No run is ever deleted."""
    if "uid" in columns(record, "runs"):
        return len(ledger.runs.keys() - {uid for (uid,) in record.execute("SELECT uid FROM runs")})
    return max(0, len(ledger.runs) - len(record.execute("SELECT id FROM runs").fetchall()))


def ledger_of(record: Record) -> Ledger:
    """Summarize an open record. No large table is read."""
    counts = record.execute("SELECT name, count FROM checksums")
    runs = record.execute('SELECT uid, "group", session, substr(at, 1, 16) FROM runs ORDER BY id')
    return Ledger(
        {table: count for table, count in counts if table in _NOUNS},
        {
            uid: f"the run of group {group}, session {session}, begun {at.replace('T', ' ')}"
            for uid, group, session, at in runs
        },
    )


def read_ledger(folder: Path) -> Ledger | None:
    """What a study's record last held, or None if that is not known."""
    try:
        stored = json.loads(ledger_path(folder).read_bytes())
        return Ledger({table: int(stored["counts"][table]) for table in _NOUNS}, dict(stored["runs"]))
    except (OSError, ValueError, TypeError, KeyError):
        return None


def forget_ledger(folder: Path) -> None:
    """Delete the summary, before the record goes back to an older state on purpose."""
    ledger_path(folder).unlink(missing_ok=True)


def ledger_path(folder: Path) -> Path:
    """Where a study's summary lies."""
    return folder / BACKUPS / _FILE


def write_ledger(folder: Path, ledger: Ledger) -> None:
    """Store the summary if it has changed. No vote waits for it to reach the disk, or fails if it cannot."""
    if ledger == read_ledger(folder):
        return
    scratch = folder / BACKUPS / f".ledger.{os.getpid()}.{threading.get_ident()}"
    try:
        scratch.parent.mkdir(exist_ok=True)
        scratch.write_text(json.dumps(asdict(ledger)), encoding="utf-8")
        scratch.replace(ledger_path(folder))
    except OSError:
        for path in (scratch, ledger_path(folder)):  # an outdated one would say that nothing is lost
            with suppress(OSError):
                path.unlink()
