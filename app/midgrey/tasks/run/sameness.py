"""Making sure that every group sees the same clips under the same conditions."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from midgrey.errors import MidgreyError
from midgrey.material.fingerprints import Fingerprint, take_fingerprints
from midgrey.progress import Progress, silent
from midgrey.record import read
from midgrey.record.file import reading, writing
from midgrey.record.stimuli import (
    MATERIAL_CONDITIONS,
    add_fingerprints,
    latest_fingerprints,
    viewing_conditions,
)
from midgrey.room.settings import Room
from midgrey.study.folder import Study
from midgrey.study.settings import Pair
from midgrey.tasks.run.finding import Finding
from midgrey.words import listed


class ClipsChanged(MidgreyError):
    """Some clips are not those that earlier viewers saw. `changes` says which, without the advice."""

    def __init__(self, changes: str) -> None:
        super().__init__(
            f"{changes} Put back what earlier viewers saw. If the change is meant, pass --accept-changes, and the "
            "report will say who saw which."
        )
        self.changes = changes


def fingerprint_clips(
    study: Study, pairs: Iterable[Pair], whole: bool = False, progress: Progress = silent
) -> tuple[dict[Pair, Fingerprint], str]:
    """The clips' fingerprints, and sentences that name each clip which has changed since it was last shown."""
    now = take_fingerprints({pair: study.clip_path(*pair) for pair in pairs}, whole, progress)
    with reading(study.folder) as record:
        before = {pair: Fingerprint(*each) for pair, each in latest_fingerprints(record).items()}
    changed = [pair for pair in now if pair in before and now[pair].differs_from(before[pair])]
    names = []
    for pair in changed:
        was = next((other for other, each in before.items() if not each.differs_from(now[pair])), None)
        names.append(
            f"{study.clip_path(*pair)}" + (f" (it is what {study.clip_path(*was).name} was)" if was else "")
        )
    return now, f"The content has changed since it was shown: {listed(names, 8)}." if names else ""


def check_same_clips(study: Study, pairs: Iterable[Pair], progress: Progress) -> Iterator[Finding]:
    """Read each clip whole, compare it with what was shown, and keep its whole fingerprint."""
    now, changes = fingerprint_clips(study, pairs, whole=True, progress=progress)
    if changes:
        raise ClipsChanged(changes)
    with reading(study.folder) as record:
        before = latest_fingerprints(record)
    if new := {pair: now[pair] for pair, (_, whole) in before.items() if pair in now and not whole}:
        with writing(study.folder) as record:
            add_fingerprints(record, None, new)
    if shown := before.keys() & now.keys():
        yield Finding("Same clips", "ok", f"The {len(shown)} that have been shown are unchanged.")


def planned_conditions(study: Study, room: Room) -> dict[str, Any]:
    """The settings that change what viewers see, as a run's details keep them."""
    settings = study.settings
    return {
        "timing": settings.timing.model_dump(mode="json"),
        "picture": settings.picture.model_dump() | {"trim": settings.material.trim},
        "material": settings.material.model_dump(mode="json", include=set(MATERIAL_CONDITIONS)),
        "room": room.display.model_dump(mode="json"),
    }


def changed_conditions(study: Study, details: Mapping[str, Any]) -> list[str]:
    """A sentence for each viewing condition in `details` that differs from the last run's."""
    with reading(study.folder) as record:
        runs = [run for run in read.runs(record) if not run.void] if read.is_frozen(record) else []
    before: dict[str, str] = {}
    for run in runs:  # a run on paper or from a tape records only some of them
        before |= viewing_conditions(run.details)
    return [
        f"{name[0].upper() + name[1:] if ' ' in name else name} has changed from {before[name]} to {value} since "
        "the last session."
        for name, value in viewing_conditions(details).items()
        if before.get(name, value) != value
    ]
