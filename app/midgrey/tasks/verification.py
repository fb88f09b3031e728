"""Looking up, summing up and reporting the verifications of a room's monitors."""

from collections.abc import Sequence
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.study import monitor_checks, monitors
from midgrey.study.monitor_form import Readings
from midgrey.study.monitors import Verification

PLAN_DISTANCES = (3, 4, 5)
"""In picture heights: those of the presets, for a report that belongs to no study."""
HISTORY_HEADINGS = ("Verification", "Monitor", "Date", "Verdict", "In force")


def find(name: str, room_path: Path | None = None) -> Verification:
    """A monitor's current verification, or any verification by its id."""
    known = {each.id: each for each in monitors.history(room_path)} | monitors.current(room_path)
    if name not in known:
        raise MidgreyError(
            f"No monitor called {name!r} has been verified in this room. `midgrey monitor` lists those that have."
        )
    return known[name]


def retire(name: str, room_path: Path | None = None) -> None:
    monitors.add(find(name, room_path).monitor, {}, room_path, retired=True)


def history_rows(history: Sequence[Verification]) -> list[tuple[str, ...]]:
    """Newest first."""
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
    for each in heights:
        if centimetres := monitor_checks.viewing_distance(readings, each):
            lines.append(f"Viewing distance at {each:g} picture heights: {centimetres:.0f} cm.")
    return lines


def refuse_unless_passed(verification: Verification) -> None:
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
