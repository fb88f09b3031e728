"""Cards and pictures as frames of one fixed format, for an SDI card or a file."""

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import av
import av.filter
import numpy as np

from midgrey.display.base import Card, Picture, Surround
from midgrey.display.cards import paint_card
from midgrey.display.desktop import application
from midgrey.display.geometry import Box, place, side_boxes, unmasked
from midgrey.display.ranges import HDR_PAGE_GREY, page_signals
from midgrey.errors import MidgreyError
from midgrey.room.settings import DisplaySettings
from midgrey.video.colour import BLACK, WHITE, luma_codes
from midgrey.video.formats import Frame, VideoFormat
from midgrey.video.packing import Planes, pack, unpack
from midgrey.video.writing import av_frame, planar

_SPACES = {"bt601": "smpte170m", "bt709": "bt709", "bt2020": "bt2020ncl"}


class Raster:
    """Draws pictures and cards as frames of an output's own video format.

    A picture that is in the format already passes byte for byte, apart from the border.
    """

    def __init__(
        self, format: VideoFormat, surround: Surround, settings: DisplaySettings | None = None
    ) -> None:
        application(windows=False)
        settings, levels = settings or DisplaySettings(), np.arange(256.0)
        if format.hdr:
            surround = replace(surround, grey=HDR_PAGE_GREY)
            levels = BLACK + (WHITE - BLACK) * page_signals(
                settings.model_copy(update={"range": format.transfer})
            )
        self.format, self._surround, self._scaling = format, surround, settings.scaling
        self._lumas = luma_codes(levels, format.pixels.depth, format.full_range)
        self._grey = int(self._lumas[surround.grey])
        self._card = lru_cache(maxsize=6)(self._render_card)
        self._scalers: dict[VideoFormat, av.filter.Graph] = {}
        self._mask = self._border_mask() if surround.border else None

    def frame(self, content: Card | Picture) -> Frame:
        if isinstance(content, Card):
            return self._card(content)
        if not self.passes(content.format):
            return pack(self._compose(content), self.format)
        if self._mask is None:
            return content.frame
        return tuple(
            array & keep | grey for array, (keep, grey) in zip(content.frame, self._mask, strict=True)
        )

    def planes(self, content: Card | Picture) -> Planes:
        return unpack(self.frame(content), self.format)

    def passes(self, format: VideoFormat) -> bool:
        ours = self.format
        return (
            not format.sides
            and (format.pixels, format.matrix, format.full_range)
            == (ours.pixels, ours.matrix, ours.full_range)
            and self.box(format) == (0, 0, ours.width, ours.height)
            and (format.width, format.height) == (ours.width, ours.height)
        )

    def box(self, format: VideoFormat) -> Box:
        """On whole chroma samples, and on the lines that keep the clip's field order."""
        ours = self.format
        shaped = replace(format, pixel_aspect=format.pixel_aspect / ours.pixel_aspect)
        left, top, width, height = place(shaped, ours.width, ours.height, self._scaling)
        if (width, height) != (format.width, format.height):
            width, height = width & ~1, height & ~3
        top = (top & ~1) + (format.interlaced and ours.interlaced and format.scan != ours.scan)
        if top + height > ours.height:
            raise MidgreyError(
                f"A {format} clip has the other field first than the {ours} output, so its motion would stutter. "
                "Correct its field order."
            )
        return Box(left & ~1, top, width, height)

    def _compose(self, picture: Picture) -> Planes:
        canvas, boxes = self._flat(self._grey), side_boxes(self.box(picture.format), picture.format)
        for side, box in zip(picture.sides, boxes, strict=True):
            self._draw(side, box, canvas)
        return canvas

    def _draw(self, picture: Picture, box: Box, canvas: Planes) -> None:
        visible = unmasked(box, picture.format, self._surround.border)
        inside = Box(visible.left - box.left, visible.top - box.top, visible.width, visible.height)
        for target, source in zip(
            self._crop(canvas, visible), self._crop(self._convert(picture, box), inside), strict=True
        ):
            target[:] = source[: target.shape[0], : target.shape[1]]

    def _convert(self, picture: Picture, box: Box) -> Planes:
        """The picture's planes at the box's size, in the raster's depth, chroma format and colour."""
        theirs, ours = planar(picture.format), planar(self.format)
        planes = unpack(picture.frame, picture.format)
        colours = [
            (each.pixels.across, each.pixels.down, each.matrix, each.full_range) for each in (theirs, ours)
        ]
        more_bits = ours.pixels.depth - theirs.pixels.depth
        if colours[0] == colours[1] and box[2:] == (theirs.width, theirs.height) and more_bits >= 0:
            return (
                Planes(*(plane.astype(ours.pixels.dtype) << more_bits for plane in planes))
                if more_bits
                else planes
            )
        if theirs not in self._scalers:
            self._scalers[theirs] = _scaler(theirs, ours, box)
        self._scalers[theirs].vpush(av_frame(planes, replace(theirs, scan="progressive"), 0))
        result = self._scalers[theirs].vpull()
        rows = (
            np.frombuffer(memoryview(plane), ours.pixels.dtype).reshape(plane.height, -1)
            for plane in result.planes
        )
        return Planes(*rows)

    def _render_card(self, card: Card) -> Frame:
        planes, grey = self._flat(self._grey), self._surround.grey
        if text := paint_card(card, self.format.width, self.format.height, grey):
            image, at = text
            codes = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4)[..., 1]
            levels = self._lumas.astype(planes.y.dtype)
            planes.y[at.y() : at.y() + image.height(), at.x() : at.x() + image.width()] = levels[codes]
        return pack(planes, self.format)

    def _border_mask(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """The stored bits to keep and the grey to put in the others, found by packing two opposite patterns."""
        format = self.format
        visible = unmasked(Box(0, 0, format.width, format.height), format, self._surround.border)
        packed = []
        for pattern in (0x155, 0x2AA):
            planes = self._flat(self._grey)
            for part in self._crop(planes, visible):
                part[:] = pattern & (1 << format.pixels.depth) - 1
            packed.append(pack(planes, format))
        return [(one ^ other, one & other) for one, other in zip(*packed, strict=True)]

    def _crop(self, planes: Planes, box: Box) -> Planes:
        across, down = self.format.pixels.across, self.format.pixels.down
        right, bottom = box.left + box.width, box.top + box.height
        chroma = np.s_[box.top // down : -(-bottom // down), box.left // across : -(-right // across)]
        return Planes(planes.y[box.top : bottom, box.left : right], planes.cb[chroma], planes.cr[chroma])

    def _flat(self, luma: int) -> Planes:
        format, dtype = self.format, self.format.pixels.dtype
        neutral = (np.full(format.chroma_shape, 128 << format.pixels.depth - 8, dtype) for _ in range(2))
        return Planes(np.full((format.height, format.width), luma, dtype), *neutral)


def _scaler(theirs: VideoFormat, ours: VideoFormat, box: Box) -> av.filter.Graph:
    sites = f"in_chroma_loc={theirs.siting}:out_chroma_loc={ours.siting}"
    steps = [
        ("scale", f"{box.width}:{box.height}:flags=lanczos+accurate_rnd:interl={theirs.interlaced:d}:{sites}")
    ]
    if (theirs.matrix, theirs.full_range) != (ours.matrix, ours.full_range):
        # The scaler could do this too, but it goes through 8-bit RGB and loses up to two codes.
        sampling = ours.pixels.name[:6]
        colours = ":".join(
            f"{side}all=bt709:{side}space={_SPACES[each.matrix]}:{side}range={'pc' if each.full_range else 'tv'}"
            for side, each in (("i", theirs), ("", ours))
        )
        steps += [
            ("format", f"{sampling}p10le" if theirs.pixels.depth > 8 else f"{sampling}p"),
            ("colorspace", f"{colours}:fast=1:format={ours.pixels.name.removesuffix('le')}"),
        ]
    else:
        steps.append(("format", ours.pixels.name))
    graph, pixels = av.filter.Graph(), av.VideoFormat(theirs.pixels.name)
    source = graph.add_buffer(
        width=theirs.width, height=theirs.height, format=pixels, time_base=Fraction(1, 25)
    )
    graph.link_nodes(source, *(graph.add(*step) for step in steps), graph.add("buffersink")).configure()
    return graph
