import random
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from midgrey.devices.calibration import Calibration
from midgrey.devices.channel import Channel
from midgrey.devices.jitter import Track


def play(values, rate=200, streams=True, ends=(0, 1000)):
    channel, readings = Channel(1, "A", Calibration(*ends), 2.0, streams), []
    for index, raw in enumerate(values):
        channel.feed(index / rate, raw)
        readings += channel.take(index / rate)
    return readings + channel.take(len(values) / rate + 1)


def test_a_still_slider_says_once_where_it_stands():
    [only] = play([250] * 1000)
    assert (only.time, only.position, only.moved) == (0, 25, False)


def test_an_upside_down_slider_is_turned_over_and_clamped():
    assert [play([raw], ends=(900, 100))[0].position for raw in (900, 700, 100, 0, 1023)] == [
        0,
        25,
        100,
        100,
        0,
    ]


@pytest.mark.parametrize("seed", range(10))
def test_noise_after_a_movement_is_no_movement_and_makes_few_readings(seed):
    chance = random.Random(seed)
    stop = chance.randrange(500, 540)
    path = [200] * 400 + list(range(200, stop, 3)) + [stop] * 6000
    readings = play([raw + chance.randint(-10, 10) for raw in path])
    moves = [each.time for each in readings if each.moved]
    assert 2 <= min(moves) < max(moves) < 2 + (stop - 200) / 600 + 0.5
    assert sum(each.time > 5 for each in readings) <= 11 * (len(path) / 200 - 5)


@pytest.mark.parametrize("points_a_second", [0.5, 3, 100])
def test_a_slow_hand_counts_as_a_movement(points_a_second):
    path = [500] * 400 + [500 + min(30, step * points_a_second / 20) for step in range(2000)]
    readings = play(path)
    assert any(each.moved for each in readings)
    assert readings[-1].position == 53


def test_a_jump_keeps_the_time_of_its_first_line():
    assert [(r.time, r.position, r.moved) for r in play([100] * 5 + [800] * 5, rate=10)] == [
        (0, 10, False),
        (0.5, 80, True),
    ]


@pytest.mark.parametrize("stray", [51, 51512])
def test_a_lone_stray_value_leaves_no_trace(stray):
    assert [each.position for each in play([512] * 5 + [stray] + [512] * 5, rate=50)] == [51.2]


def test_a_wild_value_does_not_hide_the_movement_after_it():
    assert [(r.position, r.moved) for r in play([500, 500, 51512, 800, 800], rate=5)] == [
        (50, False),
        (80, True),
    ]


def test_a_reading_far_beyond_the_scale_is_missing_rather_than_excellent():
    assert [each.position for each in play([500] * 5 + [4095] * 5)] == [50, None]


def test_coming_back_in_another_place_is_no_movement():
    track = Track(1, "A", 2.0)
    for time, position in enumerate([20, None, 70]):
        track.feed(time, position)
    assert [(each.position, each.moved) for each in track.take(9)] == [
        (20, False),
        (None, False),
        (70, False),
    ]


@given(st.lists(st.tuples(st.floats(0.0001, 0.02), st.none() | st.integers(0, 100)), min_size=1))
def test_readings_are_5_ms_apart_and_end_on_the_final_position(steps):
    track, time, readings = Track(1, "A", 2.0), 0.0, []
    for gap, position in [(0, 50), *steps]:
        track.feed(time := time + gap, position)
        readings += track.take(time)
    readings += track.take(time + 1)
    assert readings[-1].position == steps[-1][1]
    assert all(later.time - earlier.time >= 0.005 - 1e-9 for earlier, later in pairwise(readings))


def test_thinning_never_swallows_the_verdict_that_a_hand_moved():
    track = Track(1, "A", 2.0)
    for time, position in [(0, 50), (0.001, 60), (0.002, 60.5)]:
        track.feed(time, position)
    assert [(each.position, each.moved) for each in track.take(1)] == [(50, False), (60.5, True)]
