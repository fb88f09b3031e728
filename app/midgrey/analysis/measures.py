"""From the votes as cast to the measures that are scored: source, processed, difference, dv and hrr."""

import re
from dataclasses import dataclass, field

import pandas as pd

from midgrey.analysis import traces
from midgrey.analysis.categories import categories_of, differential
from midgrey.analysis.options import Options
from midgrey.analysis.panel import Matrix, Panel, level
from midgrey.errors import MidgreyError, suggestion
from midgrey.study.scale import Scale
from midgrey.words import listed


@dataclass(frozen=True)
class Measures:
    """The votes as one matrix for each measure, and which measure is the main one."""

    matrices: dict[str, Matrix]  # of all viewers
    main: str  # the measure that leads the results, and on which labs are compared
    cast: str  # the one on which a viewer's bias and missing votes are judged
    reference: str | None = None  # the hidden reference's HRC
    delays: pd.Series | None = None  # in samples
    opening: int = 0  # samples dropped from each clip
    notes: list[str] = field(default_factory=list)

    @property
    def screened(self) -> str:
        """The same viewers count in either form of reference removal."""
        return "difference" if self.main == "hrr" else self.main


def derive_measures(panel: Panel, scale: Scale, options: Options, is_compared: bool = False) -> Measures:
    """The measures of a panel. Comparisons have no hidden reference: each already holds its own."""
    matrices = {name: matrix for name, matrix in panel.votes.items() if matrix.notna().any(axis=None)}
    cast = next(name for name in ("difference", "processed", "score", "source") if name in matrices)
    if "score" in matrices and len(matrices) > 1:
        raise MidgreyError(
            "Some votes are named as source, processed or difference, and others are not named. Say which "
            "the others are, with --measure or in a column shown."
        )
    if panel.is_traces:
        return _from_traces(matrices[cast], cast, scale, options)
    if len(matrices) > 1 or cast == "difference" or is_compared:
        return Measures(matrices, cast, cast)
    reference, difference, notes = _differences(matrices[cast], options, is_expected=False)
    if difference is not None:
        matrices["difference"] = difference
        if categories_of(matrices[cast], scale):
            matrices["dv"] = differential(difference, scale, options.crush)
    return Measures(matrices, cast, cast, reference, notes=notes)


def _from_traces(raw: Matrix, cast: str, scale: Scale, options: Options) -> Measures:
    delays = traces.viewer_delays(raw, options.max_delay)
    raw = traces.advanced(raw, delays.to_numpy())
    reference, difference, notes = (
        (None, raw, []) if cast == "difference" else _differences(raw, options, is_expected=True)
    )
    opening = options.opening
    late = raw[level(raw, "offset") > opening].dropna(how="all")
    if late.empty:
        notes.append(f"No clip lasts beyond its first {opening / 2:g} s, so that opening was not dropped.")
        opening = 0
    elif short := [s for s in raw.index.unique("source") if s not in late.index.unique("source")]:
        notes.append(f"No samples are left after the first {opening / 2:g} s of source {listed(short)}.")
    matrices = {cast: raw[level(raw, "offset") > opening]}
    if difference is not None:
        offsets = level(difference, "offset")
        if difference[offsets > opening].notna().any(axis=None):
            matrices["difference"] = difference[offsets > opening]
            matrices["hrr"] = traces.crushed(difference[offsets >= opening], scale)  # NTIA keeps one more
    main = options.reference_removal if "hrr" in matrices else cast
    return Measures(matrices, main, cast, reference, delays, opening, notes)


def _differences(
    raw: Matrix, options: Options, is_expected: bool
) -> tuple[str | None, Matrix | None, list[str]]:
    reference = traces.reference_hrc(raw, options.reference)
    if reference is None and options.reference:
        hint = suggestion(options.reference, raw.index.unique("hrc"))
        raise MidgreyError(f"The votes have no HRC {options.reference!r} to be the hidden reference. {hint}")
    if reference is None and not is_expected:
        zeros = [hrc for hrc in raw.index.unique("hrc") if re.fullmatch(r"(hrc)?0+", hrc, re.IGNORECASE)]
        return (
            None,
            None,
            [f"If HRC {hrc} is the hidden reference, say so with --reference {hrc}." for hrc in zeros],
        )
    if reference is None:
        note = (
            "The votes have no hidden reference (an HRC called ref), so only the traces as voted are scored. "
            "If it has another name, give that with --reference."
        )
        return None, None, [note]
    difference = traces.without_reference(raw, reference)
    has_votes = raw.notna().any(axis=1).groupby(level=["source", "hrc"], sort=False).any()
    sources = dict.fromkeys(source for source, _ in has_votes.index[has_votes])
    notes = []
    if lacking := [source for source in sources if not has_votes.get((source, reference), False)]:
        notes.append(
            f"There are no votes on the hidden reference of source {listed(lacking)}. Its clips have scores "
            "as voted, but no differences."
        )
    return reference, difference if difference.notna().any(axis=None) else None, notes
