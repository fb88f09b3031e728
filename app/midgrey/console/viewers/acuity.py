"""Starts a viewer's acuity test in a process of its own, and shows what it found."""

from PySide6.QtCore import QByteArray, QProcess, QTimer
from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout

from midgrey.console.kit.dialogs import Dialog
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.widgets import STRETCH, Notice, button, label, row
from midgrey.tasks.run.running import midgrey_command

_HOW = (
    "The viewer says where the gap in each ring is, with the arrow keys or their seat's phone, and wears the "
    "glasses that they will watch with. Measure both lengths: a television often reports its size wrongly. The "
    "result replaces the viewer's acuity. This is a screening aid, not an eye examination."
)


class AcuityDialog(Dialog):
    """Asks for the distance and the screen's width, and stays open for the result. Closing it stops the test."""

    def __init__(self, page: Panel, subject: int, lengths: dict[str, float]) -> None:
        """`lengths` keeps what was typed, for the next viewer."""
        super().__init__(page, f"Acuity of subject {subject}")
        self._study_model, self._subject, self._lengths = page.study_model, subject, lengths
        self.notice, self._process, form = Notice(), QProcess(self), QFormLayout()
        self._said = ""
        self._fields: dict[str, QDoubleSpinBox] = {}
        for option, name, empty in (
            ("distance", "Distance from the eyes", "Not measured"),
            ("screen-width", "Screen's width", "As the screen reports"),
        ):
            field = self._fields[option] = QDoubleSpinBox(suffix=" cm", decimals=1, maximum=2000)
            field.setSpecialValueText(empty)
            field.setAccessibleName(name)
            field.setValue(lengths.get(option, 0))
            form.addRow(name, field)
        self._starter = button("Start the test", self._start, "On the picture's screen", "primary")
        self.body.addWidget(label(_HOW, wrap=True))
        self.body.addLayout(form)
        self.body.addWidget(self.notice)
        self.body.addLayout(row(STRETCH, button("Close", self.reject), self._starter))
        self._process.finished.connect(self._ended)
        self._process.readyReadStandardOutput.connect(self._pass_on)
        self.finished.connect(self._stop)

    def _start(self) -> None:
        self._lengths |= {option: field.value() for option, field in self._fields.items()}
        if not self._lengths["distance"]:
            self._tell("Measure the distance from the viewer's eyes to the screen, and type it in.", True)
            return
        options = (f"--{option}={length}" for option, length in self._lengths.items() if length)
        folder = self._study_model.folder.resolve()
        program, *arguments = midgrey_command("acuity", folder, self._subject, *options)
        self._starter.setEnabled(False)
        self._said = ""
        self._tell("Starting on the picture's screen. Escape stops the test.")
        self._process.start(program, arguments)

    def _pass_on(self) -> None:
        self._said += _text(self._process.readAllStandardOutput())
        self._tell(self._said.strip())

    def _ended(self, status: int) -> None:
        if status:
            complaint = _text(self._process.readAllStandardError()).strip()
            self._tell(complaint or "The test ended without a result. Start it again.", True)
        self._starter.setEnabled(True)
        self._study_model.reload()

    def _tell(self, text: str, is_fault: bool = False) -> None:
        (self.notice.fail if is_fault else self.notice.say)(text)
        # The notice has its new height only once the layout has run.
        QTimer.singleShot(0, self, lambda: self.resize(self.width(), self.heightForWidth(self.width())))

    def _stop(self) -> None:
        self._process.kill()
        self._process.waitForFinished()


def _text(output: QByteArray) -> str:
    return bytes(output.data()).decode(errors="replace")
