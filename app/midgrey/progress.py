"""How long work reports itself, and how it is cancelled."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Called often with what is being done and the fraction done. It cancels by raising `Cancelled`."""


class Cancelled(Exception):
    """Raised when the operator gives up on a piece of long work."""


def silent(label: str, done: float) -> None:
    """Ignore a report of progress, for a caller that does not watch."""


def part(progress: Progress, index: int, count: int) -> Progress:
    """The progress of step `index` (from 0) among `count` equal steps."""
    return lambda label, done: progress(label, (index + done) / count)
