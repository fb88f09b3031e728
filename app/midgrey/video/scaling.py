"""A clip at another size."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

import numpy as np

from midgrey.video.clip import Clip
from midgrey.video.formats import PIXELS, Frame, VideoFormat
from midgrey.video.packing import unpack

FILTER = "Lanczos-3"
"""The filter's name, for the record. It is FFmpeg's `lanczos`, applied to the coded values."""


@dataclass(frozen=True)
class ScaledClip:
    """A `Clip` scaled to another size. Depth, range and chroma siting stay; fields are scaled apart."""

    inner: Clip
    width: int
    height: int
    pixel_aspect: Fraction

    @property
    def path(self) -> Path:
        return self.inner.path

    @property
    def format(self) -> VideoFormat:
        stored = self.inner.format
        pixels = PIXELS.get(_PLANAR.get(stored.pixels.name, ""), stored.pixels)
        return replace(
            stored, width=self.width, height=self.height, pixels=pixels, pixel_aspect=self.pixel_aspect
        )

    @property
    def length(self) -> int:
        return self.inner.length

    def frames(self, start: int = 0, stop: int | None = None) -> Iterator[Frame]:
        import av.filter  # FFmpeg takes a while to load

        from midgrey.video.containers import frame_arrays

        stored, format = self.inner.format, self.format
        graph = av.filter.Graph()
        entrance = graph.add(
            "buffer", f"video_size={stored.width}x{stored.height}:pix_fmt={format.pixels.name}:time_base=1/25"
        )
        options = f"w={self.width}:h={self.height}:flags=lanczos+accurate_rnd:interl={int(stored.interlaced)}"
        siting = f"in_chroma_loc={stored.siting}:out_chroma_loc={stored.siting}"
        graph.link_nodes(
            entrance,
            graph.add("scale", f"{options}:{siting}"),
            graph.add("format", format.pixels.name),
            graph.add("buffersink"),
        ).configure()
        for frame in self.inner.frames(start, stop):
            picture = av.VideoFrame(stored.width, stored.height, format.pixels.name)
            planes = unpack(frame, stored) if stored.pixels.name in _PLANAR else frame
            for target, plane in zip(picture.planes, planes, strict=True):
                rows = np.frombuffer(memoryview(target), format.pixels.dtype).reshape(target.height, -1)
                rows[:, : target.width] = plane
            graph.vpush(picture)
            yield frame_arrays(graph.vpull(), format)


_PLANAR = {"uyvy422": "yuv422p", "v210": "yuv422p10le"}
"""The planar format that holds the samples of each packed one."""
