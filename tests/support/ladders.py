"""Encodes as FFmpeg's encoders leave them, whose frames tell their own numbers."""

from fractions import Fraction
from pathlib import Path

import av
import numpy as np

OPTIONS = {
    "libx264": {"preset": "veryfast"},
    "libx265": {"preset": "ultrafast", "x265-params": "log-level=none"},
    "libvpx-vp9": {"deadline": "realtime", "cpu-used": "8"},
    "libsvtav1": {"preset": "12"},
}


def picture(number: int, size: tuple[int, int], scene: int = 0) -> av.VideoFrame:
    """A scene of broad waves above a band whose level is the frame's number."""
    y, x = np.mgrid[0 : 1 : size[1] * 1j, 0 : 1 : size[0] * 1j]
    luma = 128 + 90 * np.sin(2 * np.pi * (scene + 1) * x) * np.cos(2 * np.pi * y)
    luma[y > 0.75] = 20 + 5 * number
    planes = np.vstack([luma, np.full((size[1] // 2, size[0]), 128)])
    return av.VideoFrame.from_ndarray(planes.astype(np.uint8), "yuv420p")


def numbers(clip) -> list[int]:
    """The number that each frame of a clip shows."""
    return [round((frame[0][-4:].mean() - 20) / 5) for frame in clip.frames()]


def encode(
    path: Path, codec="libx264", size=(256, 144), rate=30, frames=range(24), scene=0, **options
) -> Path:
    """Each of `frames` is shown at its number over `rate`, so a gap among them is a freeze."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".yuv":
        path.write_bytes(b"".join(picture(n, size, scene).to_ndarray().tobytes() for n in frames))
        return path
    codec = "wrapped_avframe" if path.suffix == ".y4m" else codec
    with av.open(str(path), "w", format="h264" if path.suffix == ".264" else None) as container:
        stream = container.add_stream(codec, rate, OPTIONS.get(codec, {}) | options)
        coder = stream.codec_context
        coder.width, coder.height, coder.pix_fmt = *size, "yuv420p"
        for number in frames:
            frame = picture(number, size, scene)
            frame.pts, frame.time_base = number, 1 / Fraction(rate)
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
    return path


def ladder_folder(folder: Path) -> Path:
    """Two sources, each with an encode that is small and slow and one that is two frames short."""
    for scene, (name, suffix) in enumerate((("Crowd_Run", "yuv"), ("Park_Joy_2", "y4m"))):
        encode(folder / f"{name}_256x144_30fps.{suffix}", scene=scene)
        encode(folder / "av1" / f"{name}_72p_100k.mkv", "libsvtav1", (128, 72), 15, range(12), scene)
        encode(folder / f"{name}_x264_crf28.mp4", frames=range(22), scene=scene, crf="28")
    (folder / "encode.log").write_text("done\n")
    return folder
