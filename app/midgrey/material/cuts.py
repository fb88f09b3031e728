"""Scene cuts: a change of picture that stands alone in time, unlike fast motion or a flash."""

from collections.abc import Sequence

import cv2

from midgrey.material.pictures import thumbnail
from midgrey.video.formats import Plane

_LEAST_CHANGE = 8  # mean 8-bit codes
_STANDS_OUT = 2  # times any change nearby
_NEARBY = 3  # frames: enough for cartoons drawn on threes


def change(picture: Plane, previous: Plane) -> float:
    """The mean absolute difference of two pictures, seen so coarsely that motion counts for little."""
    small = thumbnail(picture, 16)
    return cv2.norm(small, thumbnail(previous, 16), cv2.NORM_L1) / small.size


def scene_cuts(changes: Sequence[float]) -> list[int]:
    """The first frame of each new scene, from 0, given each frame's change from the one before."""
    cuts = []
    for number, size in enumerate(changes):
        nearby = [*changes[max(0, number - _NEARBY) : number], *changes[number + 1 : number + 1 + _NEARBY]]
        if size > max(_LEAST_CHANGE, _STANDS_OUT * max(nearby, default=0)):
            cuts.append(number)
    return cuts
