"""What it costs to break the rules on neighbouring trials."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from midgrey.study.conditions import Condition
from midgrey.study.settings import Design

# Where not all rules can hold, the lighter one gives way.
SOURCE_WEIGHT, HRC_WEIGHT, ORDER_WEIGHT, SUCCESSION_WEIGHT = 6, 4, 3, 2


@dataclass(frozen=True)
class Neighbours:
    """The limits on how near a source may recur, and on runs of one HRC or one order."""

    source_gap: int
    hrc_run: int
    order_run: int

    @classmethod
    def attainable(cls, design: Design, session: Sequence[Condition]) -> "Neighbours":
        """The design's rules, each eased just as far as counting shows that this session needs."""
        size, sources = len(session), list(Counter(each.source for each in session).values())
        most = max(sources)
        gap = design.source_gap if most == 1 else (size - sources.count(most)) // (most - 1) - 1

        def run(wanted: int, side: int) -> int:
            commonest = max(Counter(each[side] for each in session).values())
            return wanted and max(wanted, -(-commonest // (size - commonest + 1)))

        order_run = run(design.order_run, 2) if session[0].order else 0
        return cls(min(gap, design.source_gap), run(design.hrc_run, 1), order_run)

    @property
    def reach(self) -> int:
        """How many trials back the cost of a trial depends on."""
        return max(self.source_gap, self.hrc_run + 1, self.order_run + 1)

    def cost(self, trials: Sequence[Condition], place: int) -> int:
        """The cost of the rules that the trial at `place` breaks, given those before it.

        It grows with the size of a breach.
        """
        source, hrc, order, _ = trials[place]
        cost = 0
        for back in range(1, min(self.source_gap, place) + 1):
            if trials[place - back][0] == source:
                cost += SOURCE_WEIGHT * (self.source_gap + 1 - back) ** 2
        for side, value, limit, weight in (
            (1, hrc, self.hrc_run, HRC_WEIGHT),
            (2, order, self.order_run, ORDER_WEIGHT),
        ):
            back = 1
            while limit and back <= min(limit + 1, place) and trials[place - back][side] == value:
                cost += weight * (back >= limit)
                back += 1
        return cost


def least_succession(design: Design, sessions: Sequence[Sequence[Condition]]) -> int:
    """The design's limit on one source following another, or the least that so many trials allow."""
    sources = len({each.source for session in sessions for each in session})
    adjacent = sum(len(session) - 1 for session in sessions)
    return design.succession and max(design.succession, -(-adjacent // max(1, sources * (sources - 1))))
