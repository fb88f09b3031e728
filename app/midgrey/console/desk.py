"""What all the pages share: the open study, the running session and the background jobs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from midgrey.console.jobs import Job, Jobs
from midgrey.console.theme import Tone
from midgrey.errors import MidgreyError
from midgrey.progress import Progress

if TYPE_CHECKING:
    from midgrey.presenter.live import State
    from midgrey.study.settings import Pair
    from midgrey.tasks.overview import Overview

_LIVE_MS, _IDLE_MS = 100, 1000


@dataclass(frozen=True)
class Mark:
    """A few words in a cell of the matrix."""

    text: str
    tone: Tone = "muted"
    tip: str = ""


class Desk(QObject):
    """One open study. The window makes a new desk, and new pages, for each."""

    changed = Signal()
    """`overview` is a new one."""
    live_changed = Signal()
    marks_changed = Signal()
    pair_changed = Signal()
    theme_changed = Signal()
    session_starting = Signal()
    """Whoever holds a device or a screen lets go of it before returning."""
    page_wanted = Signal(str)
    said = Signal(str)
    faulted = Signal(object)

    def __init__(self, overview: "Overview", jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self.overview, self.jobs = overview, jobs
        self.live: State | None = overview.live
        self.is_starting = False
        """From the press of Start until the presenter first speaks."""
        self.marks: Mapping[Pair, Mark] = {}
        self.pair: Pair | None = None
        """The current cell of the matrix."""
        self._look: Job | None = None
        self._timer = QTimer(self, interval=_IDLE_MS)
        self._timer.timeout.connect(self._follow)
        self._timer.start()

    @property
    def folder(self) -> Path:
        return self.overview.study.folder

    @property
    def in_session(self) -> bool:
        from midgrey.presenter.live import ENDED

        return self.is_starting or (self.live is not None and self.live.stage not in ENDED)

    def reload(self) -> None:
        """Read the study and the room again, after anything that may have changed them."""
        from midgrey.tasks.overview import read_again

        self.jobs.start(self, lambda _: read_again(self.overview), self._take, self.fail, in_turn=True)

    def look_again(self) -> None:
        """Reload, and open the clips afresh too."""
        self.reload()

    def close(self) -> None:
        """Give up the reading and measuring that is under way. Writes that wait their turn still happen."""
        self._timer.stop()
        self.jobs.cancel_all()

    def go(self, page: str) -> None:
        self.page_wanted.emit(page)

    def say(self, news: str) -> None:
        """A passing line in the status bar."""
        self.said.emit(news)

    def fail(self, error: MidgreyError) -> None:
        """A fault that belongs beside no field: it goes above the page."""
        self.faulted.emit(error)

    def set_marks(self, marks: "Mapping[Pair, Mark]") -> None:
        self.marks = marks
        self.marks_changed.emit()

    def select_pair(self, pair: "Pair | None") -> None:
        if pair != self.pair:
            self.pair = pair
            self.pair_changed.emit()

    def set_starting(self, is_starting: bool) -> None:
        self.is_starting = is_starting
        if is_starting:
            self.session_starting.emit()
        self._timer.setInterval(_LIVE_MS if self.in_session else _IDLE_MS)
        self.live_changed.emit()

    def _take(self, overview: "Overview") -> None:
        self.overview = overview
        self.changed.emit()

    def _follow(self) -> None:
        if self._look is None or not self._look.is_running:
            self._look = self.jobs.start(self, _looking_at(self.overview), self._take_live, self.fail)

    def _take_live(self, news: "tuple[State | None, bool]") -> None:
        was_in_session, (live, is_stale) = self.in_session, news
        if live != self.live:
            self.live = live
            self._timer.setInterval(_LIVE_MS if self.in_session else _IDLE_MS)
            self.live_changed.emit()
        # The record is left alone while a presenter writes to it.
        if not self.in_session and (was_in_session or is_stale):
            self.reload()


def _looking_at(overview: "Overview") -> "Callable[[Progress], tuple[State | None, bool]]":
    from midgrey.presenter.live import read_state
    from midgrey.tasks.overview import is_stale

    return lambda _: (read_state(overview.study.folder), is_stale(overview))
