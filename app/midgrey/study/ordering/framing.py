"""The trials around a session's tests: stabilization before them, and repeats after."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from midgrey.study.conditions import Condition, hrc_ranks, order_imbalance, spanning
from midgrey.study.methods import Method
from midgrey.study.ordering.neighbours import Neighbours
from midgrey.study.seeded_random import SeededRandom
from midgrey.study.settings import Settings

_TRIES = 60
Conditions = list[Condition]


def stabilization(
    tests: Conditions, repeats: Conditions, count: int, method: Method, rng: SeededRandom
) -> Conditions:
    """Trials that span the range of quality and lead into the session within its rules."""
    settings = method.settings
    rules = _rules(tests, settings)
    if method.stabilizes_on_training:
        pools = wider = [[each] for each in method.training_conditions(count)]
        rules = replace(rules, source_gap=0)
    else:
        hrcs = sorted({each.hrc for each in tests}, key=hrc_ranks(settings).__getitem__)
        pools = [[each for each in tests if each.hrc == hrc] for hrc in spanning(hrcs, count)]
        wider = [pool if index in (0, count - 1) else tests for index, pool in enumerate(pools)]
    # The rules read the same backwards, so an opening is a close of the reversed session.
    return _extension((tests + repeats)[::-1], pools, wider, rules, rng)[::-1]


def repeats(
    tests: Conditions, seen: Conditions, count: int, settings: Settings, rng: SeededRandom
) -> Conditions:
    """Trials out of those `seen` that close the session within its rules."""
    pools = [seen] * min(count, len(seen))
    return _extension(tests, pools, pools, _rules(tests, settings), rng)


def _rules(tests: Conditions, settings: Settings) -> Neighbours:
    design = settings.design
    return Neighbours(design.source_gap, design.hrc_run, design.order_run if tests[0].order else 0)


def _extension(
    session: Conditions,
    pools: Sequence[Conditions],
    wider: Sequence[Conditions],
    rules: Neighbours,
    rng: SeededRandom,
) -> Conditions:
    """One trial from each pool, in the cheapest order found. Later tries draw on the wider pools."""
    tail, imbalance_before = session[-rules.reach :], order_imbalance(session)
    best: tuple[int, Conditions] | None = None
    for attempt in range(_TRIES):
        trials, cost, imbalance = list(tail), 0, imbalance_before
        taken: Counter[Condition] = Counter()
        turns = rng.shuffled(pools if attempt < _TRIES // 3 else wider)
        for turn, pool in enumerate(turns):
            options = rng.shuffled(pool)[:12]
            # Worst is a broken rule; then an imbalance that the remaining turns cannot undo; then a repeat.
            costs = [
                10 * rules.cost([*trials, each], len(trials))
                + 5 * max(0, abs(imbalance + order_imbalance([each])) - (len(turns) - turn))
                + taken[each]
                for each in options
            ]
            trials.append(options[costs.index(min(costs))])
            cost, imbalance = cost + min(costs), imbalance + order_imbalance(trials[-1:])
            taken[trials[-1]] += 1
        if best is None or cost < best[0]:
            best = cost, trials[len(tail) :]
        if cost == 0:
            break
    return best[1] if best else []
