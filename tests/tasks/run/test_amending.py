"""Voiding a run, giving its votes to others, and seats that never moved."""

import pytest

from midgrey.errors import MidgreyError
from midgrey.record.file import reading
from midgrey.report.results.attendance import attendance_account
from midgrey.tasks.results.export import export_study
from midgrey.tasks.run.amending import (
    amend,
    propose_leaving,
    propose_reassigning,
    propose_voiding,
    propose_vouching,
)
from midgrey.tasks.run.status import study_status
from support.sittings import prepare, scores, sit, small_study, untouched
from support.studies import read_csv, read_dat


def cautions(study):
    with reading(study.folder) as record:
        return attendance_account(record, "T")[1]


def test_a_void_run_is_to_be_sat_again_and_comes_back_whole(tmp_path):
    study = small_study(tmp_path, seats=2)
    sit(study, 1)
    before, proposal = scores(study), propose_voiding(study, 1)
    assert (proposal.taken_out, proposal.question) == ({1: 12, 2: 12}, "")
    amend(study, [proposal], "the lights were on")
    assert (scores(study), study_status(study).group(1).next_session) == ({}, 1)
    amend(study, [propose_voiding(study, 1, void=False)])
    assert scores(study) == before
    events = read_csv(export_study(study).folder / "events.csv")
    noted = [each["detail"] for each in events if each["kind"] == "amendment"]
    assert noted == ["run 1: voided: the lights were on", "run 1: counted again"]


def test_the_wrong_group_keeps_its_votes_and_goes_on_in_the_order_that_it_began(tmp_path):
    study = small_study(tmp_path, groups=2, seats=2, design={"sessions": 2, "randomizations": 2})
    sit(study, 1)
    cast = scores(study)
    amend(study, [propose_reassigning(study, 1, [(1, 3), (2, 4)])])
    assert scores(study) == {3: cast[1], 4: cast[2]}
    assert [group.next_session for group in study_status(study).groups] == [1, 2]
    sit(study, 2)
    folder = export_study(study).folder
    rows = read_dat(folder / "raw.dat")[2:]
    assert [row[0] for row in rows] == ["101031", "101042"]
    assert not any("NaN" in row for row in rows + read_dat(folder / "sorted_source.dat"))
    assert len(read_dat(folder / "raw_2.dat")) == 2


@pytest.mark.parametrize(("run", "move", "loser"), [(1, (1, 2), 2), (2, (2, 1), 1)])
def test_giving_votes_to_one_who_has_some_says_whose_are_replaced(tmp_path, run, move, loser):
    study = small_study(tmp_path, groups=2)
    sit(study, 1)
    sit(study, 2)
    assert (
        propose_reassigning(study, run, [move]).question == f"This will replace 12 votes of subject {loser}."
    )


def test_a_proposal_that_a_later_sitting_has_outdated_is_refused(tmp_path):
    study = small_study(tmp_path, groups=2)
    sit(study, 1)
    proposal = propose_reassigning(study, 1, [(1, 2)])
    sit(study, 2)
    with pytest.raises(MidgreyError, match="changed meanwhile"):
        amend(study, [proposal])


@pytest.mark.parametrize(
    ("run", "moves", "fault"),
    [
        (7, [(1, 2)], "no run 7. Its runs are 1 and 2"),
        (1, [(3, 1)], "Subject 3 has no seat in run 1"),
        (1, [(1, 9)], "Subject 9 is not enrolled"),
        (1, [(1, 2)], "Subject 2 would have two seats"),
        (1, [(1, 3), (1, 4)], "given away twice"),
        (1, [(1, 1)], "in those seats already"),
        (1, [(1, 3)], "another randomization, in run 2"),
    ],
)
def test_a_reassignment_that_cannot_be_true_is_refused(tmp_path, run, moves, fault):
    study = small_study(tmp_path, groups=2, seats=2, design={"sessions": 2, "randomizations": 2})
    sit(study, 1)
    sit(study, 2)
    with pytest.raises(MidgreyError, match=fault):
        propose_reassigning(study, run, moves)


def test_one_who_left_half_way_keeps_their_votes_and_makes_up_the_rest(tmp_path):
    study = small_study(tmp_path, seats=2)
    sit(study, 1)
    cast = scores(study)
    amend(study, [propose_leaving(study, 1, 2, 4)])
    assert scores(study) == {1: cast[1], 2: cast[2][:6]}
    sitting = prepare(study, 1, 1, only=[2])
    assert ([each.trial.number for each in sitting.parts[0].to_play], sitting.warnings) == ([4, 5, 6], ())
    amend(study, [propose_leaving(study, 1, 2, None)])
    assert scores(study) == cast


@pytest.mark.parametrize("method", ["sscqe", "dscqs"])
def test_a_slider_that_never_moved_is_flagged_until_its_seat_is_called_empty(tmp_path, method):
    study = small_study(tmp_path, method, seats=2, frames=30)
    with untouched(2):
        sit(study, 1)
    (still,) = study_status(study).still_seats
    assert str(still) == "The slider of seat 2 (subject 2) never moved in run 1 (group 1, session 1)."
    assert "has not said" in cautions(study)[0]
    amend(study, [propose_vouching(study, 1, 2)])
    assert study_status(study).still_seats == ()
    assert "confirms" in cautions(study)[0]
    amend(study, [propose_reassigning(study, 1, [(2, None)])])
    assert (cautions(study), set(scores(study)), study_status(study).viewer(2).missed) == ([], {1}, (1,))


def test_a_replay_in_which_a_viewer_does_not_vote_leaves_their_votes(tmp_path):
    study = small_study(tmp_path, seats=2)
    sit(study, 1)
    before = scores(study)
    with untouched(2):
        sit(study, 1, 1, replay=(1, 2, 3))
    assert scores(study)[2] == before[2]
