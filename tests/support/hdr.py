"""A small study in PQ, and a room for it."""

import numpy as np
import tomlkit

from midgrey.video.formats import FormatHint
from midgrey.video.packing import Planes
from midgrey.video.writing import write_clip
from support.studies import make_study

PQ_CODES = {5: 281, 50: 450, 100: 509, 203: 573, 1000: 723}
"""The 10-bit video code of each light, in cd/m²."""


def room_file(folder, monitor, **display):
    (folder / "room.toml").write_text(tomlkit.dumps({"display": {"range": monitor, **display}}))
    return folder / "room.toml"


def make_pq_study(folder, frames=3, rate="25", **settings):
    """An ACR study of two flat clips, whose codes are 400 and 420."""
    study = make_study(folder, "acr", sources=1, material={"transfer": "pq"}, **settings)
    format, chroma = (
        FormatHint(size="320x96", rate=rate, pixels="yuv420p10le").headerless(),
        np.full((48, 160), 512),
    )
    for hrc, code in (("ref", 440), ("1", 400), ("2", 420)):
        write_clip(
            study.clip_path("1", hrc), format, [Planes(np.full((96, 320), code), chroma, chroma)] * frames
        )
    return study


def flat_clip(path, transfer="bt709", pixels="yuv420p10le"):
    """Three grey frames of 64x64. Only a container keeps the transfer."""
    format, chroma = (
        FormatHint(size="64x64", pixels=pixels, transfer=transfer).headerless(),
        np.full((32, 32), 128),
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    write_clip(path, format, [Planes(np.full((64, 64), 200), chroma, chroma)] * 3)
