"""Forms made from the settings' own models: a new key needs no new code to be edited."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLineEdit, QWidget

from midgrey.console.kit.widgets import label, plain_tip, restyle
from midgrey.errors import MidgreyError

Choices = Mapping[Any, str]
"""The words for each value."""


@dataclass(frozen=True)
class Entry:
    """One setting that a form shows, named by its dotted key.

    What is not given here comes from its model.
    """

    key: str
    title: str = ""
    choices: Choices | None = None
    hint: str = ""
    wide: bool = False


class Choice(QComboBox):
    """A drop-down list that the mouse wheel scrolls past, rather than changes."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._values: list[Any] = []

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()] if self._values else None

    def offer(self, choices: Choices, value: Any) -> None:
        """Set the choices, and select `value`.

        Where `value` is not among the choices, the first is taken.
        """
        if (self._values, [*map(self.itemText, range(self.count()))]) != ([*choices], [*choices.values()]):
            self._values = list(choices)
            self.clear()
            self.addItems(list(choices.values()))
        self.setCurrentIndex(self._values.index(value) if value in choices else 0)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Field(QObject):
    """The input for one setting, with its hint or its fault."""

    edited = Signal()
    """At each key."""
    settled = Signal()
    """When the operator has made a choice, or left the field."""

    def __init__(self, form: "Form", entry: Entry, info: FieldInfo) -> None:
        super().__init__(form)
        self.title = entry.title or entry.key.rpartition(".")[2].replace("_", " ").capitalize()
        self._kinds, self._hint = set(_kinds(info.annotation)), entry.hint or info.description or ""
        self.choices = entry.choices or _literals(info.annotation)
        self.note, self.stored = label(self._hint, "small", wrap=True), None
        self.input: Choice | QCheckBox | QLineEdit
        if self.choices:
            self.input = Choice(self.title)
            typed = left = self.input.activated
        elif bool in self._kinds:
            self.input = QCheckBox()
            typed = left = self.input.clicked
        else:
            self.input = QLineEdit()
            typed, left = self.input.textEdited, self.input.editingFinished
        typed.connect(self.edited)
        left.connect(self.settled)
        self.input.setAccessibleName(self.title)
        self.input.setAccessibleDescription(self._hint)
        self.input.setToolTip(plain_tip(f"{self._hint}\n{entry.key}"))

    @property
    def value(self) -> Any:
        """The value that the field holds.

        None takes the key out of the file. Text that is no number is left for the model to refuse.
        """
        if isinstance(self.input, Choice):
            return self.input.value
        if isinstance(self.input, QCheckBox):
            return self.input.isChecked()
        text = self.input.text().strip()
        if not text or self._kinds <= {str, type(None)}:
            return text or None
        if tuple not in self._kinds:
            return _number(text.replace(",", ".") if float in self._kinds else text)
        values = [_number(each.strip()) for each in re.split(r"[,;]|(?<=\d)\s+(?=\d)", text) if each.strip()]
        return values[0] if len(values) == 1 and int in self._kinds else values

    def show(self, value: Any) -> None:
        if isinstance(self.input, Choice):
            self.input.offer({**self.choices, value: self.choices.get(value, str(value))}, value)
        elif isinstance(self.input, QCheckBox):
            self.input.setChecked(bool(value))
        elif as_text(self.value) != as_text(value):  # "2." is on its way to 2.5, and must stay
            self.input.setText(as_text(value))
            self.input.setCursorPosition(0)
        self.stored = self.value

    def blame(self, cause: str) -> None:
        self.note.setText(cause or self._hint)
        self.input.setAccessibleDescription(cause or self._hint)
        restyle(self.note, tone="bad" if cause else None)
        restyle(self.input, invalid=bool(cause) or None)


class Form(QObject):
    """Fields that follow the settings, until the operator changes them."""

    edited = Signal()
    settled = Signal()

    def __init__(self, parent: QObject, model: type[BaseModel]) -> None:
        super().__init__(parent)
        self.fields: dict[str, Field] = {}
        self._model = model
        self._settings: BaseModel | None = None

    def grid(self, entries: Iterable[Entry]) -> QGridLayout:
        """Lay out a row for each entry: its title, its input, and its hint or its fault."""
        grid = QGridLayout()
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(7)
        grid.setColumnStretch(2, 1)
        for entry in entries:
            field = self.fields[entry.key] = Field(self, entry, _info(self._model, entry.key))
            field.edited.connect(self.edited)
            field.settled.connect(self.settled)
            title, line = label(field.title), grid.rowCount()
            title.setBuddy(field.input)
            unit = title.fontMetrics().horizontalAdvance("n")
            grid.setColumnMinimumWidth(0, 19 * unit)
            grid.addWidget(title, line, 0)
            if entry.wide:
                grid.addWidget(field.input, line, 1, 1, 2)
                grid.addWidget(field.note, line + 1, 1, 1, 2)
            else:
                field.input.setFixedWidth(24 * unit)
                grid.addWidget(field.input, line, 1)
                grid.addWidget(field.note, line, 2)
            if self._settings is not None:
                field.show(_value(self._settings, entry.key))
        return grid

    @property
    def changes(self) -> dict[str, Any]:
        if self._settings is None:
            return {}
        return {key: value for key, field in self.fields.items() if (value := field.value) != field.stored}

    @property
    def changed_titles(self) -> list[str]:
        return [self.fields[key].title for key in self.changes]

    def show(self, settings: BaseModel) -> None:
        changed = self.changes
        self._settings = settings
        for key, field in self.fields.items():
            if key not in changed:
                field.show(_value(settings, key))
            elif isinstance(field.input, QLineEdit) and changed[key] is None:
                field.input.setPlaceholderText(as_text(_value(settings, key)))

    def enter(self, key: str, value: Any) -> None:
        """Put a value into a field, as if the operator had typed it."""
        field = self.fields[key]
        stored = field.stored
        field.show(value)
        field.stored = stored
        self.edited.emit()
        self.settled.emit()

    def saved(self, changes: Mapping[str, Any]) -> None:
        for key, value in changes.items():
            self.fields[key].stored = value

    def revert(self, settings: BaseModel) -> None:
        self._settings = None
        self.show(settings)
        self.blame(None)

    def blame(self, error: MidgreyError | None) -> QWidget | None:
        """Put a fault beside its field, and return that field's input if it is in this form."""
        for key, field in self.fields.items():
            at_fault = error is not None and error.field == key
            field.blame(cause_of(error) if error and at_fault else "")
        return self.fields[error.field].input if error and error.field in self.fields else None


def entries_of(model: type[BaseModel], table: str, but: Iterable[str] = ()) -> list[Entry]:
    """An entry for every key of a table of settings."""
    inner: Any = model.model_fields[table].annotation
    return [Entry(key) for name in inner.model_fields if (key := f"{table}.{name}") not in but]


def cause_of(error: MidgreyError) -> str:
    """A message without the file and the key, which its place in the form already tells."""
    cause = str(error).partition(".toml: ")[2] or str(error)
    cause = re.sub(r", unable to parse[^.]*", "", cause.removeprefix(f"{error.field}: "))
    return cause[:1].upper() + cause[1:]


def as_text(value: Any) -> str:
    if isinstance(value, tuple | list):
        return ", ".join(map(as_text, value))
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _number(text: str) -> int | float | str:
    with suppress(ValueError):
        return int(text) if text.lstrip("+-").isdigit() else float(text)
    return text


def _value(settings: BaseModel, key: str) -> Any:
    return reduce(getattr, key.split("."), settings)


def _info(model: Any, key: str) -> FieldInfo:
    name, _, rest = key.partition(".")
    info: FieldInfo = model.model_fields[name]
    return _info(info.annotation, rest) if rest else info


def _kinds(annotation: Any) -> Iterator[Any]:
    """The types that an annotation allows, with each tuple as plain `tuple`."""
    origin = get_origin(annotation)
    if origin in (None, Literal, tuple):
        yield tuple if origin is tuple else annotation
    else:
        for inner in get_args(annotation)[: 1 if hasattr(annotation, "__metadata__") else None]:
            yield from _kinds(inner)


def _literals(annotation: Any) -> Choices:
    kinds = list(_kinds(annotation))
    choices = {value: str(value) for kind in kinds if get_origin(kind) is Literal for value in get_args(kind)}
    return {None: "Not set", **choices} if choices and type(None) in kinds else choices
