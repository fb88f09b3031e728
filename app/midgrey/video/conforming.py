"""Making a processed clip match its source in size, rate and length, as a viewer's player would."""

import math
from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction

from midgrey.video.clip import Clip
from midgrey.video.formats import VideoFormat, rate_text
from midgrey.video.retiming import RetimedClip
from midgrey.video.scaling import FILTER, ScaledClip
from midgrey.words import counted

MEASURES = ("size", "rate", "length")
"""What `material.conform` may list."""

_SPARE_FRAMES = 5
_SPARE_SECONDS = Fraction(1, 5)
_SHAPE_TOLERANCE = 0.07
"""Encoders round each side, at worst to a multiple of 16."""


def conformed(clip: Clip, source: Clip, allowed: Collection[str]) -> Clip:
    """The clip, made like its source in each allowed measure in which it can be. `mismatch` tells what is left.

    A clip that needs nothing is returned itself. A source, given as both, is only freed of a varying rate.
    """
    ours, theirs, times = clip.format, source.format, uneven_times(clip)
    if "size" in allowed and _size(ours) != _size(theirs) and _has_shape_of(ours, theirs):
        clip = ScaledClip(clip, theirs.width, theirs.height, theirs.pixel_aspect)
    rate = theirs.rate if "rate" in allowed else ours.rate
    timed = RetimedClip(clip, rate, source.length, times)
    # At a lower rate a clip can only end on one of its own frames.
    slack = math.ceil(rate / ours.rate) - 1
    if "length" in allowed:
        slack = max(slack, spare_frames(source))
    if clip is source or rate != theirs.rate or abs(timed.natural_length - source.length) > slack:
        timed = replace(timed, length=timed.natural_length)
    return timed if times or (rate, timed.length) != (ours.rate, clip.length) else clip


def spare_frames(source: Clip) -> int:
    """By how many frames a clip may be longer or shorter than this source, and still be fitted to it."""
    few = max(_SPARE_FRAMES, round(_SPARE_SECONDS * source.format.rate))
    return max(1, min(few, source.length // 4))


def mismatch(clip: Clip, source: Clip) -> tuple[str, str, str] | None:
    """The first measure in which a clip differs from its source, with both values in words."""
    ours, theirs = _measures(clip), _measures(source)
    return next(((each, ours[each], theirs[each]) for each in MEASURES if ours[each] != theirs[each]), None)


def measures_needed(clip: Clip, source: Clip) -> list[str]:
    """The measures that must be allowed for `conformed` to do all that it can for a clip."""
    whole = _measures(conformed(clip, source, MEASURES))
    return [
        each
        for each in MEASURES
        if (each == "rate" and uneven_times(clip))
        or _measures(conformed(clip, source, set(MEASURES) - {each}))[each] != whole[each]
    ]


def as_stored(clip: Clip) -> Clip:
    """A clip as its file holds it, before any conforming."""
    return as_stored(clip.inner) if isinstance(clip, ScaledClip | RetimedClip) else clip


def what_was_done(clip: Clip) -> str:
    """How a clip was conformed, in words that follow its name. Empty where it plays as stored."""
    stored, shown, steps = as_stored(clip).format, clip.format, []
    if _size(stored) != _size(shown):
        steps.append(f"scaled from {_size(stored)} to {_size(shown)} with the {FILTER} filter")
    if isinstance(clip, RetimedClip):
        if clip.times:
            steps.append(
                f"shown by its time stamps, which are uneven, at {rate_text(shown.rate)} frames a second"
            )
        elif stored.rate != shown.rate:
            how = "repeating" if stored.rate < shown.rate else "dropping"
            steps.append(
                f"taken from {rate_text(stored.rate)} to {rate_text(shown.rate)} frames a second by {how} frames"
            )
        if (short := clip.length - clip.natural_length) > 0:
            steps.append(f"lengthened by {counted(short, 'frame')}, by holding its last")
        elif short < 0:
            steps.append(f"shortened by {counted(-short, 'frame')} at its end")
    return "; ".join(steps)


def uneven_times(clip: Clip) -> tuple[Fraction, ...]:
    """The time stamps of a clip whose rate varies, which only a container can have."""
    times: tuple[Fraction, ...] = getattr(clip, "uneven_times", ())
    return times


def _has_shape_of(ours: VideoFormat, theirs: VideoFormat) -> bool:
    """As shown, or else as stored, since an encoder may lose the shape of the pixels."""
    stored = Fraction(ours.width, ours.height) / Fraction(theirs.width, theirs.height)
    shown = stored * ours.pixel_aspect / theirs.pixel_aspect
    return min(abs(stored - 1), abs(shown - 1)) <= _SHAPE_TOLERANCE


def _size(format: VideoFormat) -> str:
    return f"{format.width}x{format.height}"


def _measures(clip: Clip) -> dict[str, str]:
    return {
        "size": _size(clip.format),
        "rate": f"{rate_text(clip.format.rate)} frames a second",
        "length": f"{clip.length} frames",
    }
