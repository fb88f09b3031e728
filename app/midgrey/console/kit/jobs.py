"""Work off the window's thread, with progress and a way to cancel."""

import importlib
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from shiboken6 import isValid

from midgrey.errors import MidgreyError, from_os_error
from midgrey.progress import Cancelled, Progress

Result = TypeVar("Result")
Failed = Callable[[MidgreyError], object]


def load(name: str) -> Any:
    """Import a class of the console by a name such as "plan.page.PlanPage".

    Importing takes a while: do it in a job.
    """
    module, _, kind = f"midgrey.console.{name}".rpartition(".")
    return getattr(importlib.import_module(module), kind)


class Job(QObject):
    """One piece of work. `ended` comes on the window's thread however it ends, before its callback."""

    ended = Signal()

    def __init__(self, owner: QObject, title: str, done: Callable[[Any], object] | None, failed: Failed):
        super().__init__()
        self.owner, self.title, self.done, self.failed = owner, title, done, failed
        self.label, self.fraction = title, 0.0
        self.is_running, self.in_turn = True, False
        self._cancel = threading.Event()

    def cancel(self) -> None:
        """Ask the work to stop.

        The work stops at its next report of progress. If it gets to its end first, its result stands.
        """
        self._cancel.set()

    def progress(self, label: str, done: float) -> None:
        if self._cancel.is_set():
            raise Cancelled
        self.label, self.fraction = label, done


class Jobs(QObject):
    """Runs work on other threads, and hands each result back on the window's thread."""

    changed = Signal()
    _returned = Signal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.running: list[Job] = []
        self._pool = ThreadPoolExecutor(16, "job")
        self._queue = ThreadPoolExecutor(1, "queued-job")
        self._returned.connect(self._finish, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        owner: QObject,
        work: Callable[[Progress], Result],
        done: Callable[[Result], object] | None,
        failed: Failed,
        title: str = "",
        in_turn: bool = False,
    ) -> Job:
        """Call `work` on another thread, then `done` or `failed` on this one, unless `owner` has gone.

        A job with a title shows in the status bar. Jobs that run `in_turn` keep their order.
        """
        job = Job(owner, title, done, failed)
        job.in_turn = in_turn
        self.running.append(job)
        (self._queue if in_turn else self._pool).submit(self._work, job, work)
        self.changed.emit()
        return job

    def later(self, owner: QObject, call: Callable[[], object]) -> Job:
        """Let the window paint and answer its operator, and then go on with work that only its thread can do."""
        return self.start(owner, lambda _: time.sleep(0.01), lambda _: call(), lambda _: None)

    @property
    def is_writing(self) -> bool:
        return any(job.in_turn for job in self.running)

    def cancel_all(self) -> None:
        """Cancel every job but the quick writes, which the operator takes to be done."""
        for job in self.running:
            if job.title or not job.in_turn:
                job.cancel()

    def close(self) -> None:
        """Wait for the threads, so that no write is cut short."""
        self.cancel_all()
        self._queue.shutdown()
        self._pool.shutdown()
        self.running.clear()

    def _work(self, job: Job, work: Callable[[Progress], object]) -> None:
        try:
            self._returned.emit(job, work(job.progress), None)
        except Exception as error:
            self._returned.emit(job, None, error)

    def _finish(self, job: Job, result: object, error: Exception | None) -> None:
        if job not in self.running:
            return
        self.running.remove(job)
        job.is_running = False
        self.changed.emit()
        if not isValid(job.owner):
            return
        job.ended.emit()
        if error is None:
            if job.done:
                job.done(result)
        elif isinstance(error, MidgreyError | OSError):
            job.failed(from_os_error(error) if isinstance(error, OSError) else error)
        elif not isinstance(error, Cancelled):
            sys.excepthook(type(error), error, error.__traceback__)
