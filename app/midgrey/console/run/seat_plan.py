"""The seats for the next sitting: who is present, who sits where, and any guests."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from midgrey import limits
from midgrey.console.kit.forms import Choice
from midgrey.console.kit.widgets import STRETCH, Sign, boxed, clear, column, plain_tip, row, scrolling
from midgrey.study.plan import TRAINING
from midgrey.tasks.run.presence import Presence
from midgrey.tasks.run.status import GroupStatus, Status, ViewerStatus

_SEATS = {seat: f"Seat {seat}" for seat in range(1, limits.SEATS + 1)}


class SeatPlan(QWidget):
    """A row for each viewer, with a tick for being present and a choice of seat."""

    def __init__(self) -> None:
        super().__init__()
        self._rows = column(gap=4)
        column(scrolling(column(self._rows, STRETCH, gap=0)), on=self)
        self._basis: object = None
        self._members: dict[int, int] = {}
        """The seat in which each of the group's subjects is enrolled."""
        self._is_make_up = False
        self._inputs: dict[int, tuple[QCheckBox, Choice]] = {}
        self._seats: dict[int, int] = {}

    @property
    def subjects(self) -> list[int]:
        """All who are listed, present or not."""
        return list(self._inputs)

    @property
    def present(self) -> list[int]:
        return [subject for subject, (tick, _) in self._inputs.items() if tick.isChecked()]

    @property
    def presence(self) -> Presence:
        """The plan as it stands."""
        present = self.present
        moved = tuple(
            (each, self._seats[each]) for each in present if self._seats[each] != self._members.get(each)
        )
        if self._is_make_up and present:
            return Presence(only=tuple(present), seats=moved)
        return Presence(absent=tuple(each for each in self._members if each not in present), seats=moved)

    def show_group(self, status: Status, group: GroupStatus, only: tuple[int, ...] = ()) -> None:
        """List a group, of whom `only` these are expected. The operator's choices last until the next sitting."""
        members = {subject: seat for seat, subject in group.seats.items()}
        basis = group.group, only, len(status.runs)
        enrolled = {each.viewer.subject for each in status.viewers}
        is_kept = self._members.items() <= members.items() and enrolled.issuperset(self._inputs)
        self._members, self._is_make_up = members, bool(only)
        if basis != self._basis or not is_kept:
            self._basis, self._inputs, self._seats = basis, {}, {}
            clear(self._rows)
            seated = _left_seated(status, group, only) or {s: members[s] for s in only or members}
            for subject, seat in (members | seated).items():
                self._add(status.viewer(subject), seat, subject in seated)
        for subject in sorted(members.keys() - self._inputs.keys()):
            self.add(status.viewer(subject))

    def add(self, viewer: ViewerStatus) -> None:
        """Seat one more viewer, in the first seat that is free today."""
        taken = {self._seats[each] for each in self.present}
        self._add(viewer, next((seat for seat in _SEATS if seat not in taken), limits.SEATS), True)

    def _add(self, viewer: ViewerStatus, seat: int, is_present: bool) -> None:
        subject = viewer.viewer.subject
        tick = QCheckBox(f"{'Subject' if subject in self._members else 'Guest'} {subject}")
        tick.setChecked(is_present)
        tick.setToolTip("Ticked where this viewer is present")
        choice = Choice(f"Seat of subject {subject}")
        choice.offer(_SEATS, seat)
        choice.setMinimumContentsLength(6)
        choice.setEnabled(is_present)
        tick.toggled.connect(choice.setEnabled)
        choice.activated.connect(partial(self._move, subject))
        flag = Sign("warning", "warning")
        flag.setToolTip(plain_tip(f"Not valid: {'; '.join(viewer.problems)}"))
        self._rows.addWidget(boxed(row(tick, STRETCH, flag, choice)))
        flag.setVisible(bool(viewer.problems))
        self._inputs[subject], self._seats[subject] = (tick, choice), seat

    def _move(self, subject: int, _index: int) -> None:
        """Whoever has the chosen seat takes the one that was left."""
        left, wanted = self._seats[subject], self._inputs[subject][1].value
        for other in self.present:
            if other != subject and self._seats[other] == wanted:
                self._seats[other] = left
                self._inputs[other][1].offer(_SEATS, left)
        self._seats[subject] = wanted


def _left_seated(status: Status, group: GroupStatus, only: tuple[int, ...]) -> dict[int, int]:
    """Each subject's seat in the last run, if this sitting goes on from it: after a stop, or the training."""
    last = status.runs[-1] if status.runs else None
    if last is None or last.void or last.group != group.group or last.is_make_up != bool(only):
        return {}
    viewers = {each.viewer.subject: each for each in status.viewers}
    seated = {subject: seat for seat, subject in last.seats.items() if subject in viewers}
    course = viewers[next(iter(seated))].course if only and seated else group
    goes_on = last.session == TRAINING or not course[last.session].complete
    return seated if goes_on and set(only or seated) >= set(seated) else {}
