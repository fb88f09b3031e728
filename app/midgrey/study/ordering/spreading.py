"""Dealing the conditions out to sessions, so that each source, each HRC and SP and PS are spread evenly.

Conditions are the edges of a bipartite graph of sources and HRCs. Two sessions can always be evened out
by pairing up the edges at each vertex and alternating along the chains that result (de Werra's balanced
edge colouring), so doing that to uneven sessions always ends. SP and PS ride on the freedom that is left.
"""

from collections import Counter
from collections.abc import Sequence

from midgrey.study.conditions import Condition, order_imbalance
from midgrey.study.seeded_random import SeededRandom

_PATIENCE = 60
Conditions = list[Condition]


def spread(conditions: Sequence[Condition], count: int, rng: SeededRandom) -> list[Conditions]:
    dealt = rng.shuffled(conditions)
    sessions = [dealt[index::count] for index in range(count)]
    tallies = [_tally(session) for session in sessions]
    vertices, idle = list(_tally(dealt)), 0
    while count > 1 and idle < _PATIENCE + 10 * count and (pair := _uneven(sessions, tallies, vertices, rng)):
        before = [sessions[index] for index in pair]
        after = _split(before[0] + before[1], rng)
        idle = 0 if _cost(after) < _cost(before) else idle + 1
        if _cost(after) <= _cost(before):
            for index, session in zip(pair, after, strict=True):
                sessions[index], tallies[index] = session, _tally(session)
    return sessions


def _tally(session: Conditions) -> Counter[tuple[int, str]]:
    return Counter(vertex for each in session for vertex in enumerate((each.source, each.hrc)))


def _cost(sessions: Sequence[Conditions]) -> tuple[int, int]:
    """A sum of squares is least where its terms are even."""
    return (
        sum(count**2 for session in sessions for count in _tally(session).values()),
        sum(2 * len(session) ** 2 + order_imbalance(session) ** 2 for session in sessions),
    )


def _uneven(
    sessions: list[Conditions],
    tallies: list[Counter[tuple[int, str]]],
    vertices: list[tuple[int, str]],
    rng: SeededRandom,
) -> tuple[int, int] | None:
    indices = rng.shuffled(range(len(sessions)))
    for vertex in [*rng.shuffled(vertices), None]:
        counts = [tallies[index][vertex] if vertex else len(sessions[index]) for index in indices]
        if max(counts) - min(counts) > 1:
            return indices[counts.index(max(counts))], indices[counts.index(min(counts))]
    for index in indices:
        if abs(order_imbalance(sessions[index])) > 1:
            return index, rng.choice([other for other in indices if other != index])
    return None


def _split(conditions: Conditions, rng: SeededRandom) -> tuple[Conditions, Conditions]:
    partners: dict[Condition, list[Condition]] = {each: [] for each in rng.shuffled(conditions)}
    for side in (0, 1):
        single: dict[str, Condition] = {}
        for each in rng.shuffled(conditions):
            name = (each.source, each.hrc)[side]
            if other := single.pop(name, None):
                partners[each].append(other)
                partners[other].append(each)
            else:
                single[name] = each
    first: Conditions = []
    second: Conditions = []
    surplus = imbalance = 0
    while partners:
        ours, theirs = _take_chain(partners)
        more, more_imbalance = len(ours) - len(theirs), order_imbalance(ours) - order_imbalance(theirs)
        if 2 * surplus * more + imbalance * more_imbalance > 0:
            ours, theirs, more, more_imbalance = theirs, ours, -more, -more_imbalance
        first += ours
        second += theirs
        surplus, imbalance = surplus + more, imbalance + more_imbalance
    return first, second


def _take_chain(partners: dict[Condition, list[Condition]]) -> tuple[Conditions, Conditions]:
    """Remove one chain, and return its alternate links."""
    halves: tuple[Conditions, Conditions] = ([], [])
    waiting = [(next(iter(partners)), 0)]
    while waiting:
        each, half = waiting.pop()
        if each in partners:
            halves[half].append(each)
            waiting += [(other, 1 - half) for other in partners.pop(each)]
    return halves
