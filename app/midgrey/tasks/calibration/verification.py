"""Typing, looking up and reporting the verifications of a room's monitors."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.exchange.monitor_files import parse_reading
from midgrey.room import monitor_checks, monitors
from midgrey.room.monitor_form import STEPS, Entry, Readings, written
from midgrey.room.monitors import Verification
from midgrey.study.folder import Study

PLAN_DISTANCES = (3, 4, 5)
"""In picture heights: those of the presets, for a report that belongs to no study."""
HISTORY_HEADINGS = ("Verification", "Monitor", "Date", "Verdict", "In force")


@dataclass
class Draft:
    """A verification as it is being typed, by each entry's key."""

    typed: dict[str, str] = field(default_factory=dict)
    readings: dict[str, float | str | bool] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    is_changed: bool = False

    def begin(self, last: Verification | None) -> None:
        """Start a draft from an earlier verification.

        It keeps what was not measured or, of a verification left incomplete today, everything.
        """
        known = last.readings if last else {}
        goes_on = last and last.at.date() == date.today() and monitor_checks.missing(known)
        keys = [entry.key for step in STEPS if step.lasting or goes_on for entry in step.entries]
        self.readings = {key: known[key] for key in keys if key in known}
        self.typed = {key: written(value) for key, value in self.readings.items()}
        self.faults, self.is_changed = {}, False

    def type(self, entry: Entry, text: str) -> None:
        self.typed[entry.key], self.is_changed = text, True
        self.readings.pop(entry.key, None)
        self.faults.pop(entry.key, None)
        try:
            # No reading runs into the thousands, so a comma can only be a decimal one.
            value = parse_reading(entry, text, "," if "," in text else ".")
        except MidgreyError as error:
            self.faults[entry.key] = str(error) if error.field else f"{entry.label}: {error}"
        else:
            if value is not None:
                self.readings[entry.key] = value


def report_for(study: Study, verification: Verification) -> Path:
    """Write the report, with this study's viewing distance, into the study's folder."""
    from midgrey.report.monitor import write_report

    path = study.folder / "monitors" / f"verification-{verification.id}.pdf"
    write_report(path, verification, [study.settings.picture.viewing_distance])
    return path


def find(name: str, room_path: Path | None = None) -> Verification:
    """A monitor's current verification, or any verification by its id."""
    known = {each.id: each for each in monitors.history(room_path)} | monitors.current(room_path)
    if name not in known:
        raise MidgreyError(
            f"No monitor called {name!r} has been verified in this room. `midgrey monitor` lists those that have."
        )
    return known[name]


def retire(name: str, room_path: Path | None = None) -> None:
    """Record that a monitor has left the room."""
    monitors.add(find(name, room_path).monitor, {}, room_path, retired=True)


def history_rows(history: Sequence[Verification]) -> list[tuple[str, ...]]:
    """The verifications as the rows of a table, newest first."""
    latest = {each.monitor: each for each in history}
    return [
        (
            each.id,
            each.monitor,
            f"{each.at:%Y-%m-%d %H:%M}",
            "retired" if each.retired else monitor_checks.verdict(each.readings),
            "yes" if latest[each.monitor] is each and not each.retired else "",
        )
        for each in reversed(history)
    ]


def figures(readings: Readings, heights: Sequence[float]) -> list[str]:
    """The gamma and the viewing distances, as far as the readings give them."""
    gamma = monitor_checks.fit_gamma(readings)
    lines = [f"Gamma {gamma.gamma:.2f}." if gamma else "Gamma needs the luminance of three grey levels."]
    if readings.get("hdr"):  # it has no gamma: the staircase judges its curve
        lines = []
    for each in heights:
        if centimetres := monitor_checks.viewing_distance(readings, each):
            lines.append(f"Viewing distance at {each:g} picture heights: {centimetres:.0f} cm.")
    return lines


def refuse_unless_passed(verification: Verification) -> None:
    """Raise if a verification fails or lacks a mandatory reading."""
    summary = verification.summary()
    faults = [
        f"{what}: {'; '.join(summary[key])}."
        for key, what in (("failed", "It fails on"), ("missing", "These mandatory readings are missing"))
        if summary[key]
    ]
    if faults:
        raise MidgreyError(
            f"Verification {verification.id} of {verification.monitor} is stored, but does not pass. "
            f"{' '.join(faults)} Adjust or measure, and verify it again."
        )
