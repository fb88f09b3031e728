"""Clips with known faults, made with SciPy and FFmpeg alone: none of the code under test moves a picture."""

from fractions import Fraction
from functools import cache
from itertools import islice

import av
import numpy as np
from scipy import fft

from midgrey.video.formats import PIXELS, VideoFormat
from midgrey.video.packing import Planes
from midgrey.video.writing import write_clip
from support.footage import real_clip


def video_format(width=176, height=144, pixels="yuv420p", scan="progressive"):
    return VideoFormat(width, height, Fraction(25), PIXELS[pixels], scan)


@cache
def footage(format, count=30, name="carphone_pristine.mp4", start=0):
    """Real frames in a format. Where it is interlaced, each field comes from a frame of its own."""
    fields, pixels = 1 + format.interlaced, _planar(format)
    with av.open(real_clip(name)) as container:
        pictures = islice(container.decode(video=0), start, start + count * fields)
        frames = [
            _planes(each.reformat(format.width, format.height, pixels, interpolation="BICUBIC"))
            for each in pictures
        ]
    if format.interlaced:
        second = int(format.scan == "tff")
        for earlier, later in zip(frames[::2], frames[1::2], strict=False):
            for woven, other in zip(earlier, later, strict=True):
                woven[second::2] = other[second::2]
    return tuple(frames[::fields])


def shifted(plane, x, y):
    """Right and down by the Fourier shift theorem, with the edges repeated."""
    margin = 8 + int(max(abs(x), abs(y)))
    padded = np.pad(plane.astype(np.float32), margin, "edge")
    shape = [fft.next_fast_len(side, real=True) for side in padded.shape]
    padded = np.pad(padded, [(0, new - old) for new, old in zip(shape, padded.shape, strict=True)], "edge")
    down, across = (
        np.exp(-2j * np.pi * y * fft.fftfreq(shape[0])),
        np.exp(-2j * np.pi * x * fft.rfftfreq(shape[1])),
    )
    result = fft.irfft2(fft.rfft2(padded) * np.outer(down, across).astype(np.complex64), shape)
    return result[margin:, margin:][: plane.shape[0], : plane.shape[1]]


def impaired(frames, format, y=(0, 0, 1, 0), cb=(0, 0, 1, 0), cr=(0, 0, 1, 0), by_field=None):
    """Each plane given its (shift x, shift y, gain, offset): within fields where interlaced, unless told."""
    fields = 1 + (format.interlaced if by_field is None else by_field)

    def changed(plane, right, down, gain, offset):
        result = plane.astype(np.float32)
        for parity in range(fields if right or down else 0):
            result[parity::fields] = shifted(plane[parity::fields], right, down / fields)
        return np.rint(gain * result + offset).clip(0, 2**format.pixels.depth - 1).astype(plane.dtype)

    return [
        Planes(*(changed(plane, *fault) for plane, fault in zip(planes, (y, cb, cr), strict=True)))
        for planes in frames
    ]


def mpeg2(frames, format, bit_rate=3_000_000, b_frames=2):
    """Coded and decoded again."""
    pixels = _planar(format)
    encoder, decoder = (av.CodecContext.create("mpeg2video", mode) for mode in "wr")
    encoder.width, encoder.height, encoder.pix_fmt = format.width, format.height, pixels
    encoder.time_base, encoder.framerate, encoder.bit_rate = 1 / format.rate, format.rate, bit_rate
    encoder.thread_count = 1
    encoder.options = {"g": "12", "bf": str(b_frames), "flags": "+ildct+ilme" if format.interlaced else "0"}
    packets = []
    for number, planes in enumerate(frames):
        picture = av.VideoFrame(format.width, format.height, pixels)
        for target, plane in zip(picture.planes, planes, strict=True):
            np.frombuffer(target, np.uint8).reshape(target.height, -1)[:, : target.width] = plane
        picture.pts = number
        packets += encoder.encode(picture)
    return [
        _planes(each) for packet in (*packets, *encoder.encode(None), None) for each in decoder.decode(packet)
    ]


def luma_only(lumas, format):
    """Frames with neutral chroma."""
    dtype = format.pixels.dtype
    grey = np.full(format.chroma_shape, 1 << format.pixels.depth - 1, dtype)
    return [Planes(np.asarray(luma).astype(dtype), grey, grey) for luma in lumas]


def written(path, format, frames):
    write_clip(path, format, frames)
    return path


def material_study(folder, more="", count=26):
    """Three real sources, the easiest first, each coded in place ("coded") and late and shifted ("late")."""
    format = video_format(96, 80)
    sources = {"bikes": ("bikes.mp4", 0), "car": ("carphone_pristine.mp4", 0), "ride": ("bikes.mp4", 76)}
    for source, (name, start) in sources.items():
        frames = footage(format, count + 3, name, start)
        clips = {
            "ref": frames[3:],
            "coded": mpeg2(frames[3:], format),
            "late": impaired(frames[:-3], format, y=(2, 0, 1, 0), cb=(1, 0, 1, 0), cr=(1, 0, 1, 0)),
        }
        for hrc, clip in clips.items():
            written(folder / "clips" / f"{source}_{hrc}.y4m", format, clip)
    (folder / "study.toml").write_text(
        'preset = "rrnr-tv"\n[material]\nsources = ["bikes", "car", "ride"]  # a first guess\n'
        'hrcs = ["late", "coded"]\nreference = "clips/{source}_ref.y4m"\n'
        f'processed = "clips/{{source}}_{{hrc}}.y4m"\n{more}'
    )
    return folder


def _planar(format):
    return {"uyvy422": "yuv422p", "v210": "yuv422p10le"}.get(format.pixels.name, format.pixels.name)


def _planes(picture):
    dtype = "<u2" if "10" in picture.format.name else np.uint8
    return Planes(
        *(
            np.frombuffer(each, dtype).reshape(each.height, -1)[:, : each.width].copy()
            for each in picture.planes
        )
    )
