"""Making the Python process fit to keep a frame rate."""

import gc
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


@contextmanager
def steady_process() -> Iterator[Callable[[], bool]]:
    """Make the process fit to keep a frame rate while the block runs.

    Yields a function that says whether Ctrl+C or a signal has asked for a stop, which then comes between
    frames.
    """
    caught: list[int] = []
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in _STOP_SIGNALS if is_main and hasattr(signal, name)]
    handlers = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in numbers
        if signal.getsignal(number) != signal.SIG_IGN or number == signal.SIGINT  # nohup keeps its meaning
    }
    interval = sys.getswitchinterval()
    sys.setswitchinterval(0.0005)  # another thread may hold the drawing thread up for this long
    gc.freeze()  # a full collection over all the libraries' objects takes longer than a frame
    try:
        yield lambda: bool(caught)
    finally:
        gc.unfreeze()
        sys.setswitchinterval(interval)
        for number, handler in handlers.items():
            signal.signal(number, handler)
