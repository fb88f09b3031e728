"""Dialogs that add someone to the next sitting: a guest from another group, or a viewer not yet enrolled."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QFormLayout, QLineEdit

from midgrey import limits
from midgrey.console.kit import dialogs
from midgrey.console.kit.forms import Choice
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.widgets import STRETCH, Notice, button, label, row
from midgrey.errors import MidgreyError
from midgrey.tasks.run.status import GroupStatus, ViewerStatus
from midgrey.tasks.viewers.enrolling import enroll_new
from midgrey.tasks.viewers.roster import COLUMNS, as_viewer

_FIELDS = {
    "subject": ("Subject", ""),
    "age": ("Age", "In years"),
    "gender": ("Gender", "male or female"),
    "acuity": ("Acuity", "Such as 20/20, or pass or fail"),
    "colour_vision": ("Colour vision", "pass or fail"),
    "contrast": ("Contrast", "pass or fail"),
    "language": ("Language", "pass or fail"),
    "expert": ("Expert", "yes or no"),
    "last_test": ("Last test", "A date, such as 2030-05-17"),
}
_NO_GUESTS = "No viewer of another group has the same trials still to see."


def choose_guest(
    panel: Panel, guests: Sequence[ViewerStatus], chosen: Callable[[ViewerStatus], object]
) -> None:
    """Let the operator choose one of these viewers."""
    if not guests:
        dialogs.tell(panel, "Add a guest", _NO_GUESTS)
        return
    dialog, choice = dialogs.Dialog(panel, "Add a guest"), Choice("Guest")
    names = (f"Subject {each.viewer.subject}, of group {each.viewer.group}" for each in guests)
    choice.offer(dict(enumerate(names)), 0)
    dialog.body.addWidget(label("These viewers have the same trials still to see.", "muted", wrap=True))
    dialog.body.addWidget(choice)
    dialog.body.addLayout(
        row(STRETCH, button("Cancel", dialog.reject), button("Seat the guest", dialog.accept, kind="primary"))
    )
    dialog.accepted.connect(lambda: chosen(guests[choice.value]))
    dialog.open()


class LateEnrolment(dialogs.Dialog):
    """Enrols one more viewer in a group."""

    def __init__(self, panel: Panel, group: GroupStatus) -> None:
        super().__init__(panel, f"Enrol a viewer in group {group.group}")
        self._panel, self._notice, form = panel, Notice(), QFormLayout()
        seat = next((n for n in range(1, limits.SEATS + 1) if n not in group.seats), limits.SEATS + 1)
        self._place = {"group": str(group.group), "seat": str(seat)}
        self._inputs = {name: QLineEdit(placeholderText=hint) for name, (_, hint) in _FIELDS.items()}
        for name, (title, _) in _FIELDS.items():
            self._inputs[name].setAccessibleName(title)
            form.addRow(label(title), self._inputs[name])
        last = max(each.viewer.subject for each in panel.overview.status.viewers)
        self._inputs["subject"].setText(str(last + 1))
        self.body.addLayout(form)
        self.body.addWidget(self._notice)
        enrol = button("Enrol", self._enrol, kind="primary")
        enrol.setDefault(True)
        self.body.addLayout(row(STRETCH, button("Cancel", self.reject), enrol))

    def _enrol(self) -> None:
        cells = self._place | {name: each.text().strip() for name, each in self._inputs.items()}
        try:
            viewer = as_viewer(tuple(cells.get(name, "") for name in COLUMNS))
        except MidgreyError as error:
            self._notice.fail(error)
            self._inputs.get(error.field or "", self._inputs["subject"]).setFocus()
            return
        study, model = self._panel.study, self._panel.study_model
        model.jobs.start(
            self,
            lambda _: enroll_new(study, viewer),
            lambda _: self.accept(),
            self._notice.fail,
            in_turn=True,
        )
        model.reload()
