"""Where a picture lies on a screen or in a raster."""

from fractions import Fraction
from typing import NamedTuple

from midgrey.errors import MidgreyError
from midgrey.video.formats import VideoFormat


class Box(NamedTuple):
    """A rectangle, in pixels from the top left."""

    left: int
    top: int
    width: int
    height: int


def place(format: VideoFormat, width: int, height: int, scaling: str) -> Box:
    """The box in which a picture is drawn, centred on the screen.

    "aspect" squares its pixels and shrinks it only if it must; "fit" also enlarges. Two pictures side by side are
    never scaled.
    """
    wide, high = format.width, format.height
    if format.sides and (wide > width or high > height):
        raise _no_room_for_two(format, width, height)
    if scaling != "off" and not format.sides:
        factor = min(width / (wide * format.pixel_aspect), Fraction(height, high))
        factor = factor if scaling == "fit" else min(factor, Fraction(1))
        wide, high = max(1, round(wide * format.pixel_aspect * factor)), max(1, round(high * factor))
    if wide > width or high > height:
        raise MidgreyError(
            f"A {wide}x{high} picture is larger than the {width}x{height} screen. Use a larger screen, or allow "
            'scaling: scaling = "fit" under [display] in room.toml, or --scaling fit.'
        )
    return Box((width - wide) // 2, (height - high) // 2, wide, high)


def side_boxes(box: Box, format: VideoFormat) -> list[Box]:
    """The box itself or, for two pictures side by side, the left one's and the right one's."""
    if not format.sides:
        return [box]
    wide = format.sides[0].width
    return [box._replace(width=wide), box._replace(left=box.left + box.width - wide, width=wide)]


def _no_room_for_two(format: VideoFormat, width: int, height: int) -> MidgreyError:
    side, fix = format.sides[0], "Use a larger screen, or smaller clips."
    if not side.is_half and side.width <= width and side.height <= height:
        fix = 'Show the same half of each by setting design.half to "centre", or use a wider screen.'
    return MidgreyError(
        f"Two {side.width}x{side.height} {'halves' if side.is_half else 'clips'} side by side need "
        f"{format.width}x{format.height} pixels, and the screen has {width}x{height}. They are never scaled. {fix}",
        "design.half",
    )


def unmasked(box: Box, format: VideoFormat, border: int) -> Box:
    """What is left of the picture inside a border given in the clip's own pixels."""
    across, down = round(border * box.width / format.width), round(border * box.height / format.height)
    if 2 * across >= box.width or 2 * down >= box.height:
        raise MidgreyError(
            f"A border of {border} pixels hides all of a {format.width}x{format.height} picture. "
            "Lower picture.border in study.toml."
        )
    return Box(box.left + across, box.top + down, box.width - 2 * across, box.height - 2 * down)
