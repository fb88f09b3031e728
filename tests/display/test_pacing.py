from fractions import Fraction
from math import floor

import numpy as np
import pytest

from midgrey.display.pacing import Pacer, judder, synced_refresh
from midgrey.video.formats import STANDARDS


def play(rate, frames, believed=None, true=None, stalls=None, swap_stalls=None):
    """A modelled screen: with a `true` refresh, a swap takes effect at the next one."""
    pacer, now, outcomes = Pacer(believed), 10.0, []
    for number in range(frames):
        now += 0.002 + (stalls or {}).get(number, 0)
        turn = pacer.turn(Fraction(rate), now)
        if not turn.drop:
            now = max(now, turn.swap_at) + (swap_stalls or {}).get(number, 0)
            now = (floor(now * true) + 1) / true if true else now
            pacer.swapped(now)
        outcomes.append(turn.outcome(now))
    return outcomes


def test_the_clock_does_not_drift_in_an_hour():
    outcomes = play(Fraction(30000, 1001), 107_893)
    assert outcomes[-1].actual - outcomes[0].actual == pytest.approx(107_892 * 1001 / 30000, abs=1e-6)
    assert {each.state for each in outcomes} == {"shown"}


@pytest.mark.parametrize(
    ("rate", "refresh", "held"), [(25, 50.03, 2), (Fraction(30000, 1001), 60, 2), (50, 49.98, 1)]
)
def test_under_sync_every_frame_is_held_for_the_same_number_of_refreshes(rate, refresh, held):
    outcomes = play(rate, 20_000, round(refresh), refresh)[1:]
    assert set(np.rint(np.diff([each.actual for each in outcomes]) * refresh)) == {held}
    assert {each.state for each in outcomes} == {"shown"}


def test_a_missed_refresh_is_one_late_frame():
    assert [n for n, each in enumerate(play(50, 100, 50, 50, {40: 0.03})) if n and each.state != "shown"] == [
        40
    ]


def test_an_unrelated_refresh_keeps_the_rate():
    outcomes = play(25, 5000, 60, 60)
    assert max(abs(each.actual - each.due) for each in outcomes) <= 1 / 120 + 1e-9


def test_a_short_stall_loses_no_frame_and_a_long_one_says_so():
    short, long = (play(25, 100, stalls={20: seconds}) for seconds in (0.15, 1.0))
    assert {each.state for each in short} == {"shown", "late"}
    assert 15 < sum(each.state == "dropped" for each in long) < 25
    assert short[-1].actual == long[-1].actual == pytest.approx(short[0].actual + 99 / 25)


def test_sync_is_believed_only_when_measured():
    rng = np.random.default_rng(0)
    steady = np.arange(40) / 59.94 + rng.normal(0, 2e-4, 40)
    assert synced_refresh(steady, [59.94]) == 59.94
    assert synced_refresh(steady, [50.0, 59.94]) == 59.94  # paced by another screen
    assert synced_refresh(np.arange(40) / 240, [60.0]) is None
    assert synced_refresh(np.cumsum(rng.uniform(0.008, 0.025, 40)), [60.0]) is None


def test_judder_names_a_mode_that_fits():
    assert "Set the screen to 50 or 100 Hz" in judder(60, STANDARDS["625/50"], by_field=True)
    assert judder(75, STANDARDS["625/50"], by_field=False) is None
    assert judder(60, STANDARDS["525/60"], by_field=True) is None


def test_under_sync_a_frozen_picture_costs_a_frame_so_that_it_is_flagged():
    outcomes = play(25, 100, 50, 50, {40: 2.0})
    assert [(n, each.state) for n, each in enumerate(outcomes) if n and each.state != "shown"] == [
        (40, "dropped")
    ]


def test_under_sync_a_swap_that_freezes_is_flagged_too():
    outcomes = play(25, 100, 50, 50, swap_stalls={40: 2.0, 70: 0.1})
    faults = {n: each.state for n, each in enumerate(outcomes) if n and each.state != "shown"}
    assert faults == {40: "late", 41: "dropped", 70: "late"}
