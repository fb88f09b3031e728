"""Three kinds of screen on which to play a session, each with an outside account of what it showed, and when."""

import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

from support import weston, witness

SIZE = (640, 360)


class FlipLog:
    """Follows the log of the vsync stand-in, or of Weston, as `witness.Screen` follows a frame buffer."""

    def __init__(self, path, env):
        self.path, self.env = path, env
        path.touch()

    def watch(self, process, limit_s, on_tick):
        """The showings until the process ends. Each one's `end` is the flip that replaced it."""
        showings, on_show, line, deadline = [], False, "", time.monotonic() + limit_s
        with self.path.open() as log:
            while True:
                has_ended = process.poll() is not None
                while (line := line + log.readline()).endswith("\n"):
                    _, flip, word = line.split()
                    if on_show:
                        showings[-1].end = float(flip)
                    line, on_show = "", _note(showings, float(flip), int(word))
                if has_ended:
                    return showings
                if time.monotonic() > deadline:
                    process.kill()
                on_tick(showings, on_show)
                time.sleep(0.002)


def _note(showings, flip, word):
    """Whether the flip showed a clip."""
    if not (code := witness.decode(word)):
        return False
    clip, frame = code
    if not showings or showings[-1].clip != clip or frame < showings[-1].frames[-1]:
        showings.append(witness.Showing(clip, end=flip))
    if showings[-1].frames[-1:] != [frame]:
        showings[-1].frames.append(frame)
        showings[-1].onsets.append(flip)
    return True


def queueing_driver(folder, hz, queue):
    """What to add to a process's environment for its swaps to go through the stand-in, which logs to `flips`."""
    source, library = Path(__file__).with_name("vsync_standin.c"), folder / "vsync.so"
    subprocess.run(["gcc", "-O2", "-shared", "-fPIC", "-o", library, source, "-ldl", "-lm"], check=True)
    settings = {"LD_PRELOAD": library, "VSYNC_HZ": hz, "VSYNC_QUEUE": queue, "VSYNC_LOG": folder / "flips"}
    return {name: str(value) for name, value in settings.items()}


@contextmanager
def two_swaps_queued(folder):
    """OpenGL, on a 60 Hz driver whose swaps return two refreshes before they are seen."""
    with witness.Screen(SIZE) as screen:
        yield FlipLog(folder / "flips", screen.env | queueing_driver(folder, 60, 2))


@contextmanager
def under_weston(folder):
    with weston.weston(folder / "flips", SIZE) as env:
        yield FlipLog(folder / "flips", env)


WAYS = {
    "queued": (two_swaps_queued, {}, 60),
    "weston": (under_weston, {}, weston.REFRESH_HZ),
    "cpu": (lambda folder: witness.Screen(SIZE), {"renderer": "cpu"}, 60),
}
"""For each: what opens the screen, given a folder; the room's display settings; and the true refresh in Hz."""
