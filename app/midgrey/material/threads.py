"""Work on pictures across the cores. NumPy, OpenCV and FFmpeg all let go of the interpreter's lock."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import cv2
import numpy as np

T = TypeVar("T")
R = TypeVar("R")

_WORKERS = min(os.cpu_count() or 1, 8)

cv2.setNumThreads(0)  # whole pictures are shared out here; OpenCV's own threads would only contend
# Once glibc has freed a block this large it reuses smaller ones, instead of mapping new pages for each picture.
np.empty(30_000_000, np.uint8)


def in_order(work: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """`map` on threads. Unlike an executor's, it takes only a few items ahead, so memory stays level."""
    pool = ThreadPoolExecutor(_WORKERS, "material")
    pending: deque[Future[R]] = deque()
    try:
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > 2 * _WORKERS:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
