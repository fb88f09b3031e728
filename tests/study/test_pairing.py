"""Pairs are connected and balanced, as counted here from the plan's rows."""

from collections import Counter
from itertools import combinations
from math import comb
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from midgrey.errors import MidgreyError
from midgrey.study.folder import parse_settings
from midgrey.study.ordering.planner import draw_plan
from midgrey.study.ordering.rules import measure
from midgrey.study.pairing import balanced_subset


def settings_of(sources, hrcs, design="", preset="pc"):
    text = f"""preset = "{preset}"
        material = {{sources = {list(range(sources))}, hrcs = {list(range(hrcs))}}}
        [design]
        {design}"""
    return parse_settings(text, Path("study.toml"))


@pytest.mark.parametrize("versions", range(2, 14))
def test_a_subset_of_any_size_is_connected_and_balanced_in_each_source_and_over_them(versions):
    for count in range(versions - 1, comb(versions, 2) + 1):
        over_sources = np.zeros(versions)
        for turn in range(5):
            pairs = balanced_subset(versions, count, turn)
            assert len(set(pairs)) == len(pairs) == count
            assert set(pairs) <= set(combinations(range(versions), 2))
            met = np.zeros((versions, versions))
            met[tuple(zip(*pairs, strict=True))] = 1
            assert connected_components(met, directed=False)[0] == 1
            over_sources += (meetings := (met + met.T).sum(axis=0))
            assert np.ptp(meetings) <= 1
            assert np.ptp(over_sources) <= 1


@pytest.mark.parametrize(
    ("sources", "hrcs", "design", "pairs"),
    [
        (3, 3, "", 3),
        (4, 4, "hidden_reference = true", 10),
        (5, 5, "comparisons = 5", 5),
        (6, 6, "comparisons = 9", 9),
        (7, 8, "", 28),
        (9, 7, "comparisons = 6", 6),
    ],
)
def test_each_version_is_first_as_often_as_second_and_the_next_group_sees_the_reverse(
    sources, hrcs, design, pairs
):
    plan = draw_plan(settings_of(sources, hrcs, f"randomizations = 4\n{design}"), 1)
    assert [rule.name for rule in measure(plan) if not rule.met] == []
    orders = [
        [(t.source, *t.stimuli) for t in plan.trials if (t.kind, t.randomization) == ("test", number)]
        for number in (1, 2, 3, 4)
    ]
    assert len(set(map(tuple, orders))) == 4
    assert len({frozenset(map(frozenset, (((s, a), (s, b)) for s, a, b in each))) for each in orders}) == 1
    for one, other in (orders[:2], orders[2:]):
        assert len(set(one)) == sources * pairs
        assert set(other) == {(source, b, a) for source, a, b in one}
        leads = Counter(a for _, a, _ in one)
        leads.subtract(b for _, _, b in one)
        assert max(map(abs, leads.values())) <= 1
        assert abs(sum(1 if a < b else -1 for _, a, b in one)) <= 1


def test_ccr_shows_each_clip_first_to_one_group_and_second_to_the_next():
    plan = draw_plan(settings_of(5, 3, "randomizations = 2", "ccr"), 1)
    assert all(rule.met for rule in measure(plan))
    shown = Counter((t.source, t.stimuli) for t in plan.trials if t.kind == "test")
    assert list(shown.values()) == [1] * 30


def test_a_source_with_nothing_to_compare_is_refused():
    with pytest.raises(MidgreyError, match=r"Source 0 has one version only.*hidden_reference"):
        draw_plan(settings_of(3, 1), 1)


def test_too_many_pairs_are_refused_with_the_way_out():
    with pytest.raises(MidgreyError, match=r"17,700 trials.*design.comparisons"):
        draw_plan(settings_of(10, 60), 1)
