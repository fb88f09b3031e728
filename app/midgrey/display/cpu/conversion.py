"""Converting a frame to R'G'B', one pixel to one pixel, as resources/shaders/picture.frag does."""

from collections.abc import Callable
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from midgrey.display.cpu.kernels import LANES, Kernel, Lanes, interleaved
from midgrey.display.cpu.pixels import Colours, PixelLayout
from midgrey.display.geometry import Box
from midgrey.display.sampling import chroma_site, has_field_chroma, screen_equations
from midgrey.video.formats import Frame, Plane, VideoFormat


class _Samples(NamedTuple):
    """Where one component lies: in which array of a frame, and at which places in a row of it."""

    array: int
    first: int = 0
    step: int = 1


_PLANAR = (_Samples(0), _Samples(1), _Samples(2))
_PACKED = (_Samples(0, 1, 2), _Samples(0, 0, 4), _Samples(0, 2, 4))


class Converter:
    """Converts frames of one format to RGB.

    Only `part` is converted, which is given in the picture's own pixels.

    It writes the window's pixels, or, `for_scaling`, four unclipped 16-bit numbers a pixel.
    """

    def __init__(
        self,
        format: VideoFormat,
        part: Box,
        by_field: bool,
        video_levels: bool,
        layout: PixelLayout,
        for_scaling: bool = False,
    ) -> None:
        self._format, self._part, self._layout, self._for_scaling = format, part, layout, for_scaling
        self._equations = screen_equations(format, video_levels, layout.bits) * layout.white
        self._components = _PACKED if len(format.stored_shapes) == 1 else _PLANAR
        self._luma_rows = 2 if by_field else 1
        fields = (0, 1) if by_field else (None,)
        self._tables = {field: _row_table(format, field) for field in fields}
        self._line_bytes = 2 * (format.width + 2 * LANES)
        self._lines = np.zeros(3 * self._line_bytes, np.uint8)
        self._unpack = _v210_unpacker(format) if format.pixels.layout == "v210" else None
        self._run = self._kernel().compile()

    def convert(self, frame: Frame, field: int | None, target: Plane) -> None:
        """Fill `target`, whose rows and columns are those of the part."""
        format = self._format
        # The kernel trusts these, and would read or write outside the arrays.
        assert tuple(each.shape for each in frame) == format.stored_shapes
        assert all(each.dtype == format.stored_dtype for each in frame)
        assert target.shape[:2] == (self._part.height, self._part.width)
        arrays = [each if each.strides[1] == each.itemsize else each.copy() for each in frame]
        if self._unpack:
            arrays = [self._unpack(arrays[0])]
        sources = [arrays[each.array] for each in self._components]
        self._run(
            self._tables[field].ctypes.data,
            self._lines.ctypes.data,
            *(number for each in (target, *sources) for number in (each.ctypes.data, each.strides[0])),
        )

    def _kernel(self) -> Kernel:
        kernel, part = Kernel(10), self._part
        table, lines, target, target_stride, *sources = kernel.arguments
        columns = next(iter(self._tables.values())).shape[1]
        with kernel.loop(0, part.height) as row:
            entry = table + (row + part.top) * (8 * columns)
            numbers = [kernel.load(entry + 8 * column, 64) for column in range(columns)]
            luma_rows = [sources[0] + each * sources[1] for each in numbers[: self._luma_rows]]
            taps = list(zip(numbers[self._luma_rows :: 2], numbers[self._luma_rows + 1 :: 2], strict=True))
            chroma_lines = [lines + self._line_bytes * component for component in (1, 2)]
            for component, line in enumerate(chroma_lines, 1):
                start, stride = sources[2 * component : 2 * component + 2]
                rows = [(start + each * stride, weight.resized(16)) for each, weight in taps]
                self._chroma_line(kernel, component, rows, lines + 2, line)
            out, pixel_bytes = target + row * target_stride, 8 if self._for_scaling else 4
            for x, count in kernel.along(part.left, part.left + part.width):
                luma = reduce(add, (self._load(kernel, 0, each, x, count) for each in luma_rows))
                luma <<= 17 - self._format.pixels.depth - self._luma_rows
                colours = self._colours(
                    [luma, *(kernel.load(each + x * 2, 16, count) for each in chroma_lines)]
                )
                pixels = (
                    interleaved(*colours, colours[0]) if self._for_scaling else self._layout.packed(colours)
                )
                kernel.store(out + (x + -part.left) * pixel_bytes, pixels)
        return kernel

    def _chroma_line(
        self, kernel: Kernel, component: int, rows: list[tuple[Lanes, Lanes]], scratch: Lanes, line: Lanes
    ) -> None:
        """Interpolate one row of chroma, down and then across, into 16 bits for each luma pixel."""
        width, is_full = self._format.chroma_shape[1], self._format.pixels.across == 1
        for x, count in kernel.along(0, width):
            blend = reduce(
                add, (self._load(kernel, component, row, x, count) * weight for row, weight in rows)
            )
            kernel.store((line if is_full else scratch) + x * 2, blend << 2 if is_full else blend)
        if is_full:
            return
        for edge, beyond in ((0, -1), (width - 1, width)):
            kernel.store(scratch + 2 * beyond, kernel.load(scratch + 2 * edge, 16))
        is_centred = chroma_site(self._format)[0] > 0
        for x, count in kernel.along(0, width):
            before, own, after = (kernel.load(scratch + (x + step) * 2, 16, count) for step in (-1, 0, 1))
            pair = (own * 3 + before, own * 3 + after) if is_centred else (own << 2, own + after << 1)
            kernel.store(line + x * 4, interleaved(*pair))

    def _load(self, kernel: Kernel, component: int, row: Lanes, x: Lanes, count: int) -> Lanes:
        _, first, step = self._components[component]
        size = self._format.pixels.dtype.itemsize
        group = kernel.load(row + x * (step * size), 8 * size, count * step)
        return group.picked(range(first, count * step, step)).resized(16)

    def _colours(self, components: list[Lanes]) -> Colours:
        """Apply the equations to three components that fill 16 bits."""
        codes = 1 << self._format.pixels.depth
        centred = [each ^ 0x8000 for each in components]
        colours = []
        for *gains, constant in self._equations:
            terms = [
                each.times_fraction(round(gain * codes))
                for each, gain in zip(centred, gains, strict=True)
                if gain
            ]
            lost_by_rounding_down = len(terms) / 2
            colours.append(
                reduce(add, terms) + round(constant + sum(gains) * codes / 2 + lost_by_rounding_down)
            )
        return colours[0], colours[1], colours[2]


def _row_table(format: VideoFormat, field: int | None) -> NDArray[np.int64]:
    """For each row of the picture: the luma rows to average, and then pairs of a chroma row and its weight.

    The weights bring chroma to 14 bits.
    """
    rows = np.arange(format.height)
    luma = [rows]
    if field is not None:  # a line of the other field is the mean of this field's lines above and below it
        reach, last = (rows + field) % 2, format.height - 1
        above, below = abs(rows - reach), np.where(rows + reach <= last, rows + reach, rows - reach)
        luma = [np.clip(each, 0, last) for each in (above, below)]
    total = (1 << 14 - format.pixels.depth) / len(luma)
    chroma = [
        column
        for each in luma
        for row, weight in _chroma_taps(format, each)
        for column in (np.clip(row, 0, format.chroma_shape[0] - 1), np.rint(weight * total))
    ]
    return np.column_stack(luma + chroma).astype(np.int64)


def _chroma_taps(format: VideoFormat, rows: Plane) -> list[tuple[Plane, Plane]]:
    """The chroma rows that lie about these luma rows, with their shares."""
    if format.pixels.down == 1:
        return [(rows, np.ones(len(rows)))]
    if has_field_chroma(format):
        parity = rows % 2
        place = (rows // 2 - 0.25 - 0.5 * parity) / 2
        last = (format.chroma_shape[0] - 1 - parity) // 2
        above, below = (2 * np.clip(np.floor(place) + step, 0, last) + parity for step in (0, 1))
    else:
        place = (rows - chroma_site(format)[1]) / 2
        above, below = np.floor(place), np.floor(place) + 1
    return [(above, 1 - place % 1), (below, place % 1)]


def _v210_unpacker(format: VideoFormat) -> Callable[[Plane], Plane]:
    """A function from v210's words to rows of Cb Y Cr Y, in a buffer that it reuses."""
    rows, words = format.stored_shapes[0]
    samples, kernel = np.empty((rows, 3 * words), np.uint16), Kernel(3)
    target, source, stride = kernel.arguments
    with kernel.loop(0, rows) as row:
        for x, count in kernel.along(0, words, LANES // 2):
            packed = kernel.load(source + row * stride + x * 4, 32, count)
            thirds = ((packed >> shift & 0x3FF).resized(16) for shift in (0, 10, 20))
            kernel.store(target + (row * words + x) * 6, interleaved(*thirds))
    run = kernel.compile()

    def unpack(packed_rows: Plane) -> Plane:
        run(samples.ctypes.data, packed_rows.ctypes.data, packed_rows.strides[0])
        return samples

    return unpack
