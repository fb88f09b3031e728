"""Six browsers sit real sessions through an unkind network, and the export equals what their fingers did."""

import json
import random
import re
import sqlite3
import subprocess
from contextlib import closing, contextmanager

import pytest

from midgrey.clock import now
from midgrey.devices.phone.links import decide
from midgrey.presenter import live
from midgrey.record.file import RECORD_FILE
from support.browsers import Phone, chromium, phones_at
from support.commands import MIDGREY, midgrey
from support.studies import make_study, read_csv
from support.waiting import until
from support.wifi import free_port

pytestmark = pytest.mark.realtime
SEATS = range(1, 7)
GRADES = {5: "Excellent", 4: "Good", 3: "Fair", 2: "Poor", 1: "Bad"}


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


class Lab:
    """A study with six phone seats, and its operator."""

    def __init__(self, folder, screen, preset, **settings):
        self.folder, self._screen = folder, screen
        make_study(folder, preset, seats=6, rate="5", **settings)
        midgrey("sliders", "phones", "--seats", "1-6", "--address", f"127.0.0.1:{free_port()}")
        self.links = json.loads(midgrey("sliders", "links", "--json").stdout)

    @contextmanager
    def presenter(self):
        live.forget(self.folder)
        command = [*MIDGREY, "run", self.folder, "--group", "1", "--accept-warnings"]
        with subprocess.Popen(command, env=self._screen.env, stdin=subprocess.DEVNULL) as process:
            try:
                self.wait(lambda state: state.stage == "waiting")
                yield process
            finally:
                process.kill()

    def wait(self, condition):
        return until(lambda: (state := live.read_state(self.folder)) and condition(state) and state)

    def begin(self):
        """Turn the opening pages, once every phone is there."""
        state = self.wait(lambda state: [seat.phone for seat in state.seats] == ["connected"] * 6)
        while state.stage == "waiting":
            live.send(self.folder, "begin")
            state = self.wait(lambda new, old=state: (new.stage, new.message) != (old.stage, old.message))

    def finish(self, process):
        self.wait(lambda state: "over" in state.message)
        live.send(self.folder, "begin")
        assert process.wait(30) == 0
        midgrey("export", self.folder)
        kept = b"".join(path.read_bytes() for path in self.folder.rglob("*") if path.is_file())
        assert not any(link.split("/")[3].encode() in kept for link in self.links.values())
        return read_csv(self.folder / "export" / "votes.csv")

    def rows(self, query):
        with closing(sqlite3.connect(self.folder / RECORD_FILE)) as record:
            return record.execute(query).fetchall()


def test_dscqs_through_cuts_a_reload_and_a_second_phone(browser, screen, tmp_path):
    timing = {
        "gap": 0.2,
        "vote": 30,
        "until_confirmed": True,
    }  # only trial 1 runs out, and a busy host needs it
    lab, fingers, dice = (
        Lab(tmp_path, screen, "dscqs", sources=3, hrcs=1, frames=2, timing=timing),
        {},
        random.Random(1),
    )

    def mark(seat, trial):
        phones[seat].sees_scales(f"Round {trial}")
        a, b = fingers[seat, trial] = dice.randrange(101), dice.randrange(101)
        phones[seat].touch("A", a)
        phones[seat].drag("B", 0 if b > 50 else 100, b)

    def vote(trial, *seats):
        for seat in seats:
            mark(seat, trial)
            phones[seat].press("Confirm")

    with lab.presenter() as presenter, phones_at(browser, lab.links) as phones:
        lab.begin()
        phones[1].sees_scales("Round 1")
        phones[1].wifi.cut()  # its vote comes during the next trial
        vote(1, 1)
        mark(2, 1)  # and never confirms
        phones[2].page.wait_for_timeout(500)
        phones[3].sees_scales("Round 1")
        phones[3].wifi.cut("down")  # its vote is stored, but it is not told, and sends it again
        vote(1, 3, 4, 5, 6)
        phones[4].sees("Your answer is saved.")
        phones[3].sees("No connection")
        assert "saved" not in phones[1].page.inner_text("body") + phones[3].page.inner_text("body")
        phones[3].wifi.mend()
        phones[3].sees("Your answer is saved.")
        lab.wait(lambda state: state.trial == 2 and state.is_voting and state.seats[0].phone == "lost")
        phones[1].wifi.mend()
        mark(2, 2)
        phones[2].page.reload()
        phones[2].sees_scales("Round 2")
        phones[2].press("Confirm")
        vote(2, 1, 3, 4, 5, 6)

        vote(3, 1, 2, 3, 4, 5)
        with closing(Phone(browser, lab.links["6"], delay=(0, 0))) as spare:
            spare.sees("Another phone has this seat")
            lab.wait(lambda state: state.seats[5].has_second_phone)
            decide(6, admit=True)
            phones[6].sees("now open on another phone")
            first, phones[6] = phones[6], spare
            vote(3, 6)
            votes, phones[6] = lab.finish(presenter), first
        assert not re.search(
            rb"src[0-9]|hrc[0-9]|\.y4m|processed", b"".join(each.wifi.to_phone for each in phones.values())
        )

    orders = dict(lab.rows('SELECT number, "order" FROM trials WHERE randomization = 1'))
    assert len(votes) == 6 * 3 * 2
    for row in votes:
        trial = int(row["trial"])
        finger = fingers[int(row["seat"]), trial][orders[trial].index(row["shown"][0].upper())]
        assert float(row["score"]) == pytest.approx(finger, abs=0.3), row
    assert lab.rows("SELECT count(*) FROM votes WHERE score IS NOT NULL") == [(36,)]


def test_acr_through_a_late_vote_and_a_killed_presenter(browser, screen, tmp_path):
    lab = Lab(tmp_path, screen, "acr", sources=2, hrcs=2, frames=5, timing={"gap": 0.2, "vote": 20})
    fingers, dice = {}, random.Random(2)

    def vote(trial, *seats):
        for seat in seats:
            phones[seat].sees_scales(f"Round {trial}")
            fingers[seat, trial] = grade = dice.randint(1, 5)
            phones[seat].press(GRADES[grade % 5 + 1])  # a change of mind
            phones[seat].press(GRADES[grade])
            phones[seat].press("Confirm")

    with lab.presenter() as presenter, phones_at(browser, lab.links) as phones:
        lab.begin()
        phones[1].sees_scales("Round 1")
        phones[1].wifi.cut()
        vote(1, 2, 3, 4, 5, 6)
        lab.wait(lambda state: state.trial == 2 and state.is_voting)
        vote(1, 1)  # on the old page, and so perhaps about the new clip
        fingers[1, 1] = None
        phones[1].wifi.mend()
        vote(2, *SEATS)
        vote(3, 1, 2)
        phones[2].sees("Your answer is saved.")
        presenter.kill()
        presenter.wait()
        assert lab.rows("SELECT score FROM votes WHERE subject = 2 AND showing = 3") == [(fingers[2, 3],)]
        vote(3, 3)  # to nobody
        phones[3].sees("No connection")
        with lab.presenter() as resumed:
            lab.begin()
            vote(3, *SEATS)
            vote(4, *SEATS)
            votes = lab.finish(resumed)

    assert len(votes) == len(fingers)
    assert {
        (int(r["seat"]), int(r["trial"])): float(r["score"]) if r["score"] else None for r in votes
    } == fingers
    refused = [
        detail.split(" (")[0]
        for (detail,) in lab.rows("SELECT detail FROM events WHERE kind = 'vote refused'")
    ]
    assert refused == [
        "seat 1, trial 1: it was made after the voting had closed",
        "seat 3: it answers a showing of an earlier run",
    ]


def test_sscqe_through_a_dropout_a_lock_a_sleep_and_a_reload(browser, screen, tmp_path):
    lab = Lab(tmp_path, screen, "sscqe", sources=2, hrcs=1, frames=25)
    fingers = {seat: [] for seat in SEATS}
    """Each change of a seat's position, with the times between which it happened."""
    dice, away = random.Random(3), set()

    def move_all():
        for seat in sorted(set(SEATS) - away):
            position = dice.randrange(101)
            fingers[seat].append((*phones[seat].touch("A", position), position))

    def move_for(seconds):
        end = now() + seconds
        while now() < end:
            move_all()
            phones[6].page.wait_for_timeout(150)

    def let_go(seat, how, beat=0.0):
        before = now() - beat
        how()
        fingers[seat].append((before, now() + beat, None))
        away.add(seat)

    with lab.presenter() as presenter, phones_at(browser, lab.links) as phones:
        for phone in phones.values():
            phone.sees("Touch the scale")
        move_for(4)
        lab.begin()
        move_for(2)
        phones[1].wifi.cut()  # over the end of the first clip
        let_go(2, phones[2].hide)
        let_go(3, phones[3].sleep, beat=0.25)  # it knows only when it last ran
        move_for(3)
        let_go(4, phones[4].page.reload)
        phones[2].hide(False)
        phones[3].wake()
        move_for(1.5)
        phones[1].wifi.mend()
        phones[4].sees("Touch the scale")
        away.clear()
        while "over" not in live.read_state(tmp_path).message:
            move_for(0.5)
        votes = lab.finish(presenter)

    frames = lab.rows(
        "SELECT trials.number, frames.number, actual FROM frames"
        " JOIN showings ON showings.id = showing JOIN trials ON trials.id = trial"
    )
    onsets = {(trial, frame): actual for trial, frame, actual in frames}
    assert len(votes) == 6 * 10 * len({trial for trial, _ in onsets})
    for row in votes:
        due = 2.5 * int(row["offset"])
        frame = min(int(due), 24)
        time = onsets[int(row["trial"]), frame] + (due - frame) / 5
        changes = fingers[int(row["seat"])]
        ends = [after for _, after, _ in changes[1:]] + [float("inf")]
        held = [
            at
            for (start, _, at), end in zip(changes, ends, strict=True)
            if start - 0.05 <= time <= end + 0.05
        ]
        score = pytest.approx(float(row["score"]), abs=0.3) if row["score"] else None
        assert score in held, (row, held)
    assert {int(row["seat"]) for row in votes if not row["score"]} == {2, 3, 4}
