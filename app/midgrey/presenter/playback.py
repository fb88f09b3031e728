"""Showing one clip, by the same path as a session's."""

from collections import Counter
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from itertools import count

from midgrey.display.base import GREY, Surround
from midgrey.display.outputs import kind_of, open_display
from midgrey.presenter.cache import playable
from midgrey.presenter.feed import Feed
from midgrey.presenter.realtime import steady_process
from midgrey.progress import Progress, silent
from midgrey.study.room import Room
from midgrey.study.timeline import Segment
from midgrey.video.clip import Clip

_LOOPS_AT_ONCE = 10_000


@dataclass(frozen=True)
class Played:
    shown: int
    late: int
    dropped: int
    seconds: float


def play(
    clip: Clip,
    room: Room,
    loops: int = 1,
    timed: bool = True,
    progress: Progress = silent,
    warn: Callable[[str], None] = lambda warning: None,
) -> Played:
    """Show a clip `loops` times, unmasked, or with 0 until Escape or Ctrl+C."""
    clip = playable(clip, progress) if timed else clip
    states: Counter[str] = Counter()
    sent, rate = 0, clip.format.rate
    with closing(open_display(room.display, Surround(), timed)) as display, steady_process() as interrupted:
        for warning in display.prepare([clip.format]):
            warn(warning)
        escaped = _escape_key() if kind_of(room.display) == "screen" else lambda: False
        start = display.now()
        for done in count(0, _LOOPS_AT_ONCE):
            batch = min(_LOOPS_AT_ONCE, loops - done) if loops else _LOOPS_AT_ONCE
            if batch <= 0 or interrupted() or escaped():
                break
            with Feed([Segment("clip", clip.length, clip)] * batch) as feed:
                while timed and not feed.is_primed():
                    pass
                for _ in range(batch * clip.length):
                    if interrupted() or escaped():
                        break
                    display.show(feed.take(), rate)
                    sent += 1
                    states.update(each.state for each in display.reports())
        while True:  # grey gives the last frame its full time, and drains a card's queue
            display.show(GREY, rate)
            states.update(each.state for each in display.reports()[: sent - states.total()])
            if states.total() == sent:
                return Played(
                    sent - states["dropped"], states["late"], states["dropped"], display.now() - start
                )


def _escape_key() -> Callable[[], bool]:
    from PySide6.QtCore import Qt

    from midgrey.presenter.keys import KeyWatcher

    pressed: list[int] = []
    watcher = KeyWatcher(lambda event: pressed.append(event.key()))
    return lambda: bool(watcher) and (Qt.Key.Key_Escape in pressed or Qt.Key.Key_Q in pressed)
