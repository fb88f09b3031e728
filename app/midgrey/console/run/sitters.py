"""The dialog in which the operator says who really sat in each seat of a run."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from midgrey.console.kit.dialogs import Dialog
from midgrey.console.kit.forms import Choice
from midgrey.console.kit.widgets import STRETCH, button, column, label, row, scrolling
from midgrey.study.viewers import Viewer
from midgrey.tasks.run.listing import ListedRun

_ROWS_IN_VIEW = 8


class Sitters(NamedTuple):
    """For each seat, its subject or None, and the trial before which that viewer left or None."""

    seats: dict[int, int | None]
    left: dict[int, int | None]


class SittersDialog(Dialog):
    """A row for each seat of a run: who sat there, and for how long."""

    def __init__(
        self,
        parent: QWidget,
        listed: ListedRun,
        viewers: Sequence[Viewer],
        answered: Callable[[Sitters], object],
    ) -> None:
        run = listed.run
        super().__init__(parent, f"Who sat in {run.name}?")
        people: dict[int | None, str] = {None: "Nobody"}
        for viewer in viewers:
            people[viewer.subject] = f"Subject {viewer.subject}, of group {viewer.group}"
        stays: dict[int | None, str] = {None: "To the end"}
        for trial in sorted({*listed.trials, *run.left.values()}):
            stays[trial] = f"Left before trial {trial}"
        who = {seat: Choice(f"Viewer in seat {seat}") for seat in sorted(run.stored_seats)}
        until = {seat: Choice(f"Stay in seat {seat}") for seat in who}
        rows = column(gap=6)
        for seat in who:
            who[seat].offer(people, run.seats.get(seat))
            until[seat].offer(stays, run.left.get(seat))
            line = row(label(f"Seat {seat}"), who[seat], until[seat])
            line.setStretch(1, 1)
            line.setStretch(2, 1)
            rows.addLayout(line)
        if len(who) > _ROWS_IN_VIEW:
            self.body.addWidget(area := scrolling(rows))
            area.setMinimumHeight(40 * _ROWS_IN_VIEW)
        else:
            self.body.addLayout(rows)
        self.body.addLayout(
            row(STRETCH, button("Cancel", self.reject), button("Save", self.accept, kind="primary"))
        )
        self.setMinimumWidth(560)
        self.accepted.connect(
            lambda: answered(Sitters(*({seat: each.value for seat, each in c.items()} for c in (who, until))))
        )
