"""Which source and HRC pairs a study shows, and which of a pair's clips comes first."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

from midgrey.study.plan import split_share
from midgrey.study.settings import REFERENCE, Pair, Settings

T = TypeVar("T")


class Condition(NamedTuple):
    """What a trial shows, before it has its place in a session. `Trial` says what the fields mean."""

    source: str
    hrc: str
    order: str
    stimuli: tuple[str, ...]

    @classmethod
    def single(cls, source: str, hrc: str) -> "Condition":
        """One clip alone."""
        return cls(source, hrc, "", (hrc,))

    @classmethod
    def after_source(cls, source: str, hrc: str) -> "Condition":
        """A clip that the viewers know to follow its source, or to stand on its right."""
        return cls(source, hrc, "", (REFERENCE, hrc))

    @classmethod
    def pair(cls, source: str, hrc: str, turn: int, against: str = REFERENCE) -> "Condition":
        """Two clips whose order is to be balanced. `against` comes first on an even `turn`."""
        if turn % 2:
            return cls(source, hrc, "PS", (hrc, against))
        return cls(source, hrc, "SP", (against, hrc))

    @property
    def against(self) -> str:
        """The other HRC of a pair whose order is balanced."""
        return self.stimuli[self.order == "PS"]

    def swapped(self) -> "Condition":
        """The same pair, the other way round."""
        return Condition.pair(self.source, self.hrc, self.order == "SP", self.against)


def matrix_pairs(settings: Settings) -> list[Pair]:
    """The pairs that this lab tests, hidden references included, by rank."""
    material, share = settings.material, split_share(settings)
    chosen = None if material.pairs is None else set(material.pairs)
    pairs = []
    for row, source in enumerate(material.sources):
        hrcs = [
            hrc
            for column, hrc in enumerate(material.hrcs)
            if (chosen is None or (source, hrc) in chosen)
            # The draft's Matrix 2: of every four diagonals, one is common and one is each lab's own.
            and (not share or (column - row) % 4 in (0, share))
        ]
        if (hrcs and settings.design.hidden_reference) or (source, REFERENCE) in (chosen or ()):
            hrcs.append(REFERENCE)
        pairs += [(source, hrc) for hrc in hrcs]
    return pairs


def periodic_pairs(sources: Sequence[str], hrcs: Sequence[str], per_source: int) -> list[Pair]:
    """NTIA's sampling of the matrix: each source meets HRCs spread over the whole range of quality, and
    each HRC about equally many sources, spread over the range of difficulty."""
    count, rows = min(per_source, len(hrcs)), len(sources)
    # Cut the HRCs into equal shares and deal those out, in an order that keeps hard sources from the worst.
    period = -(-len(hrcs) // max(count, 1))
    turns = sorted(range(rows), key=lambda row: row % period)
    return [
        (source, hrcs[(turns.index(row) + step * rows) * len(hrcs) // (rows * count)])
        for row, source in enumerate(sources)
        for step in range(count)
    ]


def balanced_turns(settings: Settings) -> dict[Pair, int]:
    """For each pair of the matrix, 0 where its source comes first and 1 where its processed clip does.

    It is Phase I's chequerboard, with as few changes as balance a partial matrix.
    """
    pairs = matrix_pairs(settings)
    rows = {name: rank for rank, name in enumerate(settings.material.sources)}
    columns = hrc_ranks(settings)
    signs = {(source, hrc): 1 if (rows[source] + columns[hrc]) % 2 else -1 for source, hrc in pairs}
    _even_out(signs, settings.design.sessions)
    return {pair: int(sign < 0) for pair, sign in signs.items()}


def _even_out(signs: dict[Pair, int], sessions: int) -> None:
    """Turn as few trials round as lets SP (+1) and PS (−1) balance in each HRC and in each session."""
    by_source: Counter[str] = Counter()
    by_hrc: Counter[str] = Counter()
    for (source, hrc), sign in signs.items():
        by_source[source] += sign
        by_hrc[hrc] += sign
    size, longer = divmod(len(signs), sessions)
    odd_sessions = sessions - longer if size % 2 else longer
    while True:
        surplus = [pair for pair, sign in signs.items() if sign * by_hrc[pair[1]] > 1]
        if not surplus and abs(total := by_hrc.total()) > odd_sessions:
            surplus = [pair for pair, sign in signs.items() if sign * total > 0 and sign == by_hrc[pair[1]]]
        if not surplus:
            return
        source, hrc = max(surplus, key=lambda pair: signs[pair] * by_source[pair[0]])
        signs[source, hrc] *= -1
        by_source[source] += 2 * signs[source, hrc]
        by_hrc[hrc] += 2 * signs[source, hrc]


def training_pairs(settings: Settings) -> list[Pair]:
    """The training clips that exist."""
    material = settings.material
    if material.training_pairs is not None:
        return list(material.training_pairs)
    return [(source, hrc) for source in material.training for hrc in material.hrcs]


def training_span(settings: Settings, count: int) -> list[Pair]:
    """`count` pairs from the training sources in turn: the worst HRC, the best, then those between."""
    pairs = training_pairs(settings)
    hrcs = sorted({hrc for _, hrc in pairs}, key=hrc_ranks(settings).__getitem__)
    span, chosen = spanning(hrcs, count), []
    for index in range(len(span)):
        hrc = span.pop(-(index % 2))
        sources = [source for source, each in pairs if each == hrc]
        chosen.append((sources[index % len(sources)], hrc))
    return chosen


def spanning(items: Sequence[T], count: int) -> list[T]:
    """`count` items at even steps from the first to the last."""
    steps = max(count - 1, 1)
    return [items[(2 * index * (len(items) - 1) + steps) // (2 * steps)] for index in range(count) if items]


def hrc_ranks(settings: Settings) -> dict[str, int]:
    return {name: rank for rank, name in enumerate((*settings.material.hrcs, REFERENCE))}


def order_imbalance(conditions: Iterable[Condition]) -> int:
    """How many more are SP than PS."""
    return sum((each.order == "SP") - (each.order == "PS") for each in conditions)
