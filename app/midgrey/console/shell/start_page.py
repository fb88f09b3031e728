"""What shows while no study is open."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QApplication, QLabel, QPushButton, QWidget

from midgrey import __version__
from midgrey.console.kit.widgets import (
    STRETCH,
    Card,
    Line,
    Notice,
    Sign,
    boxed,
    button,
    clear,
    column,
    label,
    row,
    scrolling,
)

_WIDTH = 860


class Tile(QPushButton):
    """A large button that explains itself."""

    def __init__(self, sign: str, title: str, text: str, clicked: Callable[[], object]) -> None:
        super().__init__(autoDefault=True)
        self.setAccessibleName(title)
        self.setAccessibleDescription(text)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.clicked.connect(lambda: clicked())
        parts = (Sign(sign, "accent", 26), label(title, "heading"), label(text, "muted", wrap=True))
        column(*parts, STRETCH, on=self, gap=6).setContentsMargins(18, 16, 18, 12)
        self.setMinimumHeight(62 + 5 * self.fontMetrics().height())

    def sizeHint(self) -> QSize:
        return QSize(_WIDTH // 4, self.minimumHeight())


class StartPage(QWidget):
    """The page that offers the guided start, a new study, an existing one, the demo, or the analysis of a vote file."""

    opened = Signal(Path)
    forgotten = Signal(Path)

    def __init__(
        self,
        new: Callable[[], object],
        open_: Callable[[], object],
        demo: Callable[[], object],
        analyse: Callable[[], object],
        guide: Callable[[], object],
    ):
        super().__init__()
        logo = QLabel()
        logo.setPixmap(QApplication.windowIcon().pixmap(QSize(56, 56), self.devicePixelRatio()))
        name = column(
            label("Midgrey", "figure"),
            label("Subjective video quality tests, from clips to report", "muted"),
            gap=0,
        )
        drop = Tile(
            "material",
            "Start from a folder of clips",
            "Drop a folder of sources and their encodes on this window, or click to choose one. Nothing needs "
            "renaming or converting.",
            guide,
        )
        drop.setMinimumHeight(62 + 3 * self.fontMetrics().height())
        tiles = row(
            Tile("new", "New study", "Follow a test plan, and set up each step.", new),
            Tile("folder", "Open a study", "Go on with a test, or look at its results.", open_),
            Tile("run", "Try the demo", "A short test with its own clips, ready to run.", demo),
            Tile("results", "Analyse a vote file", "Scores and a report from any lab's table.", analyse),
            gap=12,
        )
        self.notice, self._recent = Notice(), column(gap=0)
        content = boxed(
            column(
                row(logo, name, STRETCH, label(f"Version {__version__}", "small"), gap=14),
                drop,
                tiles,
                self.notice,
                Card("Recent studies", self._recent),
                gap=20,
            )
        )
        content.setFixedWidth(_WIDTH)
        page = column(STRETCH, row(STRETCH, content, STRETCH), STRETCH, STRETCH)
        page.setContentsMargins(16, 16, 16, 16)
        column(scrolling(page), on=self)

    def show_recent(self, folders: Sequence[str]) -> None:
        clear(self._recent)
        for folder in map(Path, folders):
            self._recent.addWidget(self._entry(folder))
        if not folders:
            self._recent.addWidget(label("The studies that you open will be listed here.", "muted"))

    def _entry(self, folder: Path) -> QWidget:
        name = self.fontMetrics().elidedText(folder.name, Qt.TextElideMode.ElideMiddle, _WIDTH // 3)
        opener = button(name.replace("&", "&&"), lambda: self.opened.emit(folder), f"Open {folder}", "quiet")
        forget = button(
            "×", lambda: self.forgotten.emit(folder), "Take it off this list; no file is touched", "quiet"
        )
        forget.setAccessibleName(f"Forget {folder.name}")
        layout = row(Sign("folder"), opener, Line(str(folder.parent), "muted"), forget, gap=4)
        layout.setStretch(2, 1)
        return boxed(layout)
