import pytest

from midgrey.errors import MidgreyError
from midgrey.record import write
from midgrey.record.file import reading, writing
from midgrey.tasks.paper.enter import enter_file
from midgrey.tasks.plan.planning import current_plan
from support.booklets import paper_study, play, trials_of, votes
from support.commands import midgrey

HEADER = "subject,session,trial,A,B\n"


@pytest.fixture
def study(tmp_path):
    """Group 2, which is subject 7, has sat its first part: session 2."""
    made = paper_study(tmp_path)
    play(made, 2, 2)
    return made


def enter(study, text, **options):
    path = study.folder / "marks.csv"
    path.write_text(text)
    return enter_file(study, path, **options)


def marks(study, superseded=False):
    """Back on the scales, by the plan's order: {(session, trial, scale): score}."""
    found = {}
    for vote in votes(study, superseded).itertuples():
        order = trials_of(study, vote.session)[vote.trial - 1].order
        scale = "AB"[order.index(vote.shown[0].upper())]
        found[vote.session, vote.trial, scale] = None if vote.score != vote.score else vote.score
    return found


def test_marks_land_on_their_clips_in_every_order_and_randomization(tmp_path):
    study = paper_study(tmp_path, design="randomizations = 2")
    text = HEADER
    for subject, group, randomization in ((1, 1, 1), (2, 1, 1), (7, 2, 2), (13, 3, 1)):
        for session in (1, 2, 3):
            play(study, group, session)
            for trial in trials_of(study, session, randomization):
                scene, codec = int(trial.source[-1]), int(trial.hrc[-1])
                scores = {"S": 80 + scene + subject / 10, "P": 10 * codec + scene + subject / 10}
                text += (
                    f"{subject},{session},{trial.number},{scores[trial.order[0]]},{scores[trial.order[1]]}\n"
                )
    (tmp_path / "marks.csv").write_text(text)
    done = midgrey("enter", tmp_path, tmp_path / "marks.csv")
    assert (done.stdout, done.stderr) == ("Stored 408 new marks.\n", "")
    table = votes(study)
    assert len(table) == 408 and set(table["origin"]) == {"paper"}
    for vote in table.itertuples():
        base = 80 if vote.shown == "source" else 10 * int(vote.hrc[-1])
        assert vote.score == pytest.approx(base + int(vote.source[-1]) + vote.viewer / 10, abs=0.05)


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "7,2,1,10.5,20\n7,2,2,30,0\n",
        HEADER + "502071,2,2,30,0\n07,2,1,10.5 mm,20mm\n",
        HEADER + "7,2,1,10.5,20\n,,2,30,0\n",
        HEADER + "1,1,1,,\n7,2,1,10.5,20\n7,2,2,30,0\n7,3,1,,\n",
        "Marks of Monday\n\nViewer;Session;Trial no.;A (mm);B (mm)\n7;2;1;10,5;20\n7;2;2;30;0\n",
        "subject,part,trial,B,A\n7,1,1,20,10.5\n7,1,2,0,30\n",
        "subject,session,trial,scale,mark\n7,2,1,A,10.5\n7,2,1,b,20\n7,2,2,B,0\n7,2,2,A,30\n",
        "subject,session,1A,1B,2A,2B\n7,2,10.5,20,30,0\n",
        "subject,session,A1,A2,B1,B2,notes\n7,2,10.5,30,20,0,tired\n",
    ],
)
def test_the_layouts_that_a_lab_would_type_agree(study, text):
    assert enter(study, text).new == 4
    assert marks(study) == {(2, 1, "A"): 10.5, (2, 1, "B"): 20, (2, 2, "A"): 30, (2, 2, "B"): 0}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("7,2,2,140,20", "line 3, column D: a mark of 140 mm is off the scale"),
        ("7,2,2,20,-1", "line 3, column E: a mark of -1 mm"),
        ("7,2,2,4o,20", "line 3, column D: '4o' is not a number"),
        ("7,2,2,40,5,20", "line 3: there are 6 cells under 5 headings"),
        ("7,2,18,40,20", "line 3: session 2 has no trial 18. Its trials run from 1 to 17"),
        ("7,2,0,40,20", "line 3: session 2 has no trial 0"),
        ("7,2,,40,20", "line 3, column C: the trial is missing"),
        ("7,4,1,40,20", "line 3: subject 7 has no session 4. Their sessions, in order, are 2, 3, 1"),
        ("8,2,1,40,20", "line 3: subject '8' is not enrolled"),
        ("1,,1,40,20", "line 3: the session is missing"),
        ("7,1,1,40,20", "line 3: subject 7 has not been shown trial 1 of session 1"),
        ("1,2,1,40,20", "line 3: subject 1 has not been shown"),
        ("7,2,1,11,20", "line 3: subject 7, session 2, trial 1A has another mark at .*line 2"),
    ],
)
def test_one_bad_row_stores_nothing(study, row, cause):
    with pytest.raises(MidgreyError, match=cause):
        enter(study, f"{HEADER}7,2,1,10,20\n{row}\n")
    assert votes(study).empty


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("subject,session,trial,A (cm),B (cm)\n7,2,1,4,5\n", "centimetres"),
        ("subject,session,trial,source,processed\n7,2,1,4,5\n", "subject, session, trial, A, B"),
        ("subject,session,1A,1B,2,2B\n7,2,1,4,5,6\n", "'2' is no trial and letter"),
        ("subject,session,part,trial,A,B\n7,2,2,1,4,5\n", "no session 2 as part 2"),
        (HEADER + "7,2,9,10,20\n,,1,10,20\n", "line 3, column A: the subject is missing"),
        (HEADER + "7,2,1,,\n", "no marks"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(study, text, cause):
    with pytest.raises(MidgreyError, match=cause):
        enter(study, text)


def test_a_correction_keeps_the_earlier_mark_and_the_same_file_twice_adds_nothing(study):
    enter(study, HEADER + "7,2,6,10,20\n")
    assert str(enter(study, HEADER + "7,2,6,10,20\n")) == "Stored 0 new marks, 2 already there."
    assert votes(study, superseded=True).empty
    assert enter(study, HEADER + "7,2,6,,25\n").corrected == 1
    assert marks(study) == {(2, 6, "A"): 10, (2, 6, "B"): 25}
    assert marks(study, superseded=True)[2, 6, "B"] == 20
    enter(study, HEADER + "7,2,6,-,\n")
    assert marks(study) == {(2, 6, "A"): None, (2, 6, "B"): 25}


def test_an_unmarked_scale_is_missing_and_too_many_are_pointed_out(study):
    entered = enter(study, HEADER + "7,2,6,,20\n7,2,7,NaN,NaN\n")
    assert marks(study) == {(2, 6, "A"): None, (2, 6, "B"): 20, (2, 7, "A"): None, (2, 7, "B"): None}
    assert entered.warnings == [
        "Subject 7, session 2: 2 test trials lack a mark, and the test plan allows 1."
    ]


def test_after_a_resume_marks_go_to_the_showing_that_counts(tmp_path):
    study = paper_study(tmp_path)
    first = play(study, 2, 2, range(1, 8))
    enter(study, HEADER + "7,2,7,10,20\n")
    second = play(study, 2, 2, [1, 2, 3, 4, 5, 7, 8])
    enter(study, HEADER + "7,2,1,1,2\n7,2,7,,21\n")
    with reading(tmp_path) as record:
        showings = [showing for (showing,) in record.execute("SELECT DISTINCT showing FROM votes")]
    assert sorted(showings) == [first[1], first[7], second[7]]
    assert marks(study) == {(2, 1, "A"): 1, (2, 1, "B"): 2, (2, 7, "A"): 10, (2, 7, "B"): 21}


def test_a_mark_replaces_a_sliders_vote_only_when_told_to(tmp_path):
    study = paper_study(tmp_path)
    showing, plan = play(study, 2, 2)[6], current_plan(study)
    with writing(tmp_path) as record:
        trial = plan.session(1, 2)[5]
        write.add_votes(record, showing, 7, study.method.votes_at(trial, {"A": 70, "B": 70}), "slider")
    with pytest.raises(MidgreyError, match=r"already has a vote of 70\.0 from a slider"):
        enter(study, HEADER + "7,2,6,10,20\n")
    assert enter(study, HEADER + "7,2,6,10,20\n", replace=True).corrected == 2


def test_sessions_played_from_a_tape_take_marks_too(tmp_path):
    study = paper_study(tmp_path)
    assert "did not play" in enter(study, HEADER + "1,1,1,10,20\n2,1,1,30,40\n1,training,4,5,6\n").warnings[0]
    play(study, 2, 2)
    enter(study, HEADER + "13,3,1,50,60\n", elsewhere=True)
    assert sorted(votes(study)["score"]) == [5, 6, 10, 20, 30, 40, 50, 60]
    with reading(tmp_path) as record:
        assert record.execute("SELECT count(*) FROM showings").fetchone() == (3 + 17,)


def test_marks_in_a_simulated_study_stay_labelled_as_simulated(tmp_path):
    study = paper_study(tmp_path)
    play(study, 2, 2, simulated=True)
    assert "simulated" in enter(study, HEADER + "7,2,1,10,20\n7,3,1,10,20\n", elsewhere=True).warnings[-1]
    assert votes(study)["simulated"].all()


@pytest.mark.parametrize(
    ("source", "processed", "doubt"), [(8.5, 4, "centimetres"), (15, 60, "measured from the bottom")]
)
def test_marks_measured_the_wrong_way_are_doubted(study, source, processed, doubt):
    pairs = {"SP": f"{source},{processed}", "PS": f"{processed},{source}"}
    rows = "".join(f"7,2,{trial.number},{pairs[trial.order]}\n" for trial in trials_of(study, 2))
    (warning,) = enter(study, HEADER + rows).warnings
    assert doubt in warning
