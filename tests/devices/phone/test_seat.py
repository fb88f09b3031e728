"""A phone's messages, through the device and the collector into the record, on a controlled clock."""

import random
import sqlite3
import threading
from contextlib import closing, contextmanager

import pytest

from midgrey.devices.phone.messages import Confirmation, Hello, Move, Report
from midgrey.devices.phone.phone_clock import PhoneClock
from midgrey.devices.phone.seat import PhoneSeat, Visitor
from midgrey.devices.phone.sliders import PhoneSliders
from midgrey.display.nowhere import NoDisplay
from midgrey.presenter import live
from midgrey.presenter.present import present
from midgrey.presenter.record_writer import RecordWriter
from midgrey.presenter.rig import Rig
from midgrey.presenter.watch import StatePublisher
from midgrey.record.file import RECORD_FILE
from midgrey.room.settings import save_room
from midgrey.study.logs import SliderLog
from midgrey.tasks.results.export import export_study
from midgrey.tasks.room.phones import use_phones
from midgrey.tasks.run.preparing import Request, prepare_sitting
from support.studies import make_study, read_csv

CLOCK, AHEAD = "c" * 16, 5000.0


class Hand:
    """A phone whose clock is `AHEAD`, and whose messages take no time unless it is cut off."""

    def __init__(self, seat):
        self.seat, self.is_cut, self._moves, self._votes, self._count = seat, False, [], [], 0
        seat.arrive(Visitor(Hello(type="hello", phone="a" * 16)), 0.0)
        self.page = seat.page
        self.move(0.0, None)

    def move(self, time, position, letter="A"):
        self._count += 1
        where = {"showing": self.page.get("showing"), "letter": letter, "position": position, "moved": True}
        self._moves.append(Move(clock=CLOCK, number=self._count, at=time + AHEAD, **where))

    def confirm(self, time, marks):
        self._votes.append(
            Confirmation(showing=self.page["showing"], clock=CLOCK, at=time + AHEAD, marks=marks)
        )

    def report(self, time):
        if not self.is_cut:
            moves, self._moves = tuple(self._moves[:60]), self._moves[60:]
            timing = {"clock": CLOCK, "sent": time + AHEAD, "echo": (time, time + AHEAD)}
            votes = () if self._moves else tuple(self._votes)
            self.seat.hear(
                Report(type="report", last_number=self._count, moves=moves, votes=votes, **timing), time
            )
            answers = self.seat.news()["answers"]
            self._votes = [vote for vote in self._votes if vote.showing not in answers]
            self.page = self.seat.page


def sit(study, act, paper=()):
    """Play a session in which `act(hand, time, trial)` is seat 1's viewer, and return the exported votes."""
    use_phones(save_room({"paper": list(paper)}), "127.0.0.1:8750", [1])
    sitting = prepare_sitting(study, Request(1, pages=False))
    phones = PhoneSliders(sitting.room.sliders[0], "en", study.method, sitting.seats)
    hand, rig = Hand(phones.seats[1]), Rig(NoDisplay(), [phones])

    def pump():
        act(hand, rig.display.now(), len(hand.seat.ballots.by_showing))
        hand.report(rig.display.now())

    rig.pump = pump
    with StatePublisher(study.folder, live.State("preparing", 1, 1), print) as publisher:
        present(sitting, rig, publisher)
    export_study(study)
    return [row for row in read_csv(study.folder / "export" / "votes.csv") if row["seat"] == "1"]


@contextmanager
def record_of(study):
    with closing(sqlite3.connect(study.folder / RECORD_FILE)) as record:
        yield record


@pytest.mark.parametrize(
    ("preset", "kind", "choices", "scores"),
    [
        ("acr", "Excellent", 5, {5}),
        ("dcr", "Imperceptible", 5, {5}),
        ("ccr", "Much better", 7, {3, -3}),
        ("pc", None, 2, {0, 1}),
    ],
)
def test_each_method_draws_its_own_scale_and_a_lone_viewer_sets_the_pace(
    tmp_path, preset, kind, choices, scores
):
    study, opened = make_study(tmp_path, preset, sources=2, hrcs=2, frames=2), {}

    def act(hand, time, trial):
        if hand.page["kind"] == "scales" and time > opened.setdefault(hand.page["showing"], time) + 2:
            best = hand.page["categories"][0]
            assert len(hand.page["categories"]) == choices and kind in (None, best["label"])
            hand.confirm(time, {"A": best["position"]})
            opened[hand.page["showing"]] = float("inf")

    votes = sit(study, act)
    assert len(votes) == len(opened) and {float(row["score"]) for row in votes} == scores


def test_votes_kept_through_a_dropout_go_to_their_own_trials_beside_a_paper_seat(tmp_path):
    study, done = make_study(tmp_path, "dscqs", sources=3, hrcs=1, seats=2, timing={"vote": 3}), {}

    def act(hand, time, trial):
        showing = hand.page.get("showing")
        if showing and showing not in done:
            done[showing], hand.is_cut = time, trial != 2
            for letter in "AB":
                hand.move(time, 10.0 * trial, letter)
            if trial == 3:  # the last, whose vote the session's end must wait for
                hand.confirm(time, {"A": 30.0, "B": 30.0})
        elif showing and hand.is_cut and time > done[showing] + 4.5:
            hand.move(time, 99.0)  # on a page that is out of date
            hand.is_cut = False

    votes = sit(study, act, paper=[2])
    assert [(row["trial"], float(row["score"])) for row in votes] == [(t, 10 * int(t)) for t in "112233"]
    with record_of(study) as record:
        logged = record.execute("SELECT detail FROM events WHERE kind = 'mark refused'").fetchall()
    assert logged == [(f"seat 1, trial {n}: it was made after the voting had closed",) for n in (1, 3)]


@pytest.mark.parametrize("preset", ["sscqe", "sdsce"])
def test_a_dropout_over_several_clips_is_filled_in(tmp_path, preset):
    study = make_study(tmp_path, preset, sources=3, hrcs=2, frames=50)
    times = []

    def act(hand, time, trial):
        if hand.seat.is_under_way:
            times.append(time)
            hand.is_cut = 1 < time - times[0] < 8
            hand.move(time, min(100.0, 4 * (time - times[0])))

    votes = sit(study, act)
    assert len(votes) >= 24
    assert [float(row["score"]) for row in votes] == pytest.approx(
        [2 * n for n in range(1, len(votes) + 1)], abs=0.4
    )


def test_a_phone_that_never_returns_leaves_no_position_standing():
    seat = PhoneSeat(1, {}, is_continuous=True)
    hand = Hand(seat)
    hand.move(1.0, 40.0)
    hand.report(2.0)
    assert seat.track.complete_until(2.5) < 2 and seat.track.complete_until(4.0) == 4
    assert [SliderLog(seat.readings).position(1, "A", time) for time in (0.5, 1.5, 2.1)] == [None, 40, None]


def test_moves_that_were_lost_leave_a_gap():
    seat = PhoneSeat(1, {}, is_continuous=True)
    hand = Hand(seat)
    hand.move(1.0, 40.0)
    hand.report(2.0)
    hand.move(2.2, 50.0)
    hand._moves.clear()
    hand.move(2.6, 60.0)
    hand.report(3.0)
    assert [SliderLog(seat.readings).position(1, "A", time) for time in (1.5, 2.4, 2.7)] == [40, None, 60]


def test_a_receipt_waits_for_the_disk(tmp_path):
    study, told, seen = make_study(tmp_path, sources=2, hrcs=1), threading.Event(), []

    def look():
        with record_of(study) as record:
            seen.extend(record.execute("SELECT kind FROM events WHERE kind = 'x'"))
        told.set()

    with RecordWriter(tmp_path) as writer:
        writer.write(
            lambda record: record.execute("INSERT INTO events VALUES (NULL, '', NULL, 'x', '')"), look
        )
    assert told.is_set() and seen == [("x",)]


@pytest.mark.parametrize("drift", [-8e-5, 8e-5])
def test_the_offset_is_within_50_ms_through_delays_of_20_to_300(drift):
    errors = []
    for seed in range(100):
        dice, clock, down, up = random.Random(seed), PhoneClock(), 0.0, 0.0
        for beat in range(2400 if seed < 3 else 100):
            time = beat / 8
            down = max(down, time + dice.uniform(0.02, 0.3))  # TCP keeps the order
            sent = down + dice.uniform(0, 0.125)
            up = max(up, sent + dice.uniform(0.02, 0.3))
            clock.observe(AHEAD + sent * (1 + drift), up, (time, AHEAD + down * (1 + drift)))
            if clock.is_settled:
                errors.append(abs(clock.presenter_time(AHEAD + sent * (1 + drift)) - sent))
    assert len(errors) > 10_000 and max(errors) < 0.05


def test_a_clock_that_jumps_is_measured_afresh():
    clock = PhoneClock()
    clock.observe(100.0, 1.01, (0.99, 100.0))
    clock.observe(101.0, 32.01, (31.99, 101.0))
    assert clock.presenter_time(101.0) == pytest.approx(32.0)
