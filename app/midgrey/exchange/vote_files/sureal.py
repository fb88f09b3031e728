"""A data set of Netflix's sureal, as JSON or as Python."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from midgrey import limits
from midgrey.errors import MidgreyError
from midgrey.exchange.vote_files import cells
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.exchange.vote_files.python_data import Unknown
from midgrey.exchange.vote_files.stimuli import file_stem, hrcs_within

_COLUMNS = ["video", "subject", "source", "hrc", "against", "offset", "shown", "score"]


def read_sureal(dataset: Any, path: Path, size: int) -> VoteFile:
    """The votes of a parsed data set. `size` is the length of its text, which bounds their number."""
    try:
        votes = pd.DataFrame(_bounded(_votes(dataset), size), columns=_COLUMNS)
    except MidgreyError as error:
        raise type(error)(f"{path}: {error}") from None
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
        raise MidgreyError(
            f"{path}: this is not a sureal data set. It needs ref_videos, and dis_videos with numbers under os."
        ) from None
    videos = votes.pop("video")
    if not (votes.against != "").any():
        del votes["against"]
    if "simulated" in dataset:
        votes["simulated"] = dataset["simulated"] is True
    return VoteFile(votes, lambda vote: f"{path}, entry {videos[vote]} of dis_videos")


def parse_json(text: str, name: str, first_line: int = 1) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise MidgreyError(
            f"{name}, line {first_line + error.lineno - 1}: {error.msg}. Correct the JSON."
        ) from None
    except (ValueError, RecursionError):
        raise MidgreyError(
            f"{name}: its lists are too deep, or a number is too long. Correct the JSON."
        ) from None


def _bounded(votes: Iterator[tuple[object, ...]], size: int) -> Iterator[tuple[object, ...]]:
    """A Python file can name one list many times over, and so hold far more votes than its length suggests."""
    for count, vote in enumerate(votes):
        if count > min(size + 10_000, limits.TABLE_CELLS):
            raise MidgreyError("it repeats its lists too often to be read. Save the data set as JSON.")
        yield vote


def _known(value: Any) -> Any:
    if isinstance(value, Unknown):
        raise MidgreyError(
            f"line {value.line} works the data out with code, which Midgrey never runs. Save the data set as JSON."
        )
    return value


def _votes(dataset: dict[str, Any]) -> Iterator[tuple[object, ...]]:
    videos = list(map(_known, _known(dataset["dis_videos"])))
    if (
        videos
        and not any("os" in video for video in videos)
        and {"mos", "dmos", "groundtruth"} & {*videos[0]}
    ):
        raise cells.NoVotes(
            "it holds no votes, only their means. Name the data set with each viewer's votes."
        )
    trials = _trials(videos, _known(dataset["ref_videos"]))
    assets = {video.get("asset_id"): trial for video, trial in zip(videos, trials, strict=True)}
    for number, (video, trial) in enumerate(zip(videos, trials, strict=True), 1):
        offset = cells.offset(str(video.get("offset") or 0))
        shown = cells.shown(video.get("measure") or dataset.get("measure") or "")
        shown = "processed" if offset and shown == "score" else shown
        scores = _known(video["os"])
        if isinstance(scores, str):
            raise TypeError
        for subject, votes in scores.items() if isinstance(scores, dict) else enumerate(scores, 1):
            against = str(video.get("against", ""))
            if isinstance(
                subject, tuple
            ):  # a paired comparison: the viewer, and the asset that this one beat
                subject, against = subject[0], _rival(trial, assets[subject[1]])
            for vote in votes if isinstance(votes, list | tuple) else [votes]:
                yield number, str(subject), *trial, against, offset, shown, _score(vote)


def _rival(trial: tuple[str, str], other: tuple[str, str]) -> str:
    if other[0] != trial[0]:
        raise MidgreyError(
            f"it compares clips of different sources, {trial[0]} and {other[0]}. Only comparisons within a "
            "source can be scaled."
        )
    return other[1]


def _score(vote: Any) -> float:
    score = float("nan" if vote is None else _known(vote))
    if abs(score) > cells.LARGEST:
        raise MidgreyError(f"{score:g} is too large to be a score. Correct it.")
    return score


def _trials(videos: list[Any], references: list[Any]) -> list[tuple[str, str]]:
    """Each entry's source and HRC. An HRC is its file's name, less the source's where the sources share it."""
    by_content = {_known(reference)["content_id"]: reference for reference in references}
    sources, names = [], []
    for video in videos:
        reference = by_content[video["content_id"]]
        is_reference = _known(video["path"]) == reference["path"]
        sources.append(_name(video.get("source", reference["content_name"])))
        names.append(_name(video.get("hrc", "ref" if is_reference else file_stem(video["path"]))))
    are_named = any("hrc" in video for video in videos)
    return list(zip(sources, names if are_named else hrcs_within(sources, names) or names, strict=True))


def _name(value: Any) -> str:
    if not isinstance(_known(value), str | int | float):
        raise TypeError
    return str(value)
