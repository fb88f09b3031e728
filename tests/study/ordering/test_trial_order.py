"""The rules are checked here from the plan's rows alone, with none of the planner's own measuring."""

import hashlib
import re
from collections import Counter
from itertools import groupby, pairwise
from pathlib import Path

import pytest
import tomlkit
from hypothesis import given, settings
from hypothesis import strategies as st

from midgrey.errors import MidgreyError
from midgrey.study.conditions import matrix_pairs, periodic_pairs
from midgrey.study.folder import load_study, parse_settings
from midgrey.study.ordering.planner import draw_plan
from midgrey.study.ordering.rules import measure

EXAMPLES = Path(__file__).parents[3] / "sessions"
# Between two of one source, one HRC in a row, SP or PS in a row, successions, stabilization trials
RULES = {
    "vqeg-phase1": (1, 1, 3, 1, [5, 5, 5]),
    "vqeg-draft": (2, 2, 2, 1, [5, 3, 3]),
    "rrnr-tv": (2, 2, None, None, [3, 3, 3, 3]),
    "ntia-hdtv": (1, 1, None, None, [0]),
}
SEEDS = st.integers(0, 2**32)


def design(preset, sources, hrcs, lab=1, pairs=None, **changes):
    material = {
        "sources": list(range(1, sources + 1)),
        "hrcs": list(range(1, hrcs + 1)),
        "training": [98, 99],
    }
    document = {
        "preset": preset,
        "lab": lab,
        "material": material | ({"pairs": pairs} if pairs else {}),
        "design": changes,
    }
    return parse_settings(tomlkit.dumps(document), Path("study.toml"))


def sessions_of(plan, randomization):
    trials = [t for t in plan.trials if t.randomization == randomization and t.session]
    return [list(session) for _, session in groupby(trials, lambda t: t.session)]


def longest_run(values):
    return max(len(list(run)) for _, run in groupby(values))


def imbalance(trials):
    return abs(sum(t.order == "SP" for t in trials) - sum(t.order == "PS" for t in trials))


def figures(plan, randomization):
    """Least gap, longest runs, most successions, worst spreads and worst tilts."""
    sessions = sessions_of(plan, randomization)
    tests = [[t for t in session if t.kind == "test"] for session in sessions]
    gaps = [
        later.number - earlier.number - 1
        for session in (sessions if plan.settings.method == "dscqs" else tests)
        for earlier in session
        for later in session
        if earlier.source == later.source and earlier.number < later.number
    ]
    follows = Counter(
        (a.source, b.source) for each in tests for a, b in pairwise(each) if a.source != b.source
    )
    everything = [t for each in tests for t in each]

    def spread(key):
        counts = [[sum(key(t) == name for t in each) for each in tests] for name in set(map(key, everything))]
        return max(max(each) - min(each) for each in counts)

    return [
        min(gaps, default=None),
        max(longest_run(t.hrc for t in each) for each in sessions),
        max(longest_run(t.order for t in each) for each in sessions),
        max(follows.values(), default=0),
        spread(lambda t: t.source),
        spread(lambda t: t.hrc),
        max(map(imbalance, sessions + tests)),
        max(imbalance([t for t in everything if t.hrc == hrc]) for hrc in {t.hrc for t in everything}),
    ]


@settings(max_examples=12)
@given(SEEDS)
@pytest.mark.parametrize("preset", RULES)
def test_each_example_study_meets_every_rule(preset, seed):
    study = load_study(EXAMPLES / preset).settings
    plan, (gap, hrc_run, order_run, successions, opening) = draw_plan(study, seed), RULES[preset]
    hrcs = list(study.material.hrcs)
    for randomization in range(1, study.design.randomizations + 1):
        least_gap, most_hrc, most_order, most_follows, *spreads_and_tilts = figures(plan, randomization)
        assert least_gap >= gap
        assert most_hrc <= hrc_run
        assert order_run is None or (most_order <= order_run and most_follows <= successions)
        assert max(spreads_and_tilts) <= 1
        sessions = sessions_of(plan, randomization)
        tested = Counter((t.source, t.hrc) for each in sessions for t in each if t.kind == "test")
        assert set(tested.values()) == {1}
        assert len(tested) == {"vqeg-phase1": 90, "vqeg-draft": 72}.get(preset, 60)
        for session, count in zip(sessions, opening, strict=True):
            assert [t.kind == "stabilization" for t in session] == [n < count for n in range(len(session))]
            opened, tests = session[:count], {(t.source, t.hrc, t.order) for t in session if t.kind == "test"}
            if order_run:
                assert {(t.source, t.hrc, t.order) for t in opened} <= tests
                ranked = sorted({hrc for _, hrc, _ in tests}, key=hrcs.index)
                assert {ranked[0], ranked[-1]} <= {t.hrc for t in opened}
            elif count:
                assert {t.source for t in opened} <= set(study.material.training)
                assert {t.hrc for t in opened} == {hrcs[0], hrcs[4], hrcs[-1]}


@settings(max_examples=25)
@given(
    st.sampled_from(["vqeg-phase1", "vqeg-draft"]),
    st.sets(st.tuples(st.integers(1, 6), st.integers(1, 5)), min_size=3),
    st.integers(1, 3),
    SEEDS,
)
def test_any_matrix_gets_a_whole_plan_and_true_figures(preset, pairs, sessions, seed):
    plan = draw_plan(design(preset, 6, 5, pairs=sorted(pairs), sessions=sessions), seed)
    assert sorted((int(t.source), int(t.hrc)) for t in plan.trials if t.kind == "test") == sorted(pairs)
    found = figures(plan, 1)
    assert [rule.achieved for rule in measure(plan)] == found
    assert max(found[4], found[5], found[7]) <= 1  # these three can always be met


def test_a_trial_is_ps_where_the_ranks_add_up_even():
    study = load_study(EXAMPLES / "vqeg-phase1").settings
    for trial in (t for t in draw_plan(study, 1).trials if t.session):
        ranks = study.material.sources.index(trial.source) + 1 + study.material.hrcs.index(trial.hrc) + 1
        assert trial.order == ("SP" if ranks % 2 else "PS")


def test_training_spans_the_hrcs_on_training_sources():
    training = draw_plan(design("vqeg-phase1", 6, 7), 1).session(1, 0)
    assert sorted(t.hrc for t in training) == ["1", "3", "5", "7"]
    assert Counter(t.source for t in training) == {"98": 2, "99": 2}


def test_the_draft_shares_its_matrix_as_matrix_2_does():
    rows = ["C123C123C123", "3C123C123C12", "23C123C123C1", "123C123C123C"] * 3
    for lab in (1, 2, 3):
        expected = [
            (str(r), str(c))
            for r, row in enumerate(rows, 1)
            for c, who in enumerate(row, 1)
            if who in f"C{lab}"
        ]
        assert matrix_pairs(design("vqeg-draft", 12, 12, lab=lab)) == expected
    assert len(matrix_pairs(design("vqeg-draft", 12, 12, split_share=0))) == 144


def test_a_repeat_follows_its_original():
    trials = draw_plan(design("vqeg-draft", 12, 12), 5).trials
    repeats = [(index, t) for index, t in enumerate(trials) if t.kind == "repeat"]
    assert len({(t.source, t.hrc) for _, t in repeats}) == 4
    for index, repeat in repeats:
        assert any((t.kind, t.source, t.hrc) == ("test", repeat.source, repeat.hrc) for t in trials[:index])


def test_periodic_sampling_gives_ntias_counts():
    pairs = periodic_pairs([f"s{n}" for n in range(12)], [f"h{n}" for n in range(16)], 4)
    assert len(set(pairs)) == 48
    assert set(Counter(s for s, _ in pairs).values()) == {4}
    assert set(Counter(h for _, h in pairs).values()) == {3}


def test_a_rule_that_cannot_hold_is_eased_least_and_named():
    plan = draw_plan(design("vqeg-draft", 2, 4, sessions=1, stabilization=0, repeats=0), 1)
    gap = measure(plan)[0]
    assert (gap.limit, gap.achieved) == (2, 1)
    assert "relaxed by 1" in gap.complaint


def test_too_few_trials_and_too_many_are_refused():
    with pytest.raises(MidgreyError, match="2 test trials cannot fill 3 sessions"):
        draw_plan(design("vqeg-phase1", 2, 1), 1)
    with pytest.raises(MidgreyError, match="limit of 5,000"):
        draw_plan(design("vqeg-phase1", 90, 90), 1)


def test_a_seed_gives_the_plan_that_it_always_gave():
    """Labs share an order by its seed, so a change to the planner that moves this must be meant."""
    study = load_study(EXAMPLES / "vqeg-phase1").settings
    digests = [
        hashlib.sha256(
            re.sub(r", stimuli=\(.*?\)", "", repr(draw_plan(study, seed).trials)).encode()
        ).hexdigest()[:12]
        for seed in (7, 8)
    ]
    assert digests[0] == "71c813e16888" != digests[1]
