"""Each codec's BD-rate and BD-score against an anchor, with intervals from resampling the viewers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from midgrey.analysis import arrays, student
from midgrey.analysis.arrays import Array
from midgrey.analysis.encoders.curves import Curve, curve_of, mean_gap, unbeaten
from midgrey.analysis.panel import Matrix, clip_means, voted
from midgrey.analysis.scores import Z95
from midgrey.errors import MidgreyError, suggestion
from midgrey.study.encodes import Encode, oldest
from midgrey.words import counted, listed, trial_name

COLUMNS = [
    "source", "codec", "anchor", "bd_rate", "bd_score", "low", "high", "bd_score_low", "bd_score_high", "sources",
    "n", "more_viewers", "measure", "note",
]  # fmt: skip
OVERALL = ""  # the source of the rows for the mean over sources
RESAMPLES = 1000
_RARELY = 0.1  # a larger share of resamples without a figure is said
_TOO_OFTEN = 0.5  # and a larger one than this leaves no interval


@dataclass(frozen=True)
class Verdict:
    """How the codecs of a test compare. It is empty where no clip has a codec and a bit rate."""

    table: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=COLUMNS))
    points: pd.DataFrame = field(default_factory=pd.DataFrame)
    """A row a clip: source, hrc, codec, bitrate, n, mean, ci95_t and on_curve."""
    codecs: Sequence[str] = ()
    anchor: str = ""
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class _Gaps:
    """A codec against the anchor. The first value is the panel's own, and the rest are resamples."""

    source: str
    rate: Array  # in percent
    score: Array  # above zero is better
    viewers: Array  # whether each one voted here
    note: str
    sources: int = 1


def compare_encoders(
    matrix: Matrix, encodes: Sequence[Encode], anchor: str | None, measure: str, lower_is_better: bool
) -> Verdict:
    """Set each codec against the anchor, which is the oldest standard unless one is named."""
    points, votes, notes = _points(matrix, encodes)
    codecs = list(dict.fromkeys(points.codec))
    anchor = _chosen(anchor, codecs)
    if not codecs:
        return Verdict(notes=notes)
    sign, seen = -1 if lower_is_better else 1, ~np.isnan(votes)
    scores, rates = sign * _resampled_means(votes), points.bitrate.to_numpy(float)
    on_curve, curves = np.zeros(len(points), bool), {}
    members = points.groupby(["source", "codec"], sort=False).indices
    for key, rows in members.items():
        on_curve[rows] = unbeaten(rates[rows], scores[:1, rows])[0]
        curves[key] = curve_of(rates[rows], scores[:, rows])
    table = []
    for codec in (codec for codec in codecs if codec != anchor):
        found = []
        for source in points.source.unique():
            keys = [key for key in ((source, anchor), (source, codec)) if key in curves]
            viewers = np.any([seen[members[key]].any(axis=0) for key in keys], axis=0)
            if keys:
                found.append(
                    _gaps(source, {name: curves.get((source, name)) for name in (anchor, codec)}, viewers)
                )
        table += [_row(gaps, sign) | {"codec": codec} for gaps in (*found, _overall(found))]
    frame = pd.DataFrame(table, columns=COLUMNS).assign(anchor=anchor, measure=measure)
    return Verdict(
        frame.astype({"more_viewers": "Int64"}), points.assign(on_curve=on_curve), codecs, anchor, notes
    )


def _points(matrix: Matrix, encodes: Sequence[Encode]) -> tuple[pd.DataFrame, Array, list[str]]:
    """The rated clips that have a codec and a bit rate, their votes, and a warning of the others."""
    trials = voted(clip_means(matrix))
    rated = [each for each in encodes if (each.source, each.hrc) in trials.index]
    whole = [each for each in rated if each.codec and each.bitrate]
    notes = []
    if half := [trial_name(each.source, each.hrc) for each in rated if whole and each not in whole]:
        notes.append(
            f"The table of clips lacks a codec or a bit rate for {listed(half, 3)}, which the verdict on the "
            "encoders therefore leaves out."
        )
    votes = voted(trials.iloc[[trials.index.get_loc((each.source, each.hrc)) for each in whole]]).to_numpy()
    n, mean, sd = arrays.moments(votes)
    points = pd.DataFrame(whole, columns=Encode._fields)
    return points.assign(n=n, mean=mean, ci95_t=student.half_width(sd, n)), votes, notes


def _chosen(anchor: str | None, codecs: list[str]) -> str:
    if not anchor:
        return oldest(codecs) if codecs else ""
    if not codecs:
        raise MidgreyError(
            f"No rated clip has a codec and a bit rate, so {anchor!r} cannot be the anchor. Give a table with "
            "the columns codec and bitrate, with --clips."
        )
    for codec in codecs:
        if codec.casefold() == anchor.strip().casefold():
            return codec
    raise MidgreyError(
        f"No rated clip has the codec {anchor!r} to be the anchor. {suggestion(anchor, codecs)}"
    )


def _resampled_means(votes: Array) -> Array:
    """Each clip's mean: in the first row by the panel, and then by panels drawn from it."""
    viewers = votes.shape[1]
    draws = np.random.default_rng(0).multinomial(viewers, np.full(viewers, 1 / viewers), RESAMPLES)
    weights = np.vstack([np.ones(viewers), draws])
    return arrays.ratio(weights @ np.nan_to_num(votes).T, weights @ ~np.isnan(votes).T)


def _gaps(source: str, curves: dict[str, Curve | None], viewers: Array) -> _Gaps:
    anchor, other = curves.values()
    short = [name for name, curve in curves.items() if curve is None or curve.points[0] < 2]
    if anchor is None or other is None or short:
        nothing = np.full(RESAMPLES + 1, np.nan)
        note = f"There are under two points at which more bits score better for {listed(short)}."
        return _Gaps(source, nothing, nothing, viewers, note)
    rate, score = 100 * np.expm1(mean_gap(anchor, other)), mean_gap(anchor.turned(), other.turned())
    apart = [name for name, gap in (("score", rate), ("bit rate", score)) if np.isnan(gap[0])]
    return _Gaps(
        source, rate, score, viewers, f"The curves do not overlap in {' or '.join(apart)}." if apart else ""
    )


def _overall(found: list[_Gaps]) -> _Gaps:
    counting = [gaps for gaps in found if not np.isnan(gaps.rate[0])]
    if not counting:
        note = " ".join(dict.fromkeys(gaps.note for gaps in found))
    elif len(counting) < len(found):
        note = f"The mean leaves out {counted(len(found) - len(counting), 'source')} with no BD-rate."
    else:
        note = ""
    rate = _mean_of(1 + np.array([gaps.rate for gaps in found]) / 100, are_ratios=True)
    score = _mean_of(np.array([gaps.score for gaps in found]), are_ratios=False)
    viewers = np.any([gaps.viewers for gaps in counting or found], axis=0)
    return _Gaps(OVERALL, 100 * (rate - 1), score, viewers, note, len(counting))


def _mean_of(values: Array, are_ratios: bool) -> Array:
    """The mean over the sources that have a figure. One that lacks it in a resample moves as the others do."""
    values = values[~np.isnan(values[:, 0])]
    if not len(values):
        return np.full(RESAMPLES + 1, np.nan)
    own = np.where(np.isnan(values), np.nan, values[:, :1])
    drawn, expected, whole = arrays.mean(values, 0), arrays.mean(own, 0), values[:, 0].mean()
    return np.asarray(whole * drawn / expected if are_ratios else whole + drawn - expected)


def _row(gaps: _Gaps, sign: int) -> dict[str, Any]:
    viewers, log_ratio = int(gaps.viewers.sum()), np.log1p(gaps.rate / 100)
    low, high = _interval(log_ratio, viewers)
    score_low, score_high = _interval(sign * gaps.score, viewers)
    more = np.nan
    if low <= 0 <= high and low < high:
        sd = (high - low) / 2 / student.critical_t(viewers) * np.sqrt(viewers)
        more = float(student.more_viewers(log_ratio[0], sd, viewers))
    return {
        "source": gaps.source,
        "bd_rate": gaps.rate[0],
        "bd_score": sign * gaps.score[0],
        "low": 100 * np.expm1(low),
        "high": 100 * np.expm1(high),
        "bd_score_low": score_low,
        "bd_score_high": score_high,
        "sources": 0 if np.isnan(gaps.rate[0]) else gaps.sources,
        "n": viewers,
        "more_viewers": more,
        "note": " ".join(filter(None, [gaps.note, *_doubts(gaps.rate, viewers)])),
    }


def _interval(values: Array, viewers: int) -> tuple[float, float]:
    """The middle 95% of the resamples, widened as Student's t is: a small panel's resamples spread too little."""
    own, drawn = values[0], values[1:]
    if viewers < 2 or np.isnan(own) or np.isnan(drawn).mean() > _TOO_OFTEN:
        return np.nan, np.nan
    widening = student.critical_t(viewers) / Z95 * np.sqrt(viewers / (viewers - 1))
    low, middle, high = np.nanquantile(drawn, [0.025, 0.5, 0.975])
    return float(own - widening * (middle - low)), float(own + widening * (high - middle))


def _doubts(rates: Array, viewers: int) -> Iterator[str]:
    if np.isnan(rates[0]):
        return
    if viewers < 2:
        yield "One viewer gives no interval."
    elif (share := np.isnan(rates[1:]).mean()) > _RARELY:
        outcome = "there is no interval" if share > _TOO_OFTEN else "the interval may be too narrow"
        yield f"The curves overlap so little that many resamples give no figure, so {outcome}."
