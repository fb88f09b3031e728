"""Opening a clip of any kind."""

from collections.abc import Iterator
from pathlib import Path

from midgrey import limits
from midgrey.errors import MidgreyError, from_os_error
from midgrey.video import y4m
from midgrey.video.clip import Clip
from midgrey.video.depth import can_exceed_depth
from midgrey.video.formats import NO_HINT, FormatHint
from midgrey.video.packing import Planes, unpack
from midgrey.video.uncompressed import UncompressedClip, open_headerless, open_y4m

HEADERLESS = (".yuv", ".uyvy", ".v210", ".raw", ".abk")
CONTAINERS = (".avi", ".mov", ".mkv", ".mp4", ".m4v", ".mxf", ".webm", ".mpg", ".m2v", ".ts", ".nut")
BARE_STREAMS = (".264", ".h264", ".avc", ".265", ".h265", ".hevc", ".266", ".vvc", ".ivf", ".obu")
_RARER_CONTAINERS = (".m2ts", ".mts", ".mpeg", ".flv", ".wmv", ".3gp", ".ogv")
STILLS = (".png", ".bmp", ".tif", ".tiff", ".jpg", ".jpeg", ".ppm")
SUFFIXES = (*HEADERLESS, ".y4m", *CONTAINERS, *_RARER_CONTAINERS, *BARE_STREAMS, *STILLS)


def open_clip(
    path: Path, hint: FormatHint = NO_HINT, still_seconds: float = 0, may_vary: bool = False
) -> Clip:
    """Check that a file is whole and say what it holds. A still image lasts `still_seconds`, or one frame.

    A clip whose rate varies is refused unless it `may_vary`, and must then be conformed.
    """
    clip: Clip
    try:
        with path.open("rb") as file:
            start = file.read(len(y4m.MAGIC))
        if not start:
            raise MidgreyError(f"{path}: the file is empty. Copy it again.")
        if start == y4m.MAGIC or path.suffix.lower() == ".y4m":
            clip = open_y4m(path, hint)
        elif path.suffix.lower() in HEADERLESS or (path.suffix.lower() not in SUFFIXES and hint.headerless()):
            clip = open_headerless(path, hint)
        else:
            from midgrey.video.containers import open_container  # FFmpeg takes a while to load

            clip = open_container(path, hint, still_seconds, may_vary)
    except OSError as error:
        raise from_os_error(error, path) from error
    if not 0 < clip.length <= limits.CLIP_FRAMES:
        raise MidgreyError(
            f"{path}: it holds {clip.length:,} frames, and a clip must have from 1 to {limits.CLIP_FRAMES:,}. "
            "Check its format, or cut it."
        )
    if isinstance(clip, UncompressedClip) and can_exceed_depth(clip.format):
        list(clip.frames(0, 1))  # a file of another depth is refused at its first frame
    return clip


def read_planes(clip: Clip, start: int = 0, stop: int | None = None) -> Iterator[Planes]:
    """A clip's frames as Y, Cb and Cr, whatever its layout."""
    return (unpack(frame, clip.format) for frame in clip.frames(start, stop))
