"""Arguments that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

_HEADERLESS = "Headerless files: "
_ANY_FILE = ", whatever the clip's tags say."

StudyArgument = Annotated[Path, typer.Argument(metavar="STUDY", help="The study's folder.")]
RoomOption = Annotated[
    Path | None, typer.Option("--room", metavar="FILE", help="A room.toml other than the usual one.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON value and nothing else.")]
OutputOption = Annotated[
    str | None, typer.Option("--output", metavar="screen:N|sdi:N", help="Where the picture goes.")
]
FormatOption = Annotated[str | None, typer.Option("--format", help=_HEADERLESS + "625/50 or 525/60.")]
SizeOption = Annotated[str | None, typer.Option("--size", help=_HEADERLESS + "such as 1920x1080.")]
RateOption = Annotated[str | None, typer.Option("--rate", help=_HEADERLESS + "frames a second (25).")]
PixelsOption = Annotated[
    str | None, typer.Option("--pixels", help=_HEADERLESS + "FFmpeg's name (yuv420p), or v210.")
]
ScanOption = Annotated[str | None, typer.Option("--scan", help="progressive, tff or bff" + _ANY_FILE)]
MatrixOption = Annotated[str | None, typer.Option("--matrix", help="bt601, bt709 or bt2020" + _ANY_FILE)]
RangeOption = Annotated[str | None, typer.Option("--range", help="limited or full" + _ANY_FILE)]
SitingOption = Annotated[
    str | None, typer.Option("--siting", help="Of chroma: left, center or topleft" + _ANY_FILE)
]
TransferOption = Annotated[
    str | None, typer.Option("--transfer", help="Such as bt709, srgb, pq or hlg" + _ANY_FILE)
]
