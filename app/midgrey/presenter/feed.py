"""Reading frames ahead of the drawing thread, in bounded memory."""

import queue
import threading
from collections.abc import Iterable
from contextlib import suppress
from typing import Self

from midgrey.display.base import Picture
from midgrey.errors import MidgreyError
from midgrey.study.timeline import Segment

_BUFFER_BYTES = 160_000_000
_PATIENCE_SECONDS = 30.0
"""No command is heard while a picture is awaited, so the wait must end."""


class Feed:
    """Reads the pictures of some segments ahead, in order.

    It runs on across the cuts, so each clip is ready when due.
    """

    def __init__(self, segments: Iterable[Segment], frame_bytes: int) -> None:
        self._queue: queue.Queue[Picture | BaseException] = queue.Queue(
            max(4, min(25, _BUFFER_BYTES // frame_bytes))
        )
        self._closed = False
        self._thread = threading.Thread(target=self._read, args=(segments,), name="feed", daemon=True)
        self._thread.start()

    def is_primed(self) -> bool:
        self._thread.join(0.002)
        return self._queue.full() or not self._thread.is_alive()

    def take(self) -> Picture:
        """The next picture, or the fault that reading it met."""
        try:
            picture = self._queue.get(timeout=_PATIENCE_SECONDS)
        except queue.Empty:
            raise MidgreyError(
                f"The clips' disk has given no frame for {_PATIENCE_SECONDS:g} seconds. Check it and its "
                "connection, or copy the clips to this computer, and run the same command again."
            ) from None
        if isinstance(picture, BaseException):
            raise picture
        return picture

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closed = True
        with suppress(queue.Empty):
            while True:
                self._queue.get_nowait()
        self._thread.join(1)  # a read from a dead network share may never return

    def _read(self, segments: Iterable[Segment]) -> None:
        try:
            for segment in segments:
                if clip := segment.picture:
                    for frame in clip.frames(segment.start, segment.start + segment.frames):
                        self._queue.put(Picture(frame, clip.format))
                        if self._closed:
                            return
        except Exception as error:
            self._queue.put(error)
