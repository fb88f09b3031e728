"""The table of how far each group has come."""

from midgrey.console.kit.tables import Cell
from midgrey.study.plan import session_name
from midgrey.tasks.run.presence import subjects_named
from midgrey.tasks.run.status import GroupStatus, SessionStatus, Status


def group_headings(status: Status) -> tuple[str, ...]:
    """The table's headings. A group's sessions stand in the order in which it is to see them."""
    first = status.groups[0]
    training = ["Training"] if first.training else []
    return "Group", "Viewers", *training, *map(_ordinal, range(1, len(first.sessions) + 1))


def group_row(status: Status, group: GroupStatus) -> tuple[object, ...]:
    """A group's row: its number, its size, and its progress in the training and each session."""
    members = [status.viewer(subject) for subject in group.seats.values()]
    cells = (
        _progress(each, [v.viewer.subject for v in members if each.session in v.missed])
        for each in group.with_training
    )
    return group.group, len(members), *cells


def _ordinal(number: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(0 if number // 10 % 10 == 1 else number % 10, "th")
    return f"Seen {number}{ending}"


def _progress(session: SessionStatus, missed_by: list[int]) -> Cell:
    name = session_name(session.session).capitalize()
    if missed_by:
        return Cell(
            f"{len(missed_by)} to make up", "warning", f"{name}: {subjects_named(missed_by)}", "warning"
        )
    if session.complete:
        return Cell(name, "good", "Complete", "done")
    if session.done:
        return Cell(f"{len(session.done)} of {session.trials}", "warning", f"{name} was begun", "warning")
    return Cell(name, "muted", "Still to come", "waiting")
