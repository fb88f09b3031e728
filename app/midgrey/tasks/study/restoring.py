"""Restoring a study whose record is damaged."""

from dataclasses import dataclass
from pathlib import Path

from midgrey.errors import DamagedRecord
from midgrey.record import write
from midgrey.record.backups import erasures
from midgrey.record.erasure import erase_from_file
from midgrey.record.file import locked, require_sound, writing
from midgrey.record.restoring import SoundBackup, newest_sound_backup, put_back
from midgrey.study.folder import Study
from midgrey.words import counted, listed


@dataclass(frozen=True)
class Restoration:
    """A restore that has yet to be agreed to."""

    backup: SoundBackup
    damage: str
    """What is wrong with the record. Empty where the operator chose a backup in place of a sound record."""

    @property
    def loss(self) -> str:
        """What will be lost, as a sentence."""
        if self.backup.lost is None:
            return "Midgrey cannot tell whether anything was stored after that. If so, it will be lost."
        if not self.backup.lost:
            return "Nothing will be lost."
        return f"This came later, and will be lost: {listed(self.backup.lost, 20)}."

    def __str__(self) -> str:
        backup, also_damaged = self.backup, len(self.backup.passed_over)
        lines = (
            self.damage,
            f"Passed over, as damaged too: {counted(also_damaged, 'backup')}." if also_damaged else "",
            f"The newest sound backup is {backup.path}, made {backup.made:%Y-%m-%d %H:%M}.",
            self.loss,
        )
        return "\n".join(filter(None, lines))


def prepare_restore(study: Study, source: Path | None = None) -> Restoration | None:
    """Say what a restore would do, and change nothing. None if the record is sound and no `source` is named."""
    damage = ""
    try:
        require_sound(study.folder)
    except DamagedRecord as error:
        damage = error.cause
    return Restoration(newest_sound_backup(study.folder, source), damage) if damage or source else None


def restore(study: Study, restoration: Restoration) -> str:
    """Go back to the backup, keep the old record aside, and return a few words on it."""
    backup = restoration.backup
    with locked(study.folder):
        aside = put_back(study.folder, backup.path)
        for subject in erasures(study.folder):  # the backup may have been out of the erasure's reach
            erase_from_file(study.folder, subject)
        with writing(study.folder) as record:  # even with no row to add, this renews the ledger
            if backup.lost != []:
                lost = listed(backup.lost, 20) if backup.lost else "not known"
                write.add_event(record, None, "restored", f"from {backup.path.name}; lost: {lost}")
    return "The record is restored." + (f" The old one is kept as {aside}." if aside else "")
