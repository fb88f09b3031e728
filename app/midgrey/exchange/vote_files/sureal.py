"""A data set in the JSON form of Netflix's sureal."""

import json
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath
from typing import Any

import pandas as pd

from midgrey import limits
from midgrey.errors import MidgreyError
from midgrey.exchange.vote_files import cells
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.tables.decoding import decode

_COLUMNS = ["video", "subject", "source", "hrc", "against", "offset", "shown", "score"]


def read_sureal(path: Path) -> VoteFile:
    if path.stat().st_size > limits.TABLE_BYTES:
        raise MidgreyError(f"{path}: it is over the limit of {limits.TABLE_BYTES:,} bytes. Split it.")
    try:
        dataset = json.loads(decode(path.read_bytes(), str(path))[0].removeprefix("\ufeff"))
        votes = pd.DataFrame(_votes(dataset), columns=_COLUMNS)
    except json.JSONDecodeError as error:
        raise MidgreyError(f"{path}, line {error.lineno}: {error.msg}. Correct the JSON.") from None
    except MidgreyError as error:
        raise MidgreyError(f"{path}: {error}") from None
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
        raise MidgreyError(
            f"{path}: this is not a sureal data set. It needs ref_videos, and dis_videos with numbers under os."
        ) from None
    videos = votes.pop("video")
    if "simulated" in dataset:
        votes["simulated"] = dataset["simulated"] is True
    return VoteFile(votes, lambda vote: f"{path}, entry {videos[vote]} of dis_videos")


def _votes(dataset: dict[str, Any]) -> Iterator[tuple[object, ...]]:
    references = {video["content_id"]: video for video in dataset["ref_videos"]}
    for number, video in enumerate(dataset["dis_videos"], 1):
        reference = references[video["content_id"]]
        # A Windows path parts at either slash, so it serves for a data set from any system.
        name = "ref" if video["path"] == reference["path"] else PureWindowsPath(video["path"]).stem
        trial = str(video.get("source", reference["content_name"])), str(video.get("hrc", name))
        against = str(video.get("against", ""))
        offset = cells.offset(str(video.get("offset") or 0))
        shown = cells.shown(video.get("measure") or dataset.get("measure") or "")
        shown = "processed" if offset and shown == "score" else shown
        scores = video["os"] if isinstance(video["os"], dict) else dict(enumerate(video["os"], 1))
        for subject, votes in scores.items():
            for vote in votes if isinstance(votes, list) else [votes]:
                yield (
                    number,
                    str(subject),
                    *trial,
                    against,
                    offset,
                    shown,
                    float("nan" if vote is None else vote),
                )
