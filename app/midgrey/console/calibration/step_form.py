"""One step of a monitor's verification: what to do, the patterns to do it with, and its readings."""

from functools import partial
from itertools import groupby
from typing import Literal

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QPushButton, QWidget

from midgrey.console.kit.forms import Choice
from midgrey.console.kit.widgets import STRETCH, button, column, label, restyle, row, scrolling
from midgrey.room.monitor_form import Entry, Step, is_mandatory, written
from midgrey.tasks.calibration.verification import Draft

_FIELD_WIDTH = 112


class StepForm(QWidget):
    """The form for one step of a verification: its pattern buttons and a field for each reading."""

    edited = Signal()
    refused = Signal(str)
    pattern_wanted = Signal(str)

    def __init__(self, step: Step, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self.fields: dict[Entry, QLineEdit | Choice] = {}
        self.pattern_buttons: list[tuple[str, QPushButton]] = []
        patterns = [self._pattern_button(name, f"Show {name}") for name in step.patterns]
        grid = self._grid(step)
        self._area = scrolling(column(grid, STRETCH))
        top = [row(*patterns, STRETCH)] if patterns else []
        column(label(step.guide, "muted", wrap=True), *top, self._area, on=self)

    def fill(self) -> None:
        for entry, field in self.fields.items():
            text = self._draft.typed.get(entry.key, "")
            if isinstance(field, Choice):
                field.offer(_choices(entry), text)
            else:
                field.setText(text)
            self._mark(entry)

    def _grid(self, step: Step) -> QGridLayout:
        grid, columns, line = QGridLayout(), [""], 0
        grid.setVerticalSpacing(5)
        grid.setHorizontalSpacing(10)
        for name, together in groupby(step.entries, lambda entry: entry.row):
            entries = list(together)
            if (these := [entry.column for entry in entries]) != columns and any(these):
                for place, entry in enumerate(entries, 1):
                    grid.addWidget(
                        label(", ".join(filter(None, (entry.column, entry.unit))), "small"), line, place
                    )
                line += 1
            columns, first = these, entries[0]
            unit = f", {first.unit}" if first.unit and not first.column else ""
            grid.addWidget(label(name + unit), line, 0)
            for place, entry in enumerate(entries, 1):
                self.fields[entry] = self._field(entry)
                if entry.kind is not str:
                    self.fields[entry].setFixedWidth(_FIELD_WIDTH)
                grid.addWidget(self.fields[entry], line, place, 1, 4 if entry.kind is str else 1)
            if first.pattern and first.pattern not in step.patterns:
                grid.addWidget(self._pattern_button(first.pattern, "Show"), line, len(entries) + 1)
            line += 1
        grid.setColumnStretch(4, 1 if any(entry.kind is str for entry in step.entries) else 0)
        grid.setColumnStretch(5, 0 if grid.columnStretch(4) else 1)
        return grid

    def _field(self, entry: Entry) -> QLineEdit | Choice:
        if entry.kind is bool or entry.choices:
            choice = Choice(entry.label)
            choice.activated.connect(lambda: self._type(entry, choice.value))
            return choice
        field = QLineEdit()
        field.setAccessibleName(entry.label)
        field.textEdited.connect(partial(self._type, entry))
        field.editingFinished.connect(partial(self._leave, entry))
        return field

    def _pattern_button(self, pattern: str, text: str) -> QPushButton:
        kind: Literal["quiet", "plain"] = "quiet" if text == "Show" else "plain"
        made = button(text, lambda: self.pattern_wanted.emit(pattern), "On the viewers' monitor", kind)
        made.setAccessibleName(f"Show {pattern}")
        made.setCheckable(True)
        self.pattern_buttons.append((pattern, made))
        return made

    def _type(self, entry: Entry, text: str) -> None:
        self._draft.type(entry, text)
        if entry.key not in self._draft.faults:  # a fault waits until the number is finished
            self._mark(entry)
        self.edited.emit()

    def _leave(self, entry: Entry) -> None:
        self._mark(entry)
        self.refused.emit(self._draft.faults.get(entry.key, ""))

    def _mark(self, entry: Entry) -> None:
        field = self.fields[entry]
        restyle(field, invalid=entry.key in self._draft.faults)
        if isinstance(field, QLineEdit):
            needed = "needed" if is_mandatory(entry, self._draft.readings) else ""
            field.setPlaceholderText(written(entry.default) if entry.default else needed)


def _choices(entry: Entry) -> dict[str, str]:
    texts = map(written, entry.choices or (True, False))
    return {"": "needed" if entry.mandatory else ""} | {
        text: "none seen" if text == "0" else text for text in texts
    }
