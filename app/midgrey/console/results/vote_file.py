"""Analysing a vote file with no study: see how it is read, correct that, and write the report."""

import re
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QWidget

from midgrey.analysis.scale import parse_scale
from midgrey.console.kit import dialogs
from midgrey.console.kit.forms import Choice, Choices
from midgrey.console.kit.jobs import Job, Jobs
from midgrey.console.kit.subprocess_jobs import in_subprocess
from midgrey.console.kit.theme import Tone
from midgrey.console.kit.widgets import STRETCH, Notice, button, label, row
from midgrey.console.results.analysis_panel import SCREENINGS
from midgrey.console.results.column_preview import ColumnPreview
from midgrey.errors import MidgreyError
from midgrey.exchange.vote_files.choices import ROLES, choices_of
from midgrey.study import analysis_defaults as defaults
from midgrey.tasks.results.hints import Hints
from midgrey.tasks.results.preview import Preview, preview, report_on

_FIELDS = {
    "sheet": "Sheet",
    "rows": "Each row is",
    "measure": "The scores are",
    "labs": "Labs are told by",
    "scale": "Scale",
    "missing": "Not rated",
    "where": "Only rows where",
    "exclude": "Leave out viewers",
    "clips": "Table of clips…",
    "keep-case": "Capitals tell names apart",
}
"""The field that does the work of each option of the command line."""
_AS_FOUND: dict[str | None, str] = {None: "As found"}
_OFFERS: dict[str, Choices] = {
    "sheet": _AS_FOUND,
    "rows": {**_AS_FOUND, "viewers": "A viewer", "stimuli": "A stimulus"},
    "measure": {
        **_AS_FOUND,
        "source": "On the source",
        "processed": "On the processed clip",
        "difference": "Differences",
    },
    "labs": {"auto": "As found", "digit": "The first digit", "none": "Nothing"},
}
_EXAMPLES = {"scale": "1:5", "missing": "-1; 0", "where": "context=pc", "exclude": "3; 12"}
_OPTION = re.compile(r'--([a-z-]+)(?: ("[^"]*"|(?!if |or |to |and |which )[^\s,]*[^\s,.]))?')


def in_console_words(message: str) -> str:
    """A reader's message, with this dialog's fields in place of the command line's options."""

    def field(option: re.Match[str]) -> str:
        if option[1] in ("column", "ignore"):
            return "the list above the column"
        is_value = option[2] and not option[2].isupper() and option[1] in _EXAMPLES
        return f"“{_FIELDS.get(option[1], option[1])}”" + (f" ({option[2]})" if is_value else "")

    return _OPTION.sub(field, message)


class VoteFileDialog(dialogs.Dialog):
    """The dialog that previews a vote file and analyses it."""

    def __init__(self, parent: QWidget, jobs: Jobs, path: Path) -> None:
        super().__init__(parent, f"Analyse {path.name}")
        self._jobs, self._path = jobs, path
        self._roles: dict[str, str] = {}  # by the column's letter
        self._asked: Hints | None = None
        self._job: Job | None = None
        self._choices = {name: Choice(_FIELDS[name]) for name in _OFFERS}
        self._texts = {name: QLineEdit(placeholderText=f"Such as {text}") for name, text in _EXAMPLES.items()}
        self._keep_case, self._screening = QCheckBox(_FIELDS["keep-case"]), Choice("Screening")
        self._keep_case.setAccessibleName(_FIELDS["keep-case"])
        self._keep_case.toggled.connect(lambda: self._read())
        self._screening.offer(SCREENINGS, defaults.SCREENING)
        self._screening.setMinimumWidth(130)
        self._clips: Path | None = None
        self._clips_button = button(
            _FIELDS["clips"], self._choose_clips, "Each stimulus' source, HRC, codec and bit rate"
        )
        self._anchor = QLineEdit(placeholderText="Anchor codec")
        self._anchor.hide()
        self._anchor.setAccessibleName("Anchor")
        self._anchor.setToolTip("The codec that the others are compared with. Else the oldest standard")
        self._summary, self.notice, self.table = label(role="strong", wrap=True), Notice(), ColumnPreview()
        self.table.role_chosen.connect(self._choose_role)
        self._analyse = button("Analyse…", self._choose_folder, "Choose a folder for the report", "primary")
        close = button("Close", self.reject)
        for each in (self._analyse, close, self._clips_button):
            each.setAutoDefault(False)  # Enter in a field only reads the file again
        for part in (self._summary, self.notice, self.table):
            self.body.addWidget(part, stretch=int(part is self.table))
        self.body.addLayout(self._fields())
        screening = label("Screening", "muted")
        self.body.addLayout(
            row(
                self._keep_case,
                self._clips_button,
                self._anchor,
                STRETCH,
                screening,
                self._screening,
                close,
                self._analyse,
            )
        )
        self.finished.connect(lambda: self._job.cancel() if self._job else None)
        self._read()

    def open(self) -> None:
        super().open()
        self.resize(QSize(1040, 700).boundedTo(self.screen().availableSize() - QSize(0, 32)))

    def _fields(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setVerticalSpacing(4)
        for name, choice in self._choices.items():
            choice.offer(_OFFERS[name], None)
            choice.currentIndexChanged.connect(lambda _, name=name: self._chosen(name))
        for name, text in self._texts.items():
            text.setAccessibleName(_FIELDS[name])
            text.editingFinished.connect(self._read)
        fields: dict[str, QWidget] = {**self._choices, **self._texts}
        for place, (name, field) in enumerate(fields.items()):
            line, at = divmod(place, len(self._choices))
            grid.addWidget(label(_FIELDS[name], "muted"), 2 * line, at)
            grid.addWidget(field, 2 * line + 1, at)
            grid.setColumnStretch(at, 1)
        return grid

    def _chosen(self, name: str) -> None:
        if name == "sheet":
            self._roles.clear()  # they were another sheet's columns
        self._read()

    def _choose_role(self, letter: str, role: str) -> None:
        self._roles[letter] = role
        self._read()

    def _choose_clips(self) -> None:
        kinds = "Tables (*.csv *.txt *.xlsx *.xls *.ods)"
        dialogs.choose_file(self, "The table of clips", kinds, self._take_clips, self._path.parent)

    def _take_clips(self, path: Path) -> None:
        self._clips, self._asked = path, None  # the same table may have been mended since
        self._clips_button.setToolTip(str(path))
        self._anchor.show()
        self._read()

    def _hints(self) -> Hints:
        typed = {
            name: [part.strip() for part in text.text().split(";") if part.strip()]
            for name, text in self._texts.items()
        }
        choices = choices_of(
            column=[(role, letter) for letter, role in self._roles.items() if role in ROLES],
            ignore=[letter for letter, role in self._roles.items() if role not in ROLES],
            sheet=self._choices["sheet"].value,
            missing=typed["missing"],
            where=typed["where"],
            keep_case=self._keep_case.isChecked(),
        )
        measure, labs, rows = (self._choices[name].value for name in ("measure", "labs", "rows"))
        scale = parse_scale(typed["scale"][0]) if typed["scale"] else None
        return Hints(scale, measure, labs, rows, choices, tuple(typed["exclude"]), clips=self._clips)

    def _read(self) -> None:
        try:
            hints = self._hints()
        except MidgreyError as error:
            self._asked = self._job = None
            self._analyse.setEnabled(False)
            self._fail(error)
            return
        if hints == self._asked:
            return
        self._asked = hints
        self._analyse.setEnabled(False)
        self._summary.setText("Reading the file…")
        if self._job:
            self._job.cancel()
        job = self._job = self._jobs.start(
            self,
            in_subprocess(preview, self._path, hints),
            lambda found: self._show(found) if job is self._job else None,
            self._fail,
        )

    def _show(self, found: Preview) -> None:
        layout = f"Read as {found.layout}. " if found.layout and not found.fault else ""
        self._summary.setText(layout + (found.summary or "The file cannot be analysed as it is read now."))
        self.table.show_preview(found)
        sheets = self._choices["sheet"]
        sheets.blockSignals(True)
        sheets.offer({**_AS_FOUND, **{name: name for name in found.sheets}}, sheets.value)
        sheets.blockSignals(False)
        sheets.setEnabled(len(found.sheets) > 1)
        self._analyse.setEnabled(not found.fault)
        messages = [found.fault] if found.fault else [*found.guesses, *found.notes]
        tone: Tone = "bad" if found.fault else "warning" if found.guesses else "accent"
        self.notice.say(self._plain("\n".join(messages)), tone)

    def _plain(self, message: str) -> str:
        return in_console_words(message.replace(str(self._path), self._path.name))

    def _fail(self, error: MidgreyError) -> None:
        self.notice.fail(self._plain(str(error)))

    def _choose_folder(self) -> None:
        dialogs.choose_folder(self, "Where to put the report's folder", self._write, self._path.parent)

    def _write(self, folder: Path) -> None:
        if self._asked is None:
            return
        out = folder / f"{self._path.stem} results"
        self._analyse.setEnabled(False)
        self.notice.say("Analysing the votes…")
        work = in_subprocess(
            report_on,
            self._path,
            self._asked,
            out,
            self._screening.value,
            self._anchor.text().strip() or None,
        )
        job = self._jobs.start(self, work, self._written, self._fail, "Analysing the votes")
        job.ended.connect(lambda: self._analyse.setEnabled(True))

    def _written(self, page: Path) -> None:
        self.notice.say(f"The report and its tables are in {page.parent}.", "good")
        dialogs.reveal(page, self.notice)
