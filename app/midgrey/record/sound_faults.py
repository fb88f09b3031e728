"""The showings whose sound went wrong, which the record keeps among its events."""

import re

from midgrey.record.file import Record
from midgrey.record.write import add_event


def add_sound_fault(record: Record, run: int, showing: int, trial: int, words: str) -> None:
    """Flag a showing. `words` follow "its sound"."""
    add_event(record, run, "sound fault", f"showing {showing}, trial {trial}: its sound {words}")


def sound_faults(record: Record) -> dict[int, str]:
    """What went wrong with the sound, by showing."""
    rows = record.execute("SELECT detail FROM events WHERE kind = 'sound fault' ORDER BY id")
    found = (re.fullmatch(r"showing (\d+), trial \d+: (.*)", detail) for (detail,) in rows)
    return {int(match[1]): match[2] for match in found if match}
