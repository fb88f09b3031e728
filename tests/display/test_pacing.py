"""The pacers on a modelled screen, judged by when that screen showed each frame."""

from fractions import Fraction
from itertools import product
from math import ceil, floor

import numpy as np
import pytest

from midgrey.display.base import Card
from midgrey.display.pacing import ClockPacer, Turn, judder
from midgrey.display.refreshes import measure_sync
from midgrey.display.synced_pacing import SyncedPacer
from midgrey.video.formats import STANDARDS
from support.modelled_screen import ModelledScreen

NTSC = Fraction(30000, 1001)
RATES = (20, 24, 25, NTSC, 30, 50, 2 * NTSC, 60)
REFRESHES = (50, 60000 / 1001, 60, 120, 144)
DEPTHS = (0, 1, 2)
GRID = [(rate, hz) for rate, hz in product(RATES, REFRESHES) if rate < 1.002 * hz]


def length_error(screen, rate, frames):
    return abs((screen.seen[frames] - screen.seen[0]) * rate / frames - 1)


def holds(screen, frames):
    return np.rint(np.diff([screen.seen[n] for n in range(frames + 1)]) * screen.hz)


def log_errors(screen, outcomes):
    return {n: abs(each.actual - screen.seen[n]) for n, each in enumerate(outcomes) if n in screen.seen}


def faults(outcomes):
    return {n: each.state for n, each in enumerate(outcomes) if each.state != "shown"}


@pytest.mark.parametrize("card", [None, Card(caption="A")], ids=["clip", "grey"])
@pytest.mark.parametrize("depth", DEPTHS)
def test_every_frame_has_its_share_of_refreshes_and_is_logged_at_its_flip(depth, card):
    for seed, (rate, hz) in enumerate(GRID):
        screen, frames, case = ModelledScreen(hz, depth, seed=seed), round(5 * rate), (rate, hz)
        outcomes = screen.play(rate, frames, card=card)
        assert not faults(outcomes), case
        assert length_error(screen, rate, frames) < 0.006, case
        assert max(log_errors(screen, outcomes).values()) < 0.001, case
        share = hz / rate
        whole = abs(round(share) / share - 1) < 0.002
        assert set(holds(screen, frames)) <= ({round(share)} if whole else {floor(share), ceil(share)}), case


@pytest.mark.parametrize(("depth", "hz"), list(product(DEPTHS, (60, 60000 / 1001))))
def test_film_takes_three_refreshes_and_two_in_turn(depth, hz):
    screen = ModelledScreen(hz, depth)
    screen.play(24, 1500)
    each = holds(screen, 1500)
    assert set(each) == {2, 3}
    assert set(each[1:] + each[:-1]) == {5}


@pytest.mark.parametrize("depth", DEPTHS)
def test_a_refresh_that_was_measured_wrongly_is_tracked(depth):
    screen = ModelledScreen(50.03, depth, noise=0.0003)
    sync = screen.measure()
    sync.refreshes.period *= 1.002
    outcomes = screen.play(25, 7500, SyncedPacer(screen.surface, sync))
    assert set(holds(screen, 7500)) == {2}
    assert max(log_errors(screen, outcomes).values()) < 0.002
    assert 1 / sync.refreshes.period == pytest.approx(50.03, abs=0.005)


@pytest.mark.parametrize(("depth", "place"), list(product(DEPTHS, ("draw", "swap", "return"))))
def test_stalls_change_neither_the_length_nor_the_truth_of_the_log(depth, place):
    for seed, (rate, hz) in enumerate(GRID):
        screen, frames, case = ModelledScreen(hz, depth, seed=seed), round(6 * rate), (rate, hz)
        stalled = [round(second * rate) for second in (1, 2, 3, 4)]
        lengths = (0.012, 0.03, 0.07, 0.5)
        screen.stalls = {(place, n): seconds for n, seconds in zip(stalled, lengths, strict=True)}
        outcomes = screen.play(rate, frames)
        assert length_error(screen, rate, frames) < 0.01, case
        dropped = {n for n, state in faults(outcomes).items() if state == "dropped"}
        assert dropped == set(range(frames)) - set(screen.seen), case
        assert stalled[-1] + 2 in dropped, case
        wrong = {n for n, error in log_errors(screen, outcomes).items() if error > 0.005}
        # Nothing tells a stall inside a swap before the driver took the picture from one after.
        assert wrong <= (set() if place == "draw" else set(stalled)), case


@pytest.mark.parametrize("depth", DEPTHS)
def test_a_late_frame_is_made_up_for_where_there_are_refreshes_to_spare(depth):
    screen = ModelledScreen(60, depth)
    screen.stalls = {("draw", 40): 0.1}
    outcomes = screen.play(30, 100)
    assert set(faults(outcomes).values()) == {"late"}
    assert min(faults(outcomes)) == 40
    assert holds(screen, 100).sum() == 200


def test_with_none_to_spare_one_missed_refresh_is_one_late_frame_and_more_cost_frames():
    screen = ModelledScreen(50)
    screen.stalls = {("draw", 40): 0.03, ("draw", 70): 0.05}
    assert faults(screen.play(50, 100)) == {40: "late", 70: "late", 71: "dropped", 72: "dropped"}


def test_a_full_queue_rides_out_a_short_stall():
    screen = ModelledScreen(60, 2)
    screen.stalls = {("draw", 40): 0.04}
    assert not faults(screen.play(60, 100))
    assert set(holds(screen, 100)) == {1}


@pytest.mark.parametrize("hz", [None, 60])
def test_a_clip_that_starts_late_keeps_its_length(hz):
    screen = ModelledScreen(hz, 1)
    screen.stalls = {("draw", 0): 0.12}
    assert faults(screen.play(30, 60)) == {0: "late"}
    assert length_error(screen, 30, 60) < 0.001


@pytest.mark.parametrize(("depth", "hz"), list(product(DEPTHS, (120, 144))))
@pytest.mark.parametrize(("draw", "swap"), [(0.012, 0.001), (0.002, 0.009), (0.006, 0.006)])
def test_a_computer_too_slow_for_every_refresh_keeps_the_speed(depth, hz, draw, swap):
    for rate, slow_at_first in product((24, 30, 50), (False, True)):
        screen = ModelledScreen(hz, depth, *((draw, swap) if slow_at_first else ()))
        pacer = screen.pacer()
        screen.draw_seconds, screen.swap_seconds = draw, swap
        outcomes = screen.play(rate, 8 * rate, pacer)
        assert "dropped" not in faults(outcomes).values()
        assert length_error(screen, rate, 8 * rate) < 0.01
        stated = pacer.uncertainty if isinstance(pacer, SyncedPacer) else 1 / hz
        assert max(log_errors(screen, outcomes).values()) < stated + 0.005


@pytest.mark.parametrize("depth", DEPTHS)
def test_the_speed_is_true_even_where_the_sync_is_misjudged(depth):
    for rate in (24, 30):
        missed = ModelledScreen(60, depth)
        missed.play(rate, 240, ClockPacer(missed.surface))
        assert length_error(missed, rate, 240) < 0.01
        for hz, true_depth in ((None, 0), (50, depth), (75, depth), (60, (depth + 1) % 3)):
            changed = ModelledScreen(60, depth)
            pacer = changed.pacer()
            changed.hz, changed.depth, changed._flips = hz, true_depth, [0] * 9
            changed.play(rate, 240, pacer)
            assert length_error(changed, rate, 240) < 0.01, (rate, hz, true_depth)


@pytest.mark.parametrize("depth", DEPTHS)
def test_a_full_queue_that_was_not_measured_widens_the_uncertainty(depth):
    queued, free = ModelledScreen(28, depth), ModelledScreen(None)
    pacers = [ClockPacer(screen.surface) for screen in (queued, free)]
    outcomes = queued.play(30, 240, pacers[0])
    free.play(30, 240, pacers[1])
    assert max(log_errors(queued, outcomes).values()) <= pacers[0].uncertainty < 0.12
    assert pacers[1].uncertainty == 0


def test_a_screen_slower_than_the_clip_drops_frames_and_keeps_the_speed():
    screen = ModelledScreen(50, 1)
    assert list(faults(screen.play(60, 600)).values()).count("dropped") == pytest.approx(100, abs=5)
    assert length_error(screen, 60, 600) < 0.01


@pytest.mark.parametrize("hz", [None, 60])
def test_a_hidden_window_drops_its_frames_at_the_true_pace(hz):
    screen = ModelledScreen(hz, 1)
    pacer, start = screen.pacer(), screen.time
    for _ in range(300):
        pacer.present(Turn(Fraction(30), screen.draw, hidden=True))
    assert [each.state for each in pacer.outcomes()] == ["dropped"] * 300
    assert screen.time - start == pytest.approx(10, abs=0.05)


@pytest.mark.parametrize(("hz", "depth"), list(product((24, 50, 57.3, 60, 144, 240), (0, 1, 2, 3))))
def test_the_refresh_and_the_queue_are_measured_on_a_noisy_computer(hz, depth):
    for seed in range(20):
        screen = ModelledScreen(hz, depth, draw=0.0005, noise=0.02 / hz, seed=seed)

        def draw(screen=screen):
            screen.time += screen.random.uniform(0, 3 / hz) if screen.random.random() < 0.08 else 0.0005

        sync = measure_sync(screen.surface, draw)
        assert 1 / sync.refreshes.period == pytest.approx(hz, rel=0.002), seed
        assert (sync.depth, sync.depth_is_known) == (depth, True), seed


@pytest.mark.parametrize("swap", [0.0002, 0.004, 1 / 60, 0.1])
def test_a_steady_pace_is_not_taken_for_a_sync(swap):
    assert all(ModelledScreen(None, swap=swap, seed=seed).measure() is None for seed in range(10))


def test_the_clock_does_not_drift_in_an_hour():
    screen = ModelledScreen(None)
    assert not faults(screen.play(NTSC, 107_892))
    assert screen.seen[107_892] - screen.seen[0] == pytest.approx(107_892 * 1001 / 30000, abs=0.002)


def test_with_no_sync_a_short_stall_loses_no_frame_and_a_long_one_says_so():
    short, long = ModelledScreen(None), ModelledScreen(None)
    short.stalls, long.stalls = {("draw", 20): 0.15}, {("draw", 20): 1.0}
    assert set(faults(short.play(25, 100)).values()) == {"late"}
    assert 15 < list(faults(long.play(25, 100)).values()).count("dropped") < 25
    assert max(length_error(each, 25, 100) for each in (short, long)) < 0.001


def test_judder_names_a_mode_that_fits():
    assert "Set the screen to 50 or 100 Hz" in judder(60, STANDARDS["625/50"], by_field=True)
    assert judder(75, STANDARDS["625/50"], by_field=False) is None
    assert judder(60, STANDARDS["525/60"], by_field=True) is None
