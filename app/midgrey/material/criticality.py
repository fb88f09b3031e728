"""Bits per pixel from an MPEG-2 encoder at a fixed quantizer: ITU-R BT.1210 Annex 2, 3.2."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

import av

from midgrey.material.resampling import conform
from midgrey.video.formats import PIXELS, VideoFormat
from midgrey.video.packing import Planes
from midgrey.video.writing import av_frame

QUANTIZER = 6
_LAMBDA = 118 * QUANTIZER  # FFmpeg's weight of bits against error, which would else follow its rate control


def coded_pictures(frames: Iterable[Planes], format: VideoFormat) -> Iterator[bytes]:
    """Each frame as 8-bit 4:2:0 MPEG-2 with no B pictures, and an I picture every half second."""
    # MPEG-2 knows few rates, and at a fixed quantizer the rate changes no bit of a picture.
    coded = replace(format, pixels=PIXELS["yuv420p"], rate=Fraction(25))
    encoder = av.CodecContext.create("mpeg2video", "w")
    assert isinstance(encoder, av.VideoCodecContext)
    encoder.width, encoder.height, encoder.pix_fmt = coded.width, coded.height, coded.pixels.name
    encoder.time_base, encoder.framerate, encoder.thread_count = 1 / coded.rate, coded.rate, 1
    options = {
        "qmin": QUANTIZER,
        "qmax": QUANTIZER,
        "lmin": _LAMBDA,
        "lmax": _LAMBDA,
        "i_qfactor": 1,
        "bf": 0,
        "g": max(1, round(format.rate / 2)),
        "sc_threshold": 1_000_000_000,
        "strict": "unofficial",  # allows sides that are multiples of 4096
        "flags": "+bitexact+ildct+ilme" if format.interlaced else "+bitexact",
    }
    encoder.options = {name: str(value) for name, value in options.items()}
    for number, planes in enumerate(frames):
        yield from map(bytes, encoder.encode(av_frame(conform(planes, format, coded), coded, number)))
    yield from map(bytes, encoder.encode(None))


def criticality(frames: Iterable[Planes], format: VideoFormat) -> Iterator[float]:
    """Of each frame, in bits per luma pixel."""
    return (8 * len(picture) / (format.width * format.height) for picture in coded_pictures(frames, format))
