"""Ordering the test trials of a randomization.

A shuffle never meets Phase I's rules, which use 87 of the 90 possible successions of sources. So a
depth-first search orders the sources, and a local search then mends the HRCs and whatever else is left.
Both count steps, never seconds, so that a seed gives one plan on any machine.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from midgrey.study.conditions import Condition
from midgrey.study.ordering.neighbours import SUCCESSION_WEIGHT, Neighbours, least_succession
from midgrey.study.seeded_random import SeededRandom
from midgrey.study.settings import Design

_RESTARTS = 40
_MOVES_PER_BREACH = 10
_PATIENCE = 60
Conditions = list[Condition]
Successions = Counter[tuple[str, str]]


def sequence(sessions: Sequence[Conditions], design: Design, rng: SeededRandom) -> list[Conditions]:
    rules = [Neighbours.attainable(design, session) for session in sessions]
    limit, size = least_succession(design, sessions), sum(map(len, sessions))
    ordered: list[Conditions] = []
    for _ in range(max(1, min(_RESTARTS, 4000 // size))):
        ordered = max(ordered, _order_by_source(sessions, rules, limit, rng), key=len)
        if len(ordered) == len(sessions):
            break
    for session, rule in zip(sessions[len(ordered) :], rules[len(ordered) :], strict=True):
        ordered += _order_by_source([session], [rule], 0, rng) or [rng.shuffled(session)]
    # Moves among trials of one source leave the successions as they are, so those get the first turn.
    for keeping in (1.0, 0.6):
        ordered = _Mender(ordered, rules, limit, keeping, rng).mend(moves=500 + 15 * min(size, 1500))
    return ordered


def _order_by_source(
    sessions: Sequence[Conditions], rules: list[Neighbours], limit: int, rng: SeededRandom
) -> list[Conditions]:
    """As many of the sessions as could be ordered within the rules on sources."""
    used: Successions = Counter()
    ordered = []
    for session, rule in zip(sessions, rules, strict=True):
        path = _search(Counter(each.source for each in session), rule.source_gap, used, limit, rng)
        if path is None:
            break
        waiting: dict[str, Conditions] = {}
        for each in rng.shuffled(session):
            waiting.setdefault(each.source, []).append(each)
        ordered.append([waiting[source].pop() for source in path])
    return ordered


def _search(
    left: Counter[str], gap: int, used: Successions, limit: int, rng: SeededRandom
) -> list[str] | None:
    size = left.total()
    path: list[str] = []

    def options() -> list[str]:
        if (max(left.values()) - 1) * (gap + 1) >= size - len(path):
            return []
        recent = path[max(0, len(path) - gap) :]
        free = [
            source
            for source, count in left.items()
            if count and source not in recent and not (limit and path and used[path[-1], source] >= limit)
        ]
        # Tried from the end. What is plentiful tends to go first, or it would crowd the close.
        room = {source: limit - used[path[-1], source] if limit and path else 1 for source in free}
        return sorted(free, key=lambda source: left[source] * room[source] * (1 + 2 * rng.fraction()))

    stack = [options()]
    for _ in range(300 + 10 * size):
        if stack[-1]:
            path.append(stack[-1].pop())
            left[path[-1]] -= 1
            used.update(pairwise(path[-2:]))
            if len(path) == size:
                return path
            stack.append(options())
        elif path:
            stack.pop()
            used.subtract(pairwise(path[-2:]))
            left[path.pop()] += 1
        else:
            break
    return None


class _Mender:
    """Improves an order of trials that breaks the rules.

    Tries swaps and exchanges of blocks around each breach, and keeps those that do no harm.
    """

    def __init__(
        self,
        sessions: list[Conditions],
        rules: list[Neighbours],
        limit: int,
        keeping: float,
        rng: SeededRandom,
    ) -> None:
        """`keeping` is the share of moves made among the trials of one source."""
        self._sessions, self._rules, self._limit, self._keeping = sessions, rules, limit, keeping
        self._rng = rng
        self._used = Counter(pair for each in sessions for pair in _successions(each, range(len(each))))

    def mend(self, moves: int) -> list[Conditions]:
        best, total, least, idle = list(self._sessions), 0, 0, 0
        while moves > 0 and idle < _PATIENCE and (breaches := self._breaches()):
            idle += 1
            for index, place in breaches:
                for _ in range(_MOVES_PER_BREACH):
                    total += (change := self._try_move(index, place))
                    moves -= 1
                    if total < least:
                        best, least, idle = list(self._sessions), total, 0
                    if change < 0:
                        break
        return best

    def _breaches(self) -> list[tuple[int, int]]:
        return [
            (index, place)
            for index, session in enumerate(self._sessions)
            for place in range(1, len(session))
            if self._rules[index].cost(session, place)
            or 0 < self._limit < self._used[session[place - 1].source, session[place].source]
        ]

    def _try_move(self, index: int, place: int) -> int:
        """The change in cost, which is 0 for a move that was not kept."""
        old, rule = self._sessions[index], self._rules[index]
        new, old_joins, new_joins = self._propose(old, max(0, place - self._rng.below(rule.reach)))
        change = _cost_near(new, new_joins, rule) - _cost_near(old, old_joins, rule)
        shift = Counter(_successions(new, new_joins))
        shift.subtract(_successions(old, old_joins))
        change += sum(
            self._overuse(self._used[pair] + n) - self._overuse(self._used[pair]) for pair, n in shift.items()
        )
        if change > 0 and (change > 4 or self._rng.fraction() > 0.03):  # a rare step uphill leaves a trap
            return 0
        self._sessions[index] = new
        self._used.update(shift)
        return change

    def _overuse(self, count: int) -> int:
        return SUCCESSION_WEIGHT * (count - self._limit) ** 2 if 0 < self._limit < count else 0

    def _propose(self, old: Conditions, place: int) -> tuple[Conditions, set[int], set[int]]:
        """A changed session, and the places at which the old and the new one have different neighbours."""
        rng = self._rng
        others = [
            index for index, each in enumerate(old) if each.source == old[place].source and index != place
        ]
        if rng.fraction() < self._keeping:
            others = rng.shuffled(others) or [place]
        else:
            others = [rng.below(len(old)), rng.below(len(old) + 1)]
        if len(others) < 2 or rng.fraction() < 0.6:
            new, other = list(old), others[0]
            new[place], new[other] = old[other], old[place]
            return new, (joins := {place, place + 1, other, other + 1}), joins
        a, b, c = sorted((place, *others[:2]))
        return old[:a] + old[b:c] + old[a:b] + old[c:], {a, b, c}, {a, a + c - b, c}


def _successions(session: Conditions, places: Iterable[int]) -> list[tuple[str, str]]:
    return [
        (session[place - 1].source, session[place].source) for place in places if 0 < place < len(session)
    ]


def _cost_near(session: Conditions, joins: set[int], rule: Neighbours) -> int:
    reach, size = rule.reach, len(session)
    places = {place for join in joins for place in range(join, min(join + reach, size))}
    return sum(rule.cost(session, place) for place in places)
