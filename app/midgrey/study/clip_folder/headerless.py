"""The format of a headerless file, from its name, its size and the clips that it goes with."""

from collections.abc import Sequence
from itertools import product

from midgrey.errors import MidgreyError
from midgrey.study.clip_folder.file_names import FileName, hint_of
from midgrey.video.clip import Clip
from midgrey.video.formats import PIXELS, FormatHint, rate_text
from midgrey.words import listed

_LIKELIEST_FIRST = ("yuv420p", "yuv420p10le", "yuv422p", "yuv422p10le", "yuv444p", "yuv444p10le")
_WORDS = {"size": "size", "rate": "rate", "pixels": "depth and sampling"}


def headerless_format(name: FileName, size: int, relatives: Sequence[Clip]) -> tuple[FormatHint | None, str]:
    """A format of which `size` bytes are whole frames, and in words what of it is a guess. None where none is.

    `relatives` are its source, or else its encodes. The format that makes it last as long as they do wins.
    """
    said = name.format
    formats = sorted((each.format for each in relatives), key=lambda each: (-each.height, -each.rate))
    sizes = [said.get("size"), *(f"{each.width}x{each.height}" for each in formats[:1])]
    if "lines" in said and formats:  # 360p of a picture that is not 16:9
        width = 2 * round(int(said["lines"]) * formats[0].width / formats[0].height / 2)
        sizes.insert(1, f"{width}x{said['lines']}")
    rate = said.get("rate") or (rate_text(max(each.rate for each in formats)) if formats else "")
    layouts = _layouts(said, [each.pixels.name for each in formats[:1]])
    options: list[tuple[float, FormatHint]] = []
    for picture, pixels in product(dict.fromkeys(filter(None, sizes)), layouts):
        hint = hint_of(said | {"size": picture} | ({"rate": rate} if rate else {}), pixels)
        try:
            format = hint.headerless()
        except MidgreyError:  # such as a rate of 0
            continue
        if format and size % format.frame_bytes == 0:
            seconds = size // format.frame_bytes / format.rate
            errors = [abs(seconds * each.format.rate / each.length - 1) for each in relatives]
            options.append((round(float(min(errors, default=0)), 1), hint))
    if not options:  # the file is cut short, and opening it says by how much
        return (hint_of(said, layouts[0]) if "size" in said else None), ""
    hint = min(options, key=lambda option: option[0])[1]
    known = {"size": hint.size == said.get("size"), "rate": "rate" in said, "pixels": len(options) == 1}
    known["pixels"] |= "pixels" in said or "depth" in said
    guessed = listed(_WORDS[key] for key in known if not known[key])
    return hint, guessed and f"read as {hint.headerless()}, though its name does not give that {guessed}"


def _layouts(said: dict[str, str], preferred: list[str]) -> list[str]:
    """The pixel formats that a name allows, the likeliest first. A depth that Midgrey lacks is kept, and refused."""
    if "pixels" in said:
        return [said["pixels"]]
    allowed = [
        name
        for name in dict.fromkeys((*preferred, *_LIKELIEST_FIRST))
        if said.get("sampling", "") in name and said.get("depth") in (None, str(PIXELS[name].depth))
    ]
    return allowed or [f"yuv{said.get('sampling', '420')}p{said.get('depth')}le"]
