"""Two rooms, one test."""

import shutil

import pytest

from midgrey.errors import MidgreyError
from midgrey.record import read, write
from midgrey.record.file import reading, writing
from midgrey.study.folder import load_study
from midgrey.study.methods import METHODS
from midgrey.study.viewers import Viewer
from midgrey.study.voting import Vote
from midgrey.tasks.plan.planning import make_plan
from midgrey.tasks.study.merging import merge
from midgrey.tasks.viewers.enrolling import enroll
from midgrey.tasks.viewers.erasing import erase
from support import formats
from support.commands import midgrey
from support.permissions import read_only
from support.records import all_rows, amend, sit, small_study, votes


def copy_of(study, name="b"):
    return load_study(shutil.copytree(study.folder, study.folder.with_name(name)))


def files(folder):
    return {
        path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and "lock" not in path.name
    }


@pytest.fixture
def rooms(tmp_path):
    """Group 1 sat before the copy was made. Groups 2 and 3 have yet to."""
    one = small_study(tmp_path / "a", groups=3)
    sit(one, 1)
    return one, copy_of(one)


def refused(one, two, words):
    before = files(one.folder.parent)
    with pytest.raises(MidgreyError, match=words):
        merge(one, two.folder)
    assert files(one.folder.parent) == before


def correct(study, score):
    """Store a new mark for subject 1 on the first showing."""
    with writing(study.folder) as record:
        question = study.method.questions(read.showings(record)[0].trial)[0]
        write.add_votes(record, 1, 1, [Vote(question=question, offset=None, score=score)], "paper")


@pytest.mark.parametrize("method", METHODS)
def test_two_rooms_end_with_what_one_room_would_have(tmp_path, method):
    one = small_study(tmp_path / "a", method)
    two, alone = copy_of(one), copy_of(one, "alone")
    for study, group in ((one, 1), (two, 2), (alone, 1), (alone, 2)):
        sit(study, group)
    merge(one, two.folder)
    merge(two, one.folder)
    assert votes(one) == votes(two) == votes(alone) != []
    for table in ("showings", "completions", "frames", "readings", "requests"):
        assert len(all_rows(one)[table]) == len(all_rows(alone)[table]), table
    before = files(tmp_path)
    assert "Nothing was changed" in str(merge(one, two.folder))
    assert files(tmp_path) == before


def test_viewers_amendments_flags_answers_and_captures_come_along(rooms):
    one, two = rooms
    sit(one, 2)
    enroll(two, [Viewer(7, 4, 1), Viewer(1, 1, 1, age=21, gender=2, expert=True)])
    sit(two, 3)
    amend(two, 2, "reassign", seats={1: 7})
    correct(two, 12.5)
    for study in rooms:
        (study.folder / "captures").mkdir()
        (study.folder / "captures" / "x.wav").write_text(study.folder.name)
    with writing(two.folder) as record:
        write.add_wrong_length(record, 2, 7, "trial 1: too long")
        write.add_row(record, "answers", 7, "consent", "agree", "yes")
        write.add_run(record, 3, 1, {}, {"sliders": [{"capture": "captures/x.wav"}]}, simulated=True)
    expected = votes(two) + [row for row in votes(one) if row["group"] == "2"]
    assert (
        "2 runs, 25 votes, 2 viewers, 1 amendment and 1 answer"
        in midgrey("merge", one.folder, two.folder).stdout
    )
    assert votes(one) == sorted(expected, key=lambda row: int(row["viewer"]))
    with reading(one.folder) as record:
        assert read.wrong_lengths(record) == {13: "too long"}
        assert read.viewers(record)[0].expert
        assert (one.folder / read.runs(record)[-1].details["sliders"][0]["capture"]).read_text() == "b"
    assert (one.folder / "captures" / "x.wav").read_text() == "a"


def test_a_different_plan_is_refused(tmp_path):
    one = small_study(tmp_path / "a")
    two = copy_of(one)
    make_plan(two, seed=99)
    refused(one, two, "plan differs .* the seed")


def test_a_different_clip_is_refused_by_its_file_or_its_fingerprint(rooms):
    one, two = rooms
    sit(two, 2)
    clip = two.clip_path("2", "1")
    clip.write_bytes(clip.read_bytes()[:-1] + b"\x01")
    with writing(two.folder) as record:
        record.execute("DELETE FROM fingerprints")
    refused(one, two, "src2_hrc1.y4m")
    shutil.rmtree(two.folder / "clips")
    for study in rooms:
        with writing(study.folder) as record:
            write.add_row(record, "fingerprints", 1, "3", "2", "same", study.folder.name)
    refused(one, two, "src3_hrc2.y4m")


def test_one_number_for_two_people_is_refused(rooms):
    one, two = rooms
    enroll(one, [Viewer(9, 4, 1, age=30)])
    enroll(two, [Viewer(9, 4, 1, age=60)])
    refused(one, two, "subject 9 is another person there: the two differ in age")


def test_a_place_given_to_a_stand_in_is_refused_if_the_first_viewer_sat(rooms):
    one, two = rooms
    sit(one, 2)
    enroll(two, [Viewer(3, 2, 1, age=70, gender=2)])
    refused(one, two, "subject 3 is another person")
    refused(two, one, "subject 3 is another person")


def test_a_group_that_sat_in_both_rooms_is_refused_until_one_run_is_void(rooms):
    one, two = rooms
    for study in rooms:
        sit(study, 2)
    refused(one, two, "subject 3 and subject 4 sat session 1 in both rooms")
    amend(two, 2, "void")
    before = votes(one)
    assert merge(one, two.folder).rows["runs"] == 1
    assert votes(one) == before


def test_two_viewers_in_one_seat_are_refused(rooms):
    for subject, study in enumerate(rooms, 8):
        enroll(study, [Viewer(subject, 4, 1)])
    refused(*rooms, "Subject 9 and subject 8 both have seat 1")


def test_rival_marks_and_rival_amendments_are_refused(rooms):
    one, two = rooms
    correct(one, 10)
    correct(two, 20)
    refused(one, two, "subject 1's vote on trial 1 of session 1")
    correct(two, 10)
    amend(one, 1, "void")
    amend(two, 1, "reassign", seats={1: 2, 2: 1})
    refused(one, two, "amended in both copies")


def test_a_merge_brings_no_erased_viewer_back(rooms):
    one, two = rooms
    sit(two, 2)
    for subject in (1, 3):
        erase(one, subject)
    refused(two, one, "subject 1 has been erased there")
    assert "Subject 3 has been erased here" in merge(one, two.folder).warnings[1]
    assert votes(one) == [row for row in votes(two) if row["viewer"] in "24"]
    rows = all_rows(one)
    assert {row[2] for row in rows["viewers"]} == {2, 4, 5, 6} and {row[2] for row in rows["readings"]} == {2}
    assert str(two.folder) in " ".join(erase(one, 2).left)


def test_a_damaged_copy_and_the_study_itself_are_refused(rooms):
    one, two = rooms
    refused(one, one, "the study itself")
    record = two.folder / "record.sqlite"
    record.write_bytes(record.read_bytes().replace(b"processed", b"procassed", 1))
    refused(one, two, "is damaged")


def test_a_read_only_copy_in_format_1_is_only_read(tmp_path):
    one, two = (formats.restore(formats.FORMATS / "1-dscqs", tmp_path / name) for name in "ab")
    before = files(two.folder)
    with read_only(two.folder):
        assert not any(merge(one, two.folder).rows.values())
    assert files(two.folder) == before
