"""Showing one clip, by the same path as a session's."""

import math
from collections import Counter, deque
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from itertools import repeat

from midgrey.display.base import GREY, Card, Display, Picture, Surround
from midgrey.display.outputs import kind_of, open_display
from midgrey.errors import MidgreyError
from midgrey.presenter.cache import playable
from midgrey.presenter.feed import Feed
from midgrey.presenter.guard import Guard, WrongLength
from midgrey.presenter.realtime import steady_process
from midgrey.progress import Progress, silent
from midgrey.room.settings import Room
from midgrey.sound.accompaniment import SILENCE, Accompaniment
from midgrey.study.timeline import Segment
from midgrey.video.clip import Clip

_SHORTEST_TIMED_SECONDS = 3
"""A shorter clip that goes round is timed over this long, so that a small error of pace adds up."""


@dataclass(frozen=True)
class Played:
    """What became of a clip's frames."""

    shown: int
    late: int
    dropped: int
    seconds: float
    wrong_lengths: tuple[WrongLength, ...]
    sound_faults: tuple[str, ...] = ()


def play(
    clip: Clip,
    room: Room,
    loops: int = 1,
    timed: bool = True,
    progress: Progress = silent,
    warn: Callable[[str], None] = lambda warning: None,
    sound: Accompaniment = SILENCE,
) -> Played:
    """Show a clip `loops` times, unmasked, or with 0 until Escape or Ctrl+C. `sound` has been started."""
    clip = playable(clip, progress) if timed else clip
    with closing(open_display(room.display, Surround(), timed)) as display:
        for warning in display.prepare([clip.format]):
            warn(warning)
        escaped = _escape_key() if kind_of(room.display) == "screen" else lambda: False
        return show_clip(display, clip, loops * clip.length or None, escaped, timed, warn, sound)


def show_clip(
    display: Display,
    clip: Clip,
    frames: int | None,
    escaped: Callable[[], bool] = lambda: False,
    timed: bool = True,
    warn: Callable[[str], None] = lambda warning: None,
    sound: Accompaniment = SILENCE,
) -> Played:
    """Show a number of the clip's frames, looping as needed, on a display that is prepared."""
    states: Counter[str] = Counter()
    sent, rate = 0, clip.format.rate
    guard, wrong_lengths = Guard[int](display.describe(), timed), list[WrongLength]()
    frames_timed = max(clip.length, round(_SHORTEST_TIMED_SECONDS * rate))

    segment, sound_faults = Segment("", clip.length, (clip,)), list[str]()
    of_clip: deque[bool] = deque()  # for each frame that the display has yet to report

    def show(content: Card | Picture, showing: int | None) -> None:
        of_clip.append(showing is not None)
        sound.giving(segment if of_clip[-1] else None, rate, showing)
        display.show(content, rate)
        for _, wrong in guard.taken(content, rate, showing):
            wrong_lengths.append(wrong)
            warn(f"The clip had the wrong length: {wrong}. Close other programs, and play it again.")
        for shown in display.reports():
            sound.shown(shown)
            states[shown.state] += of_clip.popleft()
        for _, fault in sound.take_faults():
            sound_faults.append(fault)
            warn(f"The clip's sound {fault}. Close other programs, and play it again.")
        if failure := sound.failure():
            raise MidgreyError(failure)

    def lead_in() -> None:
        """Tell the sound of this round and of a second's worth after it, as far as they will be shown."""
        beyond = min(frames or math.inf, sent + clip.length + rate)
        following = [segment] * (math.ceil((beyond - sent) / clip.length) - 1)
        for _ in sound.lead_in([segment], rate, following):
            show(GREY, None)

    with (
        Feed(repeat(segment), clip.format.frame_bytes) as feed,
        steady_process() as interrupted,
    ):
        while not (feed.is_primed() or interrupted()):
            pass
        lead_in()
        start = display.now()
        while not sound.cuts(interrupted() or escaped()) and sent != frames:
            if sent and sent % clip.length == 0:
                lead_in()
            show(feed.take(), sent // frames_timed)
            sent += 1
        while True:  # grey gives the last frame its full time, and drains the display's queue
            show(GREY, None)
            if states.total() == sent:
                break
        seconds = display.now() - start
        while guard.is_deciding or sound.is_sounding():
            show(GREY, None)
    late, dropped = states["late"], states["dropped"]
    return Played(sent - dropped, late, dropped, seconds, tuple(wrong_lengths), tuple(sound_faults))


def _escape_key() -> Callable[[], bool]:
    from PySide6.QtCore import Qt

    from midgrey.presenter.keys import KeyWatcher

    pressed: set[int] = set()
    watcher = KeyWatcher(lambda event: pressed.add(event.key()))
    return lambda: bool(watcher) and not pressed.isdisjoint((Qt.Key.Key_Escape, Qt.Key.Key_Q))
