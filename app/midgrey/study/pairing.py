"""Which versions of a source are compared with which, and which of each two comes first."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

from midgrey.study.seeded_random import SeededRandom

Comparison = tuple[str, str, str]
"""A source, its version that ranks lower, and the one that ranks higher."""

_LONGEST_CHAIN = 4
_WEIGHT_OF_WHOLE_TEST = 3
"""Balance over the whole test counts for this much more than balance within one source."""


def balanced_subset(versions: int, count: int, turn: int = 0) -> list[tuple[int, int]]:
    """`count` pairs of ranks, the lower first. From `versions` − 1 pairs on, they connect all the versions.

    No version is in more than one pair more than another. Sources take successive `turn`s, which pass the
    extra pairs round. The versions sit in a ring, near those of a like rank, and each meets its nearest
    neighbours: a close pair tells more than a foregone one.
    """
    whole, rest = divmod(count, versions)
    if rest and 2 * (whole + 1) == versions:  # only the pairs straight across the ring are left
        distances, shift = range(1, whole + 1), turn * rest
        extra = [(seat, seat + versions // 2) for seat in range(rest)]
    else:
        # The ring's own links are the ones to take in part: every second link first, which keeps the balance.
        distances, shift = range(1 + bool(rest), 1 + bool(rest) + whole), turn * 2 * rest
        extra = [(seat, seat + 1) for seat in (*range(0, versions, 2), *range(1, versions, 2))][:rest]
    links = [(seat, seat + distance) for distance in distances for seat in range(versions)] + extra
    ring = [*range(0, versions, 2), *reversed(range(1, versions, 2))]
    ranks = ((ring[(a + shift) % versions], ring[(b + shift) % versions]) for a, b in links)
    return sorted((min(pair), max(pair)) for pair in ranks)


def balanced_orders(comparisons: Sequence[Comparison], rng: SeededRandom) -> list[bool]:
    """For each comparison, whether its lower-ranked version comes first.

    Each version comes first as often as second, and so does the lower-ranked of two, to within one wherever the
    search finds a way. It turns short chains round, and keeps each turn that does no harm.
    """
    orders = _Orders(comparisons)
    for _ in range(2000 + 30 * len(comparisons)):
        if not orders.cost:
            break
        before, chain = orders.cost, orders.random_chain(rng)
        orders.turn(chain)
        if orders.cost > before:
            orders.turn(chain)
    return orders.worse_is_first


class _Orders:
    """The order of each comparison, with a running cost of the imbalances."""

    def __init__(self, comparisons: Sequence[Comparison]) -> None:
        self._comparisons = comparisons
        self.worse_is_first = [bool(index % 2) for index in range(len(comparisons))]
        self.cost = 0
        self._leads: Counter[Hashable] = Counter()
        """How much more often first than second: for a version, for a version of one source, and for the worse."""
        self._involving: dict[str, list[int]] = defaultdict(list)
        for index, (_, worse, better) in enumerate(comparisons):
            self._involving[worse].append(index)
            self._involving[better].append(index)
            self._count(index, 1)

    def random_chain(self, rng: SeededRandom) -> list[int]:
        """Comparisons of which each begins with the version that ended the one before."""
        chain = [rng.below(len(self._comparisons))]
        for _ in range(rng.below(_LONGEST_CHAIN)):
            end = self._shown(chain[-1])[1]
            tried = (rng.choice(self._involving[end]) for _ in range(4))
            chain += [each for each in tried if self._shown(each)[0] == end and each not in chain][:1]
        return chain

    def turn(self, chain: list[int]) -> None:
        for index in chain:
            self.worse_is_first[index] = not self.worse_is_first[index]
            self._count(index, 2)

    def _shown(self, index: int) -> tuple[str, str]:
        _, worse, better = self._comparisons[index]
        return (worse, better) if self.worse_is_first[index] else (better, worse)

    def _count(self, index: int, step: int) -> None:
        source, (first, second) = self._comparisons[index][0], self._shown(index)
        for key, change, weight in (
            (first, step, _WEIGHT_OF_WHOLE_TEST),
            (second, -step, _WEIGHT_OF_WHOLE_TEST),
            (None, step if self.worse_is_first[index] else -step, _WEIGHT_OF_WHOLE_TEST),
            ((source, first), step, 1),
            ((source, second), -step, 1),
        ):
            lead = self._leads[key]
            self._leads[key] += change
            self.cost += weight * ((lead + change) ** 2 // 4 - lead**2 // 4)  # a lead of one costs nothing
