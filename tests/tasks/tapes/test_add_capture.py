import json
import shutil
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile
from scipy.signal import resample_poly

from midgrey.errors import MidgreyError
from midgrey.record import read, write
from midgrey.record.file import reading, writing
from midgrey.record.table import votes_table
from midgrey.room.settings import load_room, save_sliders
from midgrey.study.folder import load_study
from midgrey.study.logs import Shown
from midgrey.study.viewers import Viewer
from midgrey.tasks.plan.planning import change_settings, current_plan, make_plan
from midgrey.tasks.run.presence import Presence
from midgrey.tasks.run.status import study_status
from midgrey.tasks.tapes.add_capture import Options, add_capture
from midgrey.tasks.tapes.render import render_study
from midgrey.tasks.tapes.tape_sitting import timeline_of
from midgrey.tasks.viewers.enrolling import enroll
from support.commands import midgrey
from support.studies import clip_id, make_study, read_csv
from support.tapes import following, opinion, tape_codes, tape_sound, write_room
from support.tones import libltc_wave, slider_tone

RATE, FRAME = 12000, 480
LEADER, CLIP = 25 * FRAME, 40 * FRAME


def heard(video):
    """A capture of a tape, by a viewer who follows its pictures: the slider, then the time code."""
    code = resample_poly(tape_sound(video), 1, 4)
    return np.stack([slider_tone(following(tape_codes(video), FRAME, code.size), RATE), code], axis=1)


@pytest.fixture(scope="module")
def rendered(tmp_path_factory):
    """Two sessions of three clips, each with three samples, in two randomizations."""
    folder = tmp_path_factory.mktemp("rendered")
    study = make_study(folder, "rrnr-tv", hrcs=1, frames=40, groups=3, design={"sessions": 2})
    tapes = render_study(study, tmp_path_factory.mktemp("tapes"), leader=1)
    return folder, [heard(each.video) for each in tapes[:3]]


@pytest.fixture
def lab(rendered, tmp_path):
    study = load_study(shutil.copytree(rendered[0], tmp_path / "study"))
    room = write_room(tmp_path / "room.toml", ["1A"])

    def add(sound, **options):
        soundfile.write(tmp_path / "capture.wav", sound, RATE)
        return add_capture(
            load_study(study.folder),
            tmp_path / "capture.wav",
            Options(**{"group": 1, "room": room} | options),
        )

    first, second, other_order = rendered[1]
    return SimpleNamespace(
        study=study, room=room, add=add, first=first, second=second, other_order=other_order
    )


def errors(study):
    """By trial: how far each vote that counts lies from the viewer's opinion of that clip and frame."""
    with reading(study.folder) as record:
        votes = votes_table(record, study.settings)
    found = {}
    for vote in votes.itertuples():
        truth = opinion(clip_id(vote.source, vote.hrc), 12.5 * vote.offset)
        found.setdefault(vote.trial, []).append(
            round(vote.score - truth) if vote.score == vote.score else None
        )
    return found


RIGHT = [0, 0, 0]


def test_the_command_adds_a_capture_by_its_mark_and_keeps_it(lab, tmp_path):
    rests = slider_tone(np.interp(np.arange(3 * RATE), [RATE, 2 * RATE], [0, 100]), RATE)
    soundfile.write(tmp_path / "ends.wav", np.stack([rests, 0 * rests], axis=1), RATE)
    soundfile.write(tmp_path / "second.wav", lab.second, RATE)
    options = ("--study", lab.study.folder, "--group", 1, "--calibration", tmp_path / "ends.wav", "--json")
    outcome = json.loads(midgrey("tone", tmp_path / "second.wav", *options).stdout)
    assert outcome == {
        "group": 1,
        "session": 2,
        "trials": [1, 2, 3],
        "left": [],
        "votes": 9,
        "missing": 0,
        "warnings": [],
    }
    assert errors(lab.study) == {1: RIGHT, 2: RIGHT, 3: RIGHT}
    (kept,) = (lab.study.folder / "captures").iterdir()
    assert kept.read_bytes() == (tmp_path / "second.wav").read_bytes()


def test_a_capture_of_a_make_up_goes_to_that_viewer_alone(lab):
    enroll(lab.study, [Viewer(9, 1, 2)])
    lab.add(lab.first, presence=Presence(absent=(9,)))
    assert study_status(lab.study).viewer(9).missed == (1,)
    again = np.pad(lab.first, ((0, FRAME), (0, 0)))  # other bytes, so the study does not know it
    with pytest.raises(MidgreyError, match="That would replace 9 votes of subject 1"):
        lab.add(again, session=1)
    assert lab.add(again, presence=Presence(only=(9,), seats=((9, 1),))).left == []
    assert errors(lab.study) == {1: 2 * RIGHT, 2: 2 * RIGHT, 3: 2 * RIGHT}
    assert [run.seats for run in study_status(lab.study).runs] == [{1: 1}, {1: 9}]


def test_stated_latencies_are_allowed_for(lab):
    write_room(lab.room, ["1A"], {"display": {"latency_ms": 40}}, latency_ms=160)
    lab.add(np.stack([np.roll(lab.first[:, 0], 5 * FRAME), lab.first[:, 1]], axis=1))
    assert errors(lab.study) == {1: RIGHT, 2: RIGHT, 3: RIGHT}


def test_a_gap_is_bridged_and_an_unplugged_slider_is_missing(lab):
    sound = lab.first.copy()
    sound[LEADER + CLIP - 15 * FRAME : LEADER + CLIP + 15 * FRAME, 1] = 0
    sound[LEADER + 20 * FRAME : LEADER + 30 * FRAME, 0] = 0
    assert lab.add(sound).missing == 1
    assert errors(lab.study) == {1: [0, None, 0], 2: RIGHT, 3: RIGHT}


def test_a_trial_that_a_jump_broke_gets_no_votes_until_it_is_played_whole(lab):
    outcome = lab.add(
        np.delete(lab.first, slice(LEADER + CLIP + 10 * FRAME, LEADER + CLIP + 25 * FRAME), axis=0)
    )
    assert (outcome.trials, outcome.left) == ([1, 3], [2])
    assert "Trial 2 was not played whole" in outcome.warnings[0]
    assert lab.add(lab.first[LEADER + CLIP - 3 * FRAME : LEADER + 2 * CLIP + 5 * FRAME]).left == []
    assert errors(lab.study) == {1: RIGHT, 2: RIGHT, 3: RIGHT}


def test_after_a_rewind_the_last_showing_counts(lab):
    before = lab.first[: LEADER + 2 * CLIP + 10 * FRAME] * [0.8, 1]
    assert lab.add(np.concatenate([before, before[::-1], lab.first])).trials == [1, 2, 1, 2, 3]
    assert errors(lab.study) == {1: RIGHT, 2: RIGHT, 3: RIGHT}


@pytest.mark.parametrize(
    ("tape", "options", "cause"),
    [
        (
            "other_order",
            {},
            "tape of session 1 of randomization 2, and group 1 needs session 1 of randomization 1",
        ),
        ("second", {"session": 1}, "This is the tape of session 2"),
        ("first", {"start": "01:00:01:00"}, "Leave out --start"),
        ("first", {"group": None}, "Say who voted"),
        ("first", {"group": 9}, "no viewer is in group 9"),
        ("first", {"channels": ",1A"}, "channels are swapped"),
        ("first", {"channels": ",,1A"}, "too few channels"),
        ("first", {"channels": "5A"}, "none of its sliders is at a seat of group 1"),
        ("first", {"channels": "left"}, "no list of channels"),
        ("first", {"room": None}, "Give --calibration"),
    ],
)
def test_a_capture_that_does_not_fit_stores_nothing(lab, tape, options, cause):
    with pytest.raises(MidgreyError, match=cause):
        lab.add(getattr(lab, tape), **options)
    with reading(lab.study.folder) as record:
        assert not read.runs(record)
    assert not (lab.study.folder / "captures").exists()


@pytest.mark.parametrize(
    "change",
    [lambda study: make_plan(study, seed=5), lambda study: change_settings(study, {"material.trim": 1})],
)
def test_a_tape_made_before_the_plan_changed_is_refused(lab, change):
    change(lab.study)
    with pytest.raises(MidgreyError, match="rendered before the plan"):
        lab.add(lab.first)
    with pytest.raises(MidgreyError, match="has changed since"):
        lab.add(lab.first, start="01:00:00:00")


def test_a_tape_with_no_mark_needs_the_operators_word(lab):
    code = libltc_wave(25, RATE, len(lab.first) // FRAME, (9, 59, 59, 0))[0]
    sound = np.stack([lab.first[:, 0], code], axis=1)
    with pytest.raises(MidgreyError, match="lacks Midgrey's mark"):
        lab.add(sound)
    with pytest.raises(MidgreyError, match="holds no whole trial"):
        lab.add(sound, start="01:00:00:00")
    lab.add(sound, start="10:00:00:00")
    lab.add(sound, group=None, supersede=True)
    assert errors(lab.study) == {1: RIGHT, 2: RIGHT, 3: RIGHT}


def test_a_capture_belongs_to_one_group_and_replaces_votes_only_when_told(lab):
    write_room(lab.room, ["1A"], top=0.9)
    lab.add(lab.first)
    assert errors(lab.study)[1] != RIGHT
    write_room(lab.room, ["1A"])
    with pytest.raises(MidgreyError, match="already, as that of group 1"):
        lab.add(lab.first, group=3)
    with pytest.raises(MidgreyError, match="has votes on trials 1 to 3"):
        lab.add(lab.first)
    lab.add(lab.first, supersede=True)
    assert errors(lab.study) == {1: RIGHT, 2: RIGHT, 3: RIGHT}
    with reading(lab.study.folder) as record:
        assert len(read.showings(record)) == 3


def test_in_a_room_with_two_cards_a_capture_is_not_given_to_the_first(lab, tmp_path):
    (ours,) = load_room(lab.room).sliders
    other = ours.model_copy(update={"device": "other", "channels": ("2A",)})
    save_sliders([other, ours], tmp_path / "two.toml")
    with pytest.raises(MidgreyError, match="nothing shows which of them"):
        lab.add(lab.first, room=tmp_path / "two.toml")
    lab.add(lab.first)
    assert lab.add(lab.first, room=tmp_path / "two.toml", supersede=True).votes == 9
    assert errors(lab.study) == {1: RIGHT, 2: RIGHT, 3: RIGHT}


def test_a_stated_carrier_that_the_capture_cannot_hold_is_refused(lab):
    write_room(lab.room, ["1A"], carrier_hz=RATE)
    with pytest.raises(MidgreyError, match="too high for 12,000 samples"):
        lab.add(lab.first)


def test_a_presenters_capture_with_a_replay_and_no_time_code_is_decoded_again(lab):
    timeline, folder = timeline_of(lab.study, current_plan(lab.study), (1, 1)), lab.study.folder
    clips = [lab.first[LEADER + n * CLIP : LEADER + (n + 1) * CLIP, :1] for n in range(3)]
    (folder / "captures").mkdir()
    sound = np.concatenate(
        [lab.first[:LEADER, :1], clips[0], 0.5 * clips[1], clips[1], clips[2][: CLIP // 2]]
    )
    soundfile.write(folder / "captures" / "live.wav", sound, RATE)
    (folder / "captures" / "live.clock.csv").write_text("seconds,clock_ahead\n0.0,700.0\n4.2,709.0\n5.0,7")
    device = load_room(lab.room).sliders[0].model_dump() | {"capture": "captures/live.wav"}
    with writing(folder) as record:
        run = write.add_run(record, 1, 1, {1: 1}, {"display": {"latency_ms": 100}, "sliders": [device]})
        for index, began in ((0, 701), (1, 702.6), (1, 713.2), (2, 714.8)):
            showing = write.add_showing(record, run, timeline[index])
            write.add_frames(record, showing, 0, (Shown(0, began - 0.1 + n / 25) for n in range(40)))
            write.complete_showing(record, showing)
    outcome = add_capture(lab.study, folder / "captures" / "live.wav", Options())
    assert "ends before trial 3" in outcome.warnings[0]
    assert errors(lab.study) == {1: RIGHT, 2: RIGHT}


def test_dscqs_votes_go_to_the_clips_that_a_and_b_were(tmp_path):
    study = make_study(tmp_path, sources=2, seats=2, timing={"vote": 0.6})
    (tape,) = render_study(study, tmp_path, leader=1)
    code, marks = (
        resample_poly(tape_sound(tape.video), 1, 4),
        np.full((2, 1 + len(tape_codes(tape.video))), 5.0),
    )
    starts = [(frame, code[0]) for frame, code in enumerate(tape_codes(tape.video)) if code and code[1] == 0]
    for showing, (frame, clip) in enumerate(starts):
        if showing % 4 >= 2:
            marks[showing % 2, frame:] = clip + showing
    places = np.arange(code.size) // FRAME
    sliders = [slider_tone(each, RATE) for each in (*marks[:, places], 0 * places + 30, 0 * places + 60)]
    soundfile.write(tmp_path / "capture.wav", np.stack([code, *sliders], axis=1), RATE)
    options = Options(group=1, room=write_room(tmp_path / "room.toml", ["", "1A", "1B", "2A", "2B"]))
    with pytest.raises(MidgreyError, match="Seat 1 has no slider for scale B"):
        add_capture(study, tmp_path / "capture.wav", replace(options, channels=",1A"))
    add_capture(study, tmp_path / "capture.wav", options)

    with reading(tmp_path) as record:
        votes = votes_table(record, study.settings)
    assert votes[votes["seat"] == 2]["score"].isna().tolist() == [True] * 8
    expected = {}
    for index, row in enumerate(read_csv(tmp_path / "plan.csv")):
        for place, letter in enumerate(row["order"]):
            clip = clip_id(row["source"], "ref" if letter == "S" else row["hrc"])
            expected[index + 1, "source" if letter == "S" else "processed"] = clip + 4 * index + 2 + place
    found = {(each.trial, each.shown): each.score for each in votes[votes["seat"] == 1].itertuples()}
    assert found == pytest.approx(expected, abs=0.5)


def test_a_capture_warns_of_a_clip_that_the_tape_showed_unlike_its_source(lab):
    for source in "123":
        path = lab.study.clip_path(source, "1")
        path.write_bytes(path.read_bytes().replace(b"\n", b" XCOLORRANGE=FULL\n", 1))
    assert any("the range is taken as full" in warning for warning in lab.add(lab.first).warnings)
