"""Laying a model's values beside the votes: by the clips' names, and in time (RRNR-TV 5.1.3)."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from midgrey.analysis import arrays
from midgrey.analysis.arrays import Array
from midgrey.analysis.votes import TRIAL, names, numbers
from midgrey.errors import MidgreyError
from midgrey.words import counted, listed, trial_name

MAX_SHIFT = 20  # samples: as far back as the dropped opening reaches
_IDLE = re.compile(r"\.(yuv|y4m|avi|mp4|mkv|mov|mxf|ts|webm)$|(?<=[0-9])\.0+(?![0-9])")
_KEYS = ["model", "file", *TRIAL, "offset"]

Trial = tuple[str, str]


def tidy_models(models: pd.DataFrame) -> pd.DataFrame:
    """The long form, `model, file, source, hrc, offset, value`, from that or from a column a model."""
    if "source" not in models:
        raise MidgreyError(
            "The models' table has no column source. It needs source, hrc and a column a model."
        )
    if not {"model", "value"} <= set(models):
        keys = [key for key in _KEYS if key in models]
        columns = [column for column in models if column not in keys]
        if not columns or ("model" in keys and len(columns) > 1):
            raise MidgreyError("The models' table needs a column a model, or the columns model and value.")
        parts = [models[keys].assign(model=models.get("model", c), value=numbers(models, c)) for c in columns]
        models = pd.concat(parts)
    table = {key: np.asarray(names(models.get(key), len(models)), object) for key in _KEYS[:-1]}
    offset = np.nan_to_num(numbers(models, "offset")).astype(int) if "offset" in models else 0
    return pd.DataFrame({**table, "offset": offset, "value": numbers(models, "value")})


def _key(name: str) -> str:
    """A name without its case, its punctuation, its suffix or its numbers' idle zeros."""
    words = re.findall(r"[0-9]+|[^\W0-9_]+", _IDLE.sub("", name.casefold()))
    return " ".join(word.lstrip("0") or "0" for word in words)


def _spellings(source: str, hrc: str) -> Iterator[str]:
    yield f"{source}_{hrc}"
    if hrc:
        yield from (f"{s}{source}_{h}{hrc}" for s in ("s", "src", "source") for h in ("hrc", ""))
        yield f"{source}_hrc{hrc}"


def match_trials(named: list[Trial], trials: list[Trial]) -> dict[Trial, Trial]:
    """The trial that each of a model's names means. A test's name may come first: RRNRTV625_park_hrc3."""
    exact = {"_".join(filter(None, trial)): trial for trial in trials}
    loose: dict[str, set[Trial]] = {}
    for trial in trials:
        for spelling in _spellings(*trial):
            loose.setdefault(_key(spelling), set()).add(trial)
    found, known = {}, set(trials)
    for name in named:
        whole = "_".join(filter(None, name))
        tails = [whole[end:] for end in (0, *(mark.end() for mark in re.finditer(r"[_/\\]", whole)))]
        options = [{name} & known]
        for tail in tails if not name[1] else ():
            options += [{exact[tail]} if tail in exact else set(), loose.get(_key(tail), set())]
        options += [loose.get(_key(spelling), set()) for spelling in _spellings(*name)]
        if len(meant := next(filter(None, options), set())) == 1:
            found[name] = min(meant)
    # A looser spelling never takes a trial that another name gives exactly.
    taken = {trial for name, trial in found.items() if "_".join(filter(None, name)) in exact}
    return {n: t for n, t in found.items() if t not in taken or "_".join(filter(None, n)) in exact}


def matched(rows: pd.DataFrame, trials: list[Trial], optional_hrc: str | None) -> tuple[pd.Series, list[str]]:
    """One model's values by the votes' source, HRC and offset, and warnings about what did not match."""
    place = ": ".join(filter(None, [rows.file.iloc[0], f"model {rows.model.iloc[0]}"]))
    rows = rows[rows.value.notna()]
    keys = list(zip(rows.source, rows.hrc, strict=True))
    named = list(dict.fromkeys(keys))
    meant = match_trials(named, trials)
    if not meant:
        example = f"It names {trial_name(*named[0])}, where" if named else "It has no values, and"
        raise MidgreyError(
            f"{place} has no clip in common with the votes. {example} the votes name "
            f"{trial_name(*trials[0])}. Use the same names in both."
        )
    rows = rows[[key in meant for key in keys]]
    index = [(*meant[key], offset) for key, offset in zip(filter(meant.get, keys), rows.offset, strict=True)]
    values = pd.Series(rows.value.to_numpy(), pd.MultiIndex.from_tuples(index, names=[*TRIAL, "offset"]))
    if values.index.has_duplicates:
        source, hrc, offset = values.index[values.index.duplicated()][0]
        instant = f" at offset {offset}" if offset else ""
        raise MidgreyError(f"{place} has two values for {trial_name(source, hrc)}{instant}. Remove one.")
    notes, covered = [], set(meant.values())
    if unknown := [trial_name(*name) for name in named if name not in meant]:
        notes.append(
            f"{place} names {counted(len(unknown), 'clip')} with no votes, left out: {listed(unknown, 3)}."
        )
    if lacking := [trial_name(*t) for t in trials if t not in covered and t[1] != optional_hrc]:
        notes.append(
            f"{place} has no value for {counted(len(lacking), 'clip')}, and is judged without: "
            f"{listed(lacking, 3)}."
        )
    return values, notes


def is_trace(values: pd.Series) -> bool:
    """Whether the model has a value every half second, rather than one for a clip or a segment."""
    offsets = np.unique(values.index.get_level_values("offset"))
    return len(offsets) > 1 and bool(np.median(np.diff(offsets)) == 1)


def delayed(values: pd.Series, index: pd.MultiIndex, shifts: Sequence[int]) -> Array:
    """A row for each shift: the model's trace that many samples later, with each clip's end samples repeated."""
    ends = values.index.to_frame(index=False).groupby(TRIAL).offset.agg(["min", "max"])
    own, clip = (ends.index.get_indexer(side.droplevel("offset")) for side in (values.index, index))
    wanted = index.get_level_values("offset").to_numpy()
    offsets = np.clip(wanted - np.c_[shifts], ends["min"].to_numpy()[clip], ends["max"].to_numpy()[clip])
    stride = int(ends["max"].max()) + 1
    keys = pd.Index(own * stride + values.index.get_level_values("offset"))
    rows = keys.get_indexer((clip * stride + offsets).ravel()).reshape(offsets.shape)
    is_near = np.abs(offsets - wanted) <= MAX_SHIFT  # a trace that stops early is not drawn out
    return np.where((rows >= 0) & is_near, values.to_numpy()[rows], np.nan)


def best_shift(values: pd.Series, means: pd.Series) -> int:
    """The one shift, in samples, at which the model best follows the viewers. Positive delays the model."""
    shifts = sorted(range(-MAX_SHIFT, MAX_SHIFT + 1), key=abs)
    strengths = [
        abs(arrays.pearson(trace, means.to_numpy())) for trace in delayed(values, means.index, shifts)
    ]
    return shifts[int(np.nan_to_num(strengths).round(9).argmax())]
