"""Absences, make-ups, guests and swaps, with simulated viewers on a controlled clock."""

import pytest

from midgrey.errors import MidgreyError
from midgrey.study.methods import METHODS
from midgrey.study.viewers import Viewer
from midgrey.tasks.results.export import export_study
from midgrey.tasks.run.launching import offers
from midgrey.tasks.run.status import study_status
from midgrey.tasks.viewers.enrolling import enroll
from support.booklets import votes
from support.sittings import prepare, scores, sit, small_study
from support.studies import read_dat

GROUP_METHODS = [name for name in METHODS if name != "samviq"]  # whose viewers sit alone


@pytest.mark.parametrize("method", GROUP_METHODS)
def test_an_absent_viewer_has_no_votes_and_their_make_up_touches_nobody_elses(tmp_path, method):
    study = small_study(tmp_path, method, seats=3, frames=30)
    sit(study, 1, absent=[2])
    before, status = scores(study), study_status(study)
    assert set(before) == {1, 3}
    assert [each.missed for each in status.viewers] == [(), (1,), ()]
    with pytest.raises(MidgreyError, match="--session 1 --only 2"):
        prepare(study, 1, 1)
    sit(study, 1, 1, only=[2])
    after = scores(study)
    assert after == before | {2: after[2]}
    assert len(after[2]) == len(after[1])
    assert votes(study, superseded=True).empty
    assert [each.finished for each in study_status(study).viewers] == [True] * 3


def test_the_files_give_the_order_and_the_seat_that_each_viewer_really_had(tmp_path):
    study = small_study(tmp_path, seats=3, design={"sessions": 3})
    swapped = [(1, 3), (3, 1)]
    sit(study, 1, absent=[2], seats=swapped)
    assert "Session 1 is next for subject 2" in prepare(study, 1).warnings[0]
    sit(study, 1, seats=swapped)
    sit(study, 1, seats=swapped)
    sit(study, 1, only=[2])
    folder = export_study(study).folder
    expected = ["101013", "102022", "101031"]  # lab, range, order (2 is 2-3-1), subject, place
    for name, headings in (("raw", 2), ("sorted_difference", 1)):
        rows = read_dat(folder / f"{name}.dat")[headings:]
        assert [row[0] for row in rows] == expected
        assert not any("NaN" in row for row in rows)
    headings, *rows = read_dat(folder / "subjects.dat")
    assert [row[headings.index("Subject Number")] for row in rows] == expected


def test_a_viewers_date_is_the_day_that_they_came(tmp_path, monkeypatch):
    study = small_study(tmp_path, seats=3)
    for day, presence in ((3, {"absent": [2, 3]}), (17, {"only": [2]})):
        monkeypatch.setattr("midgrey.record.write._now", lambda day=day: f"2030-05-{day:02}T10:00:00+00:00")
        sit(study, 1, **presence)
    headings, *rows = read_dat(export_study(study).folder / "subjects.dat")
    assert [row[headings.index("Day")] for row in rows] == ["03", "17", "NaN"]


def test_a_guest_is_left_out_when_their_own_group_sits_that_session(tmp_path):
    study = small_study(tmp_path, groups=2, seats=2)
    sit(study, 1, absent=[2], seats=[(3, 2)])
    assert study_status(study).group(2).next_session == 1
    sitting = prepare(study, 2)
    assert sitting.seats == {2: 4}
    assert "Subject 3 has nothing to see" in sitting.notices[0]
    with pytest.raises(MidgreyError, match="Subject 1 has seen session 1 already"):
        prepare(study, 2, absent=[3], seats=[(1, 1)])


def test_a_guest_with_other_trials_to_see_is_refused(tmp_path):
    study = small_study(tmp_path, groups=2, design={"sessions": 2, "randomizations": 2})
    with pytest.raises(MidgreyError, match="Subject 2 has other trials to see"):
        prepare(study, 1, seats=[(2, 2)])


def test_a_guest_takes_the_hosts_order_where_any_order_serves(tmp_path):
    study = small_study(tmp_path, "acr", groups=2)
    sit(study, 1, seats=[(2, 2)])
    assert set(votes(study)["randomization"]) == {1}
    assert [row[0] for row in read_dat(export_study(study).folder / "raw.dat")[2:]] == ["1", "2"]


def test_training_instructions_and_breaks_go_by_viewer(tmp_path):
    study = small_study(tmp_path, training=1, design={"sessions": 2}, timing={"break_minutes": 20})
    sit(study, 1)
    enroll(study, [Viewer(2, 1, 2)])
    late = prepare(study, 1, only=[2])
    assert ([part.session for part in late.parts], bool(late.instructions)) == ([0, 1], True)
    assert not any("break" in each for each in late.warnings)
    assert "No training was had by subject 2." in prepare(study, 1, 1, only=[2]).warnings
    assert any("The break of subject 1 has lasted" in each for each in prepare(study, 1).warnings)
    status = study_status(study)
    assert "Training, then session 1: make-up for subject 2" in offers(status, status.group(1)).values()


def test_one_viewer_who_sits_ahead_takes_the_group_no_further(tmp_path):
    study = small_study(tmp_path, seats=2, design={"sessions": 2})
    sit(study, 1, 1, only=[1])
    sitting = prepare(study, 1)
    assert (sitting.seats, sitting.parts[0].session) == ({2: 2}, 1)


def test_a_replay_says_whose_votes_it_replaces_and_leaves_out_who_was_absent(tmp_path):
    study = small_study(tmp_path, seats=3)
    sit(study, 1, absent=[3])
    sitting = prepare(study, 1, 1, replay=(2, 4))
    assert sitting.seats == {1: 1, 2: 2}
    assert sitting.warnings == ("This sitting will replace 4 votes of subject 1 and 4 votes of subject 2.",)


@pytest.mark.parametrize(
    ("presence", "fault"),
    [
        ({"absent": [9]}, "Subject 9 is not enrolled"),
        ({"absent": [3]}, "Subject 3 is in group 2"),
        ({"only": [3]}, "as a guest with --seat 3=SEAT"),
        ({"absent": [1, 2]}, "every viewer is absent"),
        ({"absent": [1], "only": [1]}, "absent and as present"),
        ({"seats": [(1, 2)]}, "Subjects 1 and 2 would both have seat 2"),
        ({"seats": [(1, 3), (1, 4)]}, "two seats"),
        ({"seats": [(1, 0)]}, "Seats run from 1"),
        ({"only": [1], "seats": [(3, 3)]}, "Add --only 3"),
    ],
)
def test_a_seating_that_cannot_be_is_refused(tmp_path, presence, fault):
    with pytest.raises(MidgreyError, match=fault):
        prepare(small_study(tmp_path, groups=2, seats=2), 1, **presence)
