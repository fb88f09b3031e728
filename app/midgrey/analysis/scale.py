"""The voting scale: given, or inferred from the votes."""

import math
import re

import numpy as np

from midgrey.analysis.arrays import TINY, Array
from midgrey.errors import MidgreyError
from midgrey.study.scale import Scale

USUAL = ((0, 1), (1, 5), (0, 5), (1, 7), (1, 9), (0, 10), (0, 100))
_ENOUGH_TO_DOUBT = 20  # votes; fewer say too little about a scale to call one of them a stray


def on_scale(scale: Scale, scores: Array, differences: Array | bool) -> Array:
    """Which scores can come from a scale. Those marked as differences may be negative."""
    bottom = np.where(differences, -scale.span, scale.bottom)
    top = np.where(differences, scale.span, scale.top)
    return np.asarray(~((scores < bottom - TINY) | (scores > top + TINY)))


def parse_scale(text: str) -> Scale:
    """Read a scale's bottom and top from text such as 1:5 or 0:100."""
    number = r"\s*(-?[0-9]{1,9}(?:\.[0-9]+)?)\s*"
    match = re.fullmatch(rf"{number}(?::|-|\.\.|to|,){number}", text)
    if not match:
        raise MidgreyError(f"{text!r} is not a scale. Give its bottom and top, as in 1:5 or 0:100.")
    return Scale(float(match[1]), float(match[2]))


def infer_scale(scores: Array, differences: Array) -> Scale:
    """The narrowest usual scale that holds the votes, or that holds all but a few plain strays."""
    cast = ~np.isnan(scores)
    scores, differences = scores[cast], differences[cast]
    for bottom, top in USUAL:
        scale = Scale(bottom, top, inferred=True)
        off = scores[~on_scale(scale, scores, differences)]
        if not len(off) or (not differences.any() and _are_strays(off, scores, scale)):
            return scale
    beyond = np.sum(np.abs(scores) > scale.top)
    if beyond <= max(1, len(scores) // 10):
        return scale
    usual_size = np.quantile(np.abs(scores), 0.9)
    top = next((top for top in (200, 255, 1000, 1023) if usual_size <= top), math.ceil(np.abs(scores).max()))
    return Scale(0, top, inferred=True)


def _are_strays(off: Array, scores: Array, scale: Scale) -> bool:
    if off[0] < -5 * scale.top and (off == off[0]).all():
        return True  # a code such as -9999
    if len(scores) < _ENOUGH_TO_DOUBT or len(off) > max(1, len(scores) // 200):
        return False
    if ((off >= 0) & (off < scale.bottom)).any():
        return False
    ends_at_top = np.sum(scores == scale.top) >= max(5 * len(off), len(scores) / 20)
    return bool(ends_at_top or (np.abs(off) > 2 * scale.top).all() or (off < 0).all())
