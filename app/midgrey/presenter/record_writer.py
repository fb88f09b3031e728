"""Writing the record off the drawing thread: a disk may take longer than a frame."""

import queue
import threading
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Self

from midgrey.record.file import RECORD_FILE, Record, connect, explained, transaction

Entry = Callable[[Record], object]


class RecordWriter:
    """Writes to the record on a thread of its own.

    Entries are written in order, each whole or not at all.
    """

    def __init__(self, folder: Path) -> None:
        self._queue: queue.SimpleQueue[tuple[Entry, Callable[[], None]] | None] = queue.SimpleQueue()
        self._progress = threading.Condition()
        self._given = self._written = 0
        self._fault: BaseException | None = None
        self._thread = threading.Thread(target=self._work, args=(folder / RECORD_FILE,), name="record-writer")
        self._thread.start()

    def write(self, entry: Entry, then: Callable[[], None] = lambda: None) -> None:
        """Queue an entry. `then` is called on the writer's thread, once the entry is on the disk."""
        self._given += 1
        self._queue.put((entry, then))

    def is_settled(self) -> bool:
        """Whether all is on the disk. Waits a moment, but much less than a frame."""
        with self._progress:
            settled = self._progress.wait_for(lambda: self._written == self._given, 0.002)
        self.check()
        return settled

    def check(self) -> None:
        """Raise if the record can no longer be written."""
        if self._fault:
            raise self._fault

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        self._queue.put(None)
        self._thread.join()
        if kind is None:
            self.check()

    def _work(self, path: Path) -> None:
        try:
            with explained(path), closing(connect(path)) as record:
                while True:
                    batch = [self._queue.get()]
                    while not self._queue.empty():
                        batch.append(self._queue.get())
                    with transaction(record):
                        for entry, _ in filter(None, batch):
                            entry(record)
                    for _, then in filter(None, batch):
                        then()
                    with self._progress:
                        self._written += len(batch)
                        self._progress.notify_all()
                    if None in batch:
                        return
        except Exception as error:
            self._fault = error
