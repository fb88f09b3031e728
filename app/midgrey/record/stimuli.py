"""What each run showed its viewers: the clips' fingerprints, and the settings that change what they see."""

from collections.abc import Iterator, Mapping
from typing import Any

from midgrey.record import write
from midgrey.record.file import Record
from midgrey.study.settings import Pair

Hashes = tuple[str, str | None]
"""A clip's quick fingerprint and, where the file has been read whole, that one."""
MATERIAL_CONDITIONS = ("matrix", "levels", "scan", "siting", "transfer", "conform", "sound")
"""The keys of [material] that change how a clip is shown."""
_SETTINGS = {
    "timing": ("gap", "between", "vote", "stabilization", "still"),
    "picture": ("trim", "grey", "border"),
    "material": MATERIAL_CONDITIONS,
    "room": ("output", "scaling", "levels", "interlaced", "range", "background_light", "sdi_mode"),
}
_GRANTED = ("output", "mode", "size", "bits", "refresh_hz")


def add_fingerprints(record: Record, run: int | None, clips: Mapping[Pair, Hashes]) -> None:
    """Store what the clips held in a run, or, with no run, when they were read whole."""
    for pair, hashes in clips.items():
        write.add_row(record, "fingerprints", run, *pair, *hashes)


def latest_fingerprints(record: Record) -> dict[Pair, Hashes]:
    """Each clip's latest quick fingerprint, with the whole one of that content if it has been taken."""
    found: dict[Pair, Hashes] = {}
    for source, hrc, quick, whole in record.execute(
        "SELECT source, hrc, quick, whole FROM fingerprints ORDER BY id"
    ):
        if whole or found.get((source, hrc), ("",))[0] != quick:
            found[source, hrc] = quick, whole
    return found


def clip_versions(record: Record) -> dict[int, dict[Pair, int]]:
    """For each run, which version of each clip it had. A clip's versions count from 1."""
    seen: dict[Pair, list[Hashes]] = {}
    versions: dict[int, dict[Pair, int]] = {}
    rows = record.execute("SELECT run, source, hrc, quick, whole FROM fingerprints ORDER BY id")
    for run, source, hrc, quick, whole in rows:
        known = seen.setdefault((source, hrc), [])
        same = (
            n for n, each in enumerate(known) if each[0] == quick and (not whole or each[1] in (None, whole))
        )
        if (index := max(same, default=len(known))) == len(known):
            known.append((quick, whole))
        known[index] = quick, whole or known[index][1]
        if run is not None:
            versions.setdefault(run, {})[source, hrc] = index + 1
    return versions


def viewing_conditions(details: Mapping[str, Any]) -> dict[str, str]:
    """The settings among a run's details that change what viewers see, under their names in the settings files."""
    return dict(_settings(details)) | {
        f"the display's {key.removesuffix('_hz')}": f"{value:.0f} Hz" if key == "refresh_hz" else str(value)
        for key, value in details.get("display", {}).items()
        if key in _GRANTED and value is not None
    }


def _settings(details: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for table, keys in _SETTINGS.items():
        for key, value in details.get(table, {}).items():
            if key in keys:
                name = "material" if key == "trim" else "display" if table == "room" else table
                yield f"{name}.{key}", _written(value)


def _written(value: object) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(sorted(value)) or "not set"
    return "not set" if value is None else f"{value:g}" if isinstance(value, float) else str(value).lower()
