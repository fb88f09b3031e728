"""Arguments that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

_HEADERLESS = "Headerless files: "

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
ScanOption = Annotated[str | None, typer.Option("--scan", help=_HEADERLESS + "progressive, tff or bff.")]
