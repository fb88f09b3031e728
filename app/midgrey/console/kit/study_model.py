"""What all the pages share: the open study, the running session and the background jobs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication

from midgrey.console.kit.jobs import Job, Jobs
from midgrey.console.kit.theme import Tone
from midgrey.errors import MidgreyError
from midgrey.presenter.live import ENDED, State, read_state
from midgrey.study.settings import Pair
from midgrey.tasks.material.inventory import Inventory, basis_of, take_inventory
from midgrey.tasks.overview import Overview, is_stale, read_again
from midgrey.tasks.steps import Step, steps

_LIVE_MS, _IDLE_MS = 100, 1000


@dataclass(frozen=True)
class Mark:
    """A few words in a cell of the matrix."""

    text: str
    tone: Tone = "muted"
    tip: str = ""


class StudyModel(QObject):
    """The open study, its running session and its jobs, as all the pages share them.

    The window makes a new model, and new pages, for each study.
    """

    changed = Signal()
    """There is a new `overview` or `inventory`, or a screen has come or gone."""
    live_changed = Signal()
    """Up to ten times a second."""
    session_changed = Signal()
    """`in_session` has turned."""
    session_starting = Signal()
    """Whoever holds a device or a screen lets go of it before returning."""
    marks_changed = Signal()
    pair_changed = Signal()
    theme_changed = Signal()
    page_wanted = Signal(str)
    said = Signal(str)
    faulted = Signal(object)

    def __init__(self, overview: Overview, jobs: Jobs) -> None:
        super().__init__()
        self.overview, self.jobs, self.live = overview, jobs, overview.live
        self.inventory: Inventory | None = None
        self.marks: Mapping[Pair, Mark] = {}
        self.pair: Pair | None = None
        """The current cell of the matrix."""
        self.is_busy = False
        """While this console starts a presenter, checks the room or plays a clip."""
        self.losses: Callable[[], list[str]] = list
        """A sentence for each page that holds something unsaved."""
        self._look: Job | None = None
        self._stocktaking: tuple[object, Job] | None = None
        self._timer = QTimer(self, interval=_LIVE_MS if self.is_playing else _IDLE_MS)
        self._timer.timeout.connect(self.follow)
        self._timer.start()
        application = QGuiApplication.instance()
        assert isinstance(application, QGuiApplication)
        for signal in (application.screenAdded, application.screenRemoved):
            signal.connect(self.changed, Qt.ConnectionType.QueuedConnection)

    @property
    def folder(self) -> Path:
        return self.overview.study.folder

    @property
    def screens(self) -> int:
        return len(QGuiApplication.screens())

    @property
    def is_playing(self) -> bool:
        """Whether a presenter is alive, whoever started it."""
        return self.live is not None and self.live.stage not in ENDED

    @property
    def in_session(self) -> bool:
        """Whether the room's screens and devices are taken."""
        return self.is_busy or self.is_playing

    @property
    def steps(self) -> dict[str, Step]:
        return steps(self.overview, self.inventory, self.live, self.screens)

    def reload(self) -> None:
        """Read the study and the room again, after anything that may have changed them."""
        self.jobs.start(self, lambda _: read_again(self.overview), self._take, self.fail, in_turn=True)

    def look_again(self) -> None:
        """Reload, and open the clips afresh too."""
        if self._stocktaking:
            self._stocktaking = (None, self._stocktaking[1])
        self.reload()

    def follow(self) -> None:
        """Look at the presenter's state, and at whether the study's files have changed."""
        if self._look is None or not self._look.is_running:
            overview = self.overview
            self._look = self.jobs.start(
                self,
                lambda _: (read_state(overview.study.folder), is_stale(overview)),
                self._take_news,
                self.fail,
            )

    def close(self) -> None:
        self._timer.stop()
        self.jobs.cancel_all()

    def go(self, page: str) -> None:
        self.page_wanted.emit(page)

    def say(self, news: str) -> None:
        """Show a passing line in the status bar."""
        self.said.emit(news)

    def fail(self, error: MidgreyError) -> None:
        """Show, above the page, a fault that belongs beside no field."""
        self.faulted.emit(error)

    def set_marks(self, marks: Mapping[Pair, Mark]) -> None:
        self.marks = marks
        self.marks_changed.emit()

    def select_pair(self, pair: Pair | None) -> None:
        if pair != self.pair:
            self.pair = pair
            self.pair_changed.emit()

    def set_busy(self, is_busy: bool) -> None:
        self.set_live(self.live, is_busy)

    def set_live(self, live: State | None, is_busy: bool) -> None:
        was_in_session, was_playing = self.in_session, self.is_playing
        self.live, self.is_busy = live, is_busy
        if self.in_session and not was_in_session:
            self.session_starting.emit()
        if self.is_playing != was_playing:
            self._timer.setInterval(_LIVE_MS if self.is_playing else _IDLE_MS)
        if self.in_session != was_in_session:
            self.session_changed.emit()
        self.live_changed.emit()
        if was_playing and not self.is_playing:
            self.reload()

    def _take(self, overview: Overview) -> None:
        self.overview = overview
        self.take_stock()
        self.changed.emit()

    def _take_news(self, news: tuple[State | None, bool]) -> None:
        live, has_changed = news
        if live != self.live:
            self.set_live(live, self.is_busy)
        elif has_changed and not self.is_playing and not self.jobs.is_writing:
            self.reload()  # never while a presenter runs: its votes would wait for the reading

    def take_stock(self) -> None:
        """Open the clips, unless that has been done for these settings."""
        study, basis = self.overview.study, basis_of(self.overview.study)
        if self.is_playing or (self._stocktaking and self._stocktaking[0] == basis):
            return
        if self._stocktaking:
            self._stocktaking[1].cancel()
        if self.inventory and self.inventory.basis != basis:
            self.inventory = None
        job = self.jobs.start(
            self,
            lambda progress: take_inventory(study, progress),
            self._take_inventory,
            self.fail,
            "Opening the clips",
        )
        self._stocktaking = (basis, job)

    def _take_inventory(self, inventory: Inventory) -> None:
        if inventory.basis == basis_of(self.overview.study):
            self.inventory = inventory
            self.changed.emit()
