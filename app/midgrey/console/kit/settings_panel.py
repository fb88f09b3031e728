"""A form over study.toml that is checked as it is typed, and saved on request."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QTimer

from midgrey.console.kit.forms import Entry, Form
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.widgets import STRETCH, Card, Notice, boxed, button, column, label, row, scrolling
from midgrey.errors import MidgreyError
from midgrey.study import editing
from midgrey.study.folder import Study
from midgrey.study.settings import Settings
from midgrey.tasks.plan.planning import change_settings, current_plan
from midgrey.words import counted

_TYPING_MS = 250


class SettingsPanel(Panel):
    """The base class of the panels that edit study.toml, with Save and Revert."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.form, self.notice, self.cards = Form(self, Settings), Notice(), column()
        self._refusal: tuple[dict[str, Any], MidgreyError | None] = ({}, None)
        """The changes that could not be saved, and why."""
        self._state = label(role="muted")
        self._revert = button("Revert", self.revert, "Go back to what study.toml says")
        self._save = button("Save", self.save, "Write study.toml, keeping its comments (Ctrl+S)", "primary")
        self._area = scrolling(column(self.cards, STRETCH))
        self.middle = row(self._area, gap=12)
        column(self.notice, self.middle, row(self._state, STRETCH, self._revert, self._save), on=self)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._pause.timeout.connect(self._try_changes)
        self.form.edited.connect(self._edited)
        self.form.settled.connect(self._try_changes)

    def add_card(self, title: str, entries: Sequence[Entry], hint: str = "") -> None:
        self.cards.addWidget(Card(title, self.form.grid(entries), hint=hint))

    def add_folded_card(self, title: str, entries: Sequence[Entry], hint: str = "") -> None:
        """Add a card that starts folded.

        Its fields are made when it is first opened.
        """
        card, inside = Card(title, hint=hint), boxed(fields := column())

        def fold() -> None:
            if not fields.count():
                fields.addLayout(self.form.grid(entries))
            inside.setVisible(inside.isHidden())
            switch.setText("Show" if inside.isHidden() else "Hide")

        switch = button("Show", fold, kind="quiet")
        switch.setAccessibleName(f"Show or hide: {title}")
        card.header.addWidget(switch)
        card.body.addWidget(inside)
        card.body.setContentsMargins(16, 7, 16, 7)
        fields.setContentsMargins(0, 0, 0, 7)
        inside.hide()
        self.cards.addWidget(card)

    def show_outcome(self, settings: Settings) -> None:
        """Show what follows from the settings as they would be if saved now."""
        self.form.show(settings)
        self._show_state()

    def refresh(self) -> None:
        if self.form.changes:
            self._try_changes()
        else:
            self.show_outcome(self.study.settings)

    def unsaved(self) -> str:
        titles = self.form.changed_titles
        return f"{counted(len(titles), 'setting')} ({', '.join(titles)})" if titles else ""

    def save(self) -> None:
        changes, study = self.form.changes, self.study

        def done(saved: Study) -> None:
            self._refusal = ({}, None)
            self.form.saved(changes)
            self._blame(None)
            self.show_outcome(saved.settings)
            self.study_model.say("study.toml is saved.")

        def failed(error: MidgreyError) -> None:
            self._refusal = (changes, error)
            self._blame(error)
            if error.field in self.form.fields:
                self._area.ensureWidgetVisible(self.form.fields[error.field].input)
                self.form.fields[error.field].input.setFocus()

        if changes and self.study_model.is_playing:
            failed(MidgreyError("A session is running. Save these changes when it is over."))
        elif changes:
            self._pause.stop()
            self.change(lambda _: change_settings(study, changes), done, failed)

    def revert(self) -> None:
        self.form.revert(self.study.settings)
        self._blame(None)
        self.show_outcome(self.study.settings)

    def _edited(self) -> None:
        self._show_state()
        self._pause.start()

    def _try_changes(self) -> None:
        self._pause.stop()
        changes, study = self.form.changes, self.study

        def attempt(_: object) -> Study:
            current_plan(changed := editing.preview(study, changes))
            return changed

        def done(changed: Study) -> None:
            if changes == self.form.changes:
                refused, error = self._refusal
                self._blame(error if refused == changes else None)
                self.show_outcome(changed.settings)

        self.run(attempt, done, lambda error: self._blame(error) if changes == self.form.changes else None)

    def _blame(self, error: MidgreyError | None) -> None:
        field = self.form.blame(error)
        self.notice.fail("" if error is None or (field and field.isVisible()) else error)

    def _show_state(self) -> None:
        count = len(self.form.changes)
        self._state.setText(
            f"{counted(count, 'change')} not saved" if count else "All is saved in study.toml."
        )
        self._save.setEnabled(count > 0)
        self._revert.setEnabled(count > 0)
