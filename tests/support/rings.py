"""A viewer of Landolt rings, who knows only what is on the screen."""

import subprocess
import time
from typing import NamedTuple

import numpy as np


class Ring(NamedTuple):
    """Measured in pixels, from the light that is missing."""

    diameter: float
    stroke: float
    gap: float
    direction: str


def ring_on(screen):
    """The ring in the white field of a 1280x720 screen, or None."""
    field = (screen.rgb[130:590, 410:870, 1] / 255) ** 2.4
    ink = 1 - field
    if field[[0, 0, -1, -1], [0, -1, 0, -1]].min() < 1 or ink.max() < 0.5:
        return None
    arms = {"up": ink[:230, 230], "down": ink[230:, 230], "left": ink[230, :230], "right": ink[230, 230:]}
    direction = min(arms, key=lambda name: arms[name].sum())
    turned = np.rot90(ink, ["right", "down", "left", "up"].index(direction))  # the gap is now on the right
    upper = turned[:230, 230]
    stroke, middle = upper.sum(), np.average(229.5 - np.arange(230), weights=upper)
    across = turned[:, 230 + int(middle)]
    inked = np.flatnonzero(across > 0.9)
    return Ring(2 * middle + stroke, stroke, (1 - across[inked[0] : inked[-1]]).sum(), direction)


def until(found, seconds=60):
    """Wait for `found` to give something, twice alike, so that no half-drawn frame is taken."""
    end, last = time.monotonic() + seconds, None
    while not ((now := found()) and now == last):
        assert time.monotonic() < end
        last = now
        time.sleep(0.02)
    return now


def press(screen, key):
    subprocess.run(["xdotool", "key", key.capitalize()], env=screen.env, check=True)


def await_instructions(screen):
    until(lambda: 20 < screen.rgb[5, 5, 1] < 200 and len(np.unique(screen.rgb[200:520, 400:900, 1])) > 9)


def read_rings(screen, answer, least_gap):
    """Answer rightly down to a gap of so many pixels, and wrongly below. Returns the rings seen."""
    await_instructions(screen)
    answer("up")
    rings = [until(lambda: ring_on(screen))]
    while True:
        ring = rings[-1]
        answer(ring.direction if ring.gap > least_gap else "up" if ring.direction == "down" else "down")
        until(lambda: not ring_on(screen))
        following = until(lambda: ring_on(screen) or bool(screen.rgb[130, 410, 1] < 255))
        if not isinstance(following, Ring):
            return rings
        rings.append(following)
