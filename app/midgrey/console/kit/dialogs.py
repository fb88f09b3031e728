"""Questions and file choosers. None blocks: each calls back with its answer."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QFileDialog, QWidget

from midgrey.console.kit import theme
from midgrey.console.kit.widgets import STRETCH, Notice, button, column, label, row


def ask(
    parent: QWidget,
    question: str,
    detail: str,
    yes: str,
    agreed: Callable[[], object],
    no: str = "Cancel",
    declined: Callable[[], object] | None = None,
) -> None:
    """Ask the operator to confirm an action.

    `yes` names the action, such as "Stop the session". Enter and Escape both choose `no`.
    """
    dialog = _dialog(parent, question, detail)
    refuse = button(no, dialog.reject)
    refuse.setDefault(True)
    dialog.body.addLayout(row(STRETCH, refuse, button(yes, dialog.accept, kind="danger")))
    dialog.accepted.connect(agreed)
    if declined:
        dialog.rejected.connect(declined)
    dialog.open()


def tell(parent: QWidget, title: str, detail: str) -> None:
    """Show a message with a Close button."""
    dialog = _dialog(parent, title, detail)
    dialog.body.addLayout(row(STRETCH, button("Close", dialog.accept)))
    dialog.open()


def choose_folder(
    parent: QWidget, title: str, chosen: Callable[[Path], object], start: Path | None = None
) -> None:
    chooser = _chooser(parent, title, chosen, start)
    chooser.setFileMode(QFileDialog.FileMode.Directory)
    chooser.open()


def choose_file(
    parent: QWidget, title: str, kinds: str, chosen: Callable[[Path], object], start: Path | None = None
) -> None:
    """Let the operator choose a file.

    `kinds` is a filter such as "Tables (*.csv *.xlsx)".
    """
    chooser = _chooser(parent, title, chosen, start)
    chooser.setFileMode(QFileDialog.FileMode.ExistingFile)
    chooser.setNameFilters([kinds, "All files (*)"])
    chooser.open()


def reveal(path: Path, notice: Notice) -> None:
    """Open a file or a folder with the desktop's own program for it."""
    if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
        notice.say(f"This desktop has no program to open {path}. Open it by hand.", "warning")


class Dialog(QDialog):
    """A dialog in the console's theme, with a heading. Add its content to `body`."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        theme.wear(self)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(480)
        self.body = column(label(title, "heading", wrap=True), on=self, gap=14)
        self.body.setContentsMargins(22, 20, 22, 18)

    def open(self) -> None:
        self.ensurePolished()
        width = max(self.minimumWidth(), self.minimumSizeHint().width())
        self.resize(width, self.heightForWidth(width))  # Qt would allow for the text wrapped far narrower
        super().open()


def _dialog(parent: QWidget, title: str, detail: str) -> Dialog:
    dialog, words = Dialog(parent, title), label(detail, wrap=True)
    words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    dialog.body.addWidget(words)
    return dialog


def _chooser(
    parent: QWidget, title: str, chosen: Callable[[Path], object], start: Path | None
) -> QFileDialog:
    chooser = QFileDialog(parent, title, str(start or Path.home()))
    chooser.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    chooser.fileSelected.connect(lambda name: chosen(Path(name)))
    return chooser
