import math
import random
import re
import statistics

import pytest

from midgrey.errors import MidgreyError
from midgrey.study.acuity import DIRECTIONS, Staircase, Viewing

FINE = Viewing(distance_cm=400, pixel_cm=0.025)


def sit(true_acuity, seed, ladder):
    """A simulated observer, who sees half the gaps of that acuity, guesses the rest, and slips once in 50."""
    chance, staircase = random.Random(seed), Staircase(ladder, random.Random(-seed - 1000))
    while not staircase.is_over:
        sees = chance.random() < 0.98 / (1 + (staircase.acuity / true_acuity) ** 10)
        staircase.answer(staircase.direction if sees else chance.choice(DIRECTIONS))
    return staircase


@pytest.mark.parametrize("true_acuity", [0.2, 0.35, 0.5, 0.7, 1.0, 1.4])
def test_simulated_observers_are_found_near_their_acuity_in_few_rings(true_acuity):
    tests = [sit(true_acuity, seed, FINE.ladder(1.0, 500)) for seed in range(1, 501)]
    errors = [math.log10((each.best_passed or 0.05) / true_acuity) for each in tests]
    assert -0.09 < statistics.mean(errors) < 0  # the last size passed lies below the threshold
    assert sum(abs(each) < 0.21 for each in errors) >= 0.95 * len(errors)
    assert statistics.mean(each.answers for each in tests) < 25


@pytest.mark.parametrize(("true_acuity", "least", "most"), [(0.001, 0, 0), (0.63, 0, 0.01), (1.6, 0.98, 1)])
def test_who_passes_a_need_of_one(true_acuity, least, most):
    passes = [(sit(true_acuity, seed, FINE.ladder(1.0, 500)).best_passed or 0) >= 1 for seed in range(1, 501)]
    assert least <= statistics.mean(passes) <= most


def test_a_minute_of_arc_at_six_metres_is_that_of_a_wall_chart():
    assert Viewing(600, 0.1).gap_pixels(1.0) == pytest.approx(1.745, abs=0.001)  # millimetres


def test_the_ladder_holds_the_studys_need_and_no_gap_under_two_pixels():
    ladder = Viewing(200, 0.04).ladder(2 / 3, 500)  # a minute of arc is 1.45 pixels
    assert (ladder[-1], ladder[-2]) == (2 / 3, 0.53)


def test_a_coarse_screen_is_refused_with_the_least_distance_that_serves():
    with pytest.raises(MidgreyError, match="too coarse") as refusal:
        Viewing(90, 0.0277).ladder(1.0, 500)
    serves = int(re.search(r"at (\d+) cm or more", str(refusal.value))[1])
    assert Viewing(serves, 0.0277).ladder(1.0, 500)[-1] == 1.0
    with pytest.raises(MidgreyError, match="too coarse"):
        Viewing(serves - 1, 0.0277).ladder(1.0, 500)
