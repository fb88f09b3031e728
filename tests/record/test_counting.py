"""Which votes count, and for whom, after replays and amendments."""

from fractions import Fraction

import pytest

from midgrey.record import read, write
from midgrey.record.attendance import attendance
from midgrey.record.file import reading, writing
from midgrey.study.timeline import TrialTimeline
from support.booklets import paper_study, trials_of, votes


@pytest.fixture
def study(tmp_path):
    return paper_study(tmp_path)


def sit(study, seats, marks, session=1, numbers=(6,)):
    """Store a run of group 1 in which each subject gives `marks[subject]` to every trial. Gives its id."""
    trials = trials_of(study, session)
    with writing(study.folder) as record:
        run = write.add_run(record, 1, session, seats, {})
        for trial in (trials[number - 1] for number in numbers):
            showing = write.add_showing(record, run, TrialTimeline(trial, 0, Fraction(25), ()))
            for subject, pair in marks.items():
                cast = study.method.votes_at(trial, dict(zip("AB", pair, strict=True)))
                write.add_votes(record, showing, subject, cast, "slider")
            write.complete_showing(record, showing)
    return run


def amend(study, run, kind, **details):
    with writing(study.folder) as record:
        write.add_amendment(record, run, kind, details)


def scores(study, superseded=False):
    return votes(study, superseded).fillna({"score": -1}).groupby("viewer")["score"].agg(list).to_dict()


def test_a_missing_vote_never_replaces_a_real_one_and_a_pair_stays_whole(study):
    sit(study, {1: 1, 2: 2, 3: 7}, {1: (10, 20), 2: (30, 40), 7: (None, None)})
    sit(study, {1: 1, 2: 2, 3: 7}, {1: (None, None), 2: (31, None), 7: (50, 60)})
    assert scores(study) == {1: [10, 20], 2: [30, 40], 7: [50, 60]}
    assert scores(study, superseded=True) == {1: [-1, -1], 2: [31, -1], 7: [-1, -1]}


def test_voiding_a_replay_brings_the_earlier_votes_back_and_can_be_undone(study):
    sit(study, {1: 1}, {1: (10, 20)})
    replay = sit(study, {1: 1}, {1: (11, 21)})
    amend(study, replay, "void")
    assert (scores(study), scores(study, superseded=True)) == ({1: [10, 20]}, {1: [11, 21]})
    amend(study, replay, "unvoid")
    assert scores(study) == {1: [11, 21]}


def test_votes_follow_their_seat_to_whoever_really_sat_there(study):
    run = sit(study, {1: 1, 2: 2}, {1: (10, 20), 2: (30, 40)})
    amend(study, run, "reassign", seats={1: 2, 2: 1})
    assert scores(study) == {1: [30, 40], 2: [10, 20]}
    amend(study, run, "reassign", seats={1: 7, 2: None})
    assert scores(study) == {7: [10, 20]}
    with writing(study.folder) as record:  # a correction, typed after the amendment
        (showing,) = read.showings(record)
        write.add_votes(
            record, showing.id, 7, study.method.votes_at(showing.trial, {"A": 1, "B": 2}), "paper"
        )
    assert scores(study) == {7: [1, 2]}


def test_a_viewer_who_left_keeps_what_came_before(study):
    run = sit(study, {1: 1, 2: 2}, {1: (10, 20), 2: (30, 40)}, numbers=(6, 7, 8))
    amend(study, run, "left", seat=2, trial=7)
    assert scores(study) == {1: [10, 20] * 3, 2: [30, 40]}
    with reading(study.folder) as record:
        assert [showing.trial.number for showing, _ in attendance(record)[2].showings] == [6]


@pytest.mark.parametrize(
    ("sessions", "code"),
    [("123", 1), ("231", 2), ("312", 3), ("132", 4), ("213", 5), ("321", 6), ("1", 1), ("2", 2)],
)
def test_the_subject_number_has_the_order_and_the_seat_that_the_viewer_really_had(study, sessions, code):
    for session in sessions:
        sit(study, {3: 1}, {1: (10, 20)}, int(session))
    assert set(zip(votes(study)["subject"], votes(study)["seat"], strict=True)) == {(f"50{code}013", 3)}
