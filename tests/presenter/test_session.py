"""The presenter on a controlled clock, with a scripted viewer and operator."""

import resource
import signal
import threading
from collections import Counter
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest

from midgrey.devices.base import Slider
from midgrey.devices.screen.onscreen import OnScreenScales
from midgrey.display.base import Picture
from midgrey.display.nowhere import NoDisplay
from midgrey.errors import MidgreyError
from midgrey.presenter import live
from midgrey.presenter.present import present
from midgrey.presenter.rig import Rig
from midgrey.presenter.watch import StatePublisher
from midgrey.record import read
from midgrey.record.file import reading
from midgrey.study.logs import Reading
from midgrey.tasks.results.export import export_study
from midgrey.tasks.run.preparing import Request, prepare_sitting
from midgrey.tasks.run.status import study_status
from midgrey.tasks.viewers.enrolling import enroll, enrolled
from midgrey.video.uncompressed import UncompressedClip
from support.studies import make_study, read_csv


class Queued(NoDisplay):
    """Reports each frame some frames late, as a card does, and drops the pictures that it is told to."""

    def __init__(self, depth, drop=()):
        super().__init__()
        self.depth, self.drop, self.pictures, self.waiting = depth, drop, 0, []

    def show(self, content, rate):
        super().show(content, rate)
        self.pictures += isinstance(content, Picture)
        (shown,) = super().reports()
        dropped = isinstance(content, Picture) and self.pictures in self.drop
        self.waiting.append(replace(shown, state="dropped") if dropped else shown)

    def reports(self):
        return [self.waiting.pop(0)] if len(self.waiting) > self.depth else []


class Script(Slider):
    """Votes the count of B* showings so far, and does what `acts` says for a trial and phase, once each."""

    def __init__(self, acts=None, first=0, asleep=()):
        self.acts, self.count, self.asleep = dict(acts or {}), first, asleep
        self.seen, self.readings, self.rig = [], [], None

    def cue(self, cue):
        if not cue.segment or cue.segment.caption:
            return
        trial, phase = cue.trial_timeline.trial.number, cue.segment.label
        if phase in ("A", "clip"):
            self.seen.append(trial)
        if phase in ("B*", "clip") and trial not in self.asleep:
            self.count += 1
            self.readings += [Reading(cue.time + 0.01, 1, scale, float(self.count), True) for scale in "AB"]
        for act in self.acts.pop((trial, phase), ()):
            act() if callable(act) else self.rig.commands.append(
                act if isinstance(act, tuple) else (act, None)
            )

    def poll(self, now):
        readings, self.readings = self.readings, []
        return readings


def sit(study, script, display=None, request=None, extra=()):
    sitting = prepare_sitting(study, request or Request(1, pages=False))
    script.rig = Rig(display or NoDisplay(), [script, *extra])

    def resume_when_paused():
        if publisher.state.stage == "paused":
            script.rig.commands.append(("resume", None))

    script.rig.pump = resume_when_paused
    with StatePublisher(study.folder, live.State("preparing", 1, 1), lambda alarm: None) as publisher:
        return present(sitting, script.rig, publisher)


def scores(study, file="votes.csv"):
    rows = read_csv(export_study(study).folder / file)
    return [
        (int(row["trial"]), float(row["score"]) if row["score"] else None)
        for row in rows
        if row["shown"] == "source"
    ]


def events(study):
    with reading(study.folder) as record:
        return [(each.kind, each.detail) for each in read.events(record) if each.kind != "warning"]


@pytest.fixture
def study(tmp_path):
    return make_study(tmp_path, sources=2, hrcs=2, frames=10, timing={"vote": 0.4})


@pytest.mark.parametrize("depth", [0, 6])
def test_a_vote_is_on_disk_before_the_next_trial_begins(study, depth):
    stored = []
    acts = {(n, "A"): [lambda: stored.append(study_status(study).viewers[0].voted)] for n in (1, 2, 3, 4)}
    assert sit(study, Script(acts), Queued(depth)).stage == "finished"
    assert stored == [0, 1, 2, 3]
    assert scores(study) == [(1, 1), (2, 2), (3, 3), (4, 4)]
    assert {(row["due"], row["shown"]) for row in read_csv(study.folder / "export" / "frames.csv")} == {
        ("58", "58")
    }


@pytest.mark.parametrize("depth", [0, 6])
def test_pause_and_replay_show_the_trial_again_and_are_recorded(study, depth):
    script = Script({(1, "B"): ["pause"], (3, "A*"): ["replay"], (4, "A"): [("replay", 2)]})
    sit(study, script, Queued(depth))
    assert script.seen == [1, 1, 2, 3, 3, 4, 2]
    assert scores(study) == [(1, 1), (2, 5), (3, 3), (4, 4)]
    assert scores(study, "superseded.csv") == [(2, 2)]
    kinds = [("pause", "trial 1"), ("resume", ""), ("replay", "trial 3"), ("replay", "trial 2")]
    assert events(study) == kinds


def test_a_pause_lets_the_votes_being_cast_finish(study):
    script = Script({(2, "vote"): ["pause"]})
    sit(study, script)
    assert script.seen == [1, 2, 3, 4]


def test_a_resume_opens_with_stabilization_whose_first_votes_stand(tmp_path):
    study = make_study(tmp_path, sources=2, hrcs=2, design={"stabilization": 2})
    assert sit(study, Script({(4, "B"): ["stop"]})).stage == "stopped"
    assert live.read_state(tmp_path).stage == "stopped"
    sit(study, resumed := Script(first=50))
    assert resumed.seen == [1, 2, 4, 5, 6]
    assert scores(study) == [(1, 1), (2, 2), (3, 3), (4, 53), (5, 54), (6, 55)]


def test_a_dropped_frame_is_flagged_at_once_until_its_trial_is_replayed(study):
    outcome = sit(study, Script(), Queued(0, drop=[45]))
    assert (outcome.dropped, outcome.alarms) == (1, ("Trial 2 dropped frames. Replay it.",))
    assert ("dropped frames", "trial 2") in events(study)
    assert study_status(study).groups[0].sessions[0].flagged == (2,)
    sit(study, Script(first=70), request=Request(1, 1, replay=(2,), pages=False))
    assert study_status(study).groups[0].sessions[0].flagged == ()
    assert scores(study)[1] == (2, 71)


def test_the_operator_hears_of_too_many_failed_votes(study):
    assert "has failed more votes" in sit(study, Script(asleep=(1, 3))).alarms[0]
    assert scores(study) == [(1, None), (2, 1), (3, None), (4, 2)]
    assert study_status(study).viewers[0].problems == ("failed 2 votes in session 1",)


def test_a_clip_that_vanishes_stops_the_session_and_loses_no_vote(tmp_path):
    study = make_study(tmp_path, sources=2, hrcs=2, frames=30)
    last = prepare_sitting(study, Request(1)).parts[0].whole[-1].trial
    clip = study.clip_path(last.source, last.hrc)
    with pytest.raises(MidgreyError, match=clip.name):
        sit(study, Script({(1, "A"): [lambda: clip.rename(tmp_path / "away")]}))
    assert live.read_state(tmp_path).stage == "failed"
    (tmp_path / "away").rename(clip)
    sit(study, Script(first=3))
    assert scores(study) == [(1, 1), (2, 2), (3, 3), (4, 4)]


@contextmanager
def disk_that_can_fill():
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    try:
        yield lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1, limits[1]))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


def test_a_full_disk_stops_the_session_and_loses_no_stored_vote(study):
    with pytest.raises(MidgreyError, match="disk is full"), disk_that_can_fill() as fill:
        sit(study, Script({(3, "A"): [fill]}))
    assert scores(study) == [(1, 1), (2, 2)]
    before = sorted(path.read_bytes() for path in (study.folder / "export").iterdir())
    with pytest.raises(MidgreyError, match="disk is full"), disk_that_can_fill() as fill:
        export_study(study, lambda label, done: done and fill())
    assert sorted(path.read_bytes() for path in (study.folder / "export").iterdir()) == before
    sit(study, resumed := Script())
    assert resumed.seen == [3, 4]


def test_a_confirmed_vote_survives_a_stop_in_its_own_grey(study):
    display = NoDisplay()
    scales = OnScreenScales(1, study.method, True, display.now)
    too_early = [lambda: scales.mark("A", 1), lambda: scales.mark("B", 1), scales.confirm]
    vote = [
        scales.confirm,
        lambda: scales.nudge(10),
        lambda: scales.choose("B"),
        lambda: scales.nudge(10),
        scales.confirm,
    ]
    script = Script({(1, "B*"): too_early, (1, "vote"): [*vote, "stop"]}, asleep=(1,))
    script.cue = lambda cue, cued=script.cue: (scales.cue(cue), cued(cue))
    script.poll = scales.poll
    assert sit(study, script, display).stage == "stopped"
    assert scores(study) == [(1, 60)]
    assert study_status(study).groups[0].sessions[0].done == {1}


def test_scales_on_their_own_screen_open_with_b_star_and_hold_nothing(study):
    display = NoDisplay()
    scales = OnScreenScales(1, study.method, False, display.now)
    script = Script(
        {
            (n, phase): [lambda: (scales.mark("A", 7), scales.mark("B", 7))]
            for n, phase in ((1, "A*"), (2, "B*"))
        },
        asleep=range(9),
    )
    script.cue = lambda cue, cued=script.cue: (scales.cue(cue), cued(cue))
    script.poll, script.holds_trial = scales.poll, scales.holds_trial
    sit(study, script, display)
    assert scores(study) == [(1, None), (2, 7), (3, None), (4, None)]


def test_sscqe_clips_join_with_no_gap_and_a_cut_clip_is_shown_again_whole(tmp_path):
    study = make_study(tmp_path, "ntia-hdtv", sources=2, hrcs=1, frames=50)
    sit(study, Script({(3, "clip"): ["stop"]}), Queued(6))
    with reading(tmp_path) as record:
        times = [time for (time,) in record.execute("SELECT actual FROM frames ORDER BY showing, number")]
    assert times[:101] == pytest.approx([times[0] + n / 25 for n in range(101)])
    sit(study, Script(first=10))
    rows = read_csv(export_study(study).folder / "votes.csv")
    expected = [
        (trial, offset, score)
        for trial, score in ((1, 1), (2, 2), (3, 11), (4, 12))
        for offset in (1, 2, 3, 4)
    ]
    assert [(int(row["trial"]), int(row["offset"]), float(row["score"])) for row in rows] == expected


def test_the_monitors_latency_delays_the_samples_and_is_recorded(tmp_path):
    class Stopwatch(Script):
        def tick(self, frame, time):
            self.readings.append(
                Reading(time - 0.2 - 1e-6, 1, "A", float(frame))
            )  # the frame sent, not the one seen

    study = make_study(tmp_path, "ntia-hdtv", sources=1, hrcs=1, frames=25)
    (tmp_path / "room.toml").write_text("[display]\nlatency_ms = 200")
    sit(study, Stopwatch(asleep=(1, 2)), request=Request(1, room=tmp_path / "room.toml", pages=False))
    assert [row["score"] for row in read_csv(export_study(study).folder / "votes.csv")][:2] == [
        "17.0",
        "30.0",
    ]


def test_a_still_slider_is_warned_of_and_is_still_a_vote(tmp_path):
    study = make_study(tmp_path, "ntia-hdtv", sources=1, hrcs=1, frames=40, rate="1")
    sit(study, Script(asleep=(2,)))
    assert any("has not moved" in detail for _, detail in events(study))
    assert {row["score"] for row in read_csv(export_study(study).folder / "votes.csv")} == {"1.0"}


def test_a_change_of_the_wall_clock_moves_no_vote(study, monkeypatch):
    def set_back():
        monkeypatch.setattr("midgrey.record.write._now", lambda: "2001-01-01T00:00:00+00:00")
        monkeypatch.setattr("time.time", lambda: 978_307_200.0)

    sit(study, Script({(2, "B"): [set_back], (3, "A"): [("replay", 1)]}))
    assert scores(study) == [(1, 4), (2, 2), (3, 3), (4, 5)]


class AtFrame(Script):
    """Gives a command as a frame of the timeline first reaches the screen."""

    def __init__(self, frame, command):
        super().__init__()
        self.commands = {frame: command}

    def tick(self, frame, time):
        if command := self.commands.pop(frame, None):
            self.rig.commands.append((command, None))


@pytest.mark.parametrize("depth", [0, 6])
@pytest.mark.parametrize("trial", [1, 2])
def test_a_replay_in_a_clips_last_frame_shows_that_clip_again(tmp_path, depth, trial):
    study = make_study(tmp_path, "ntia-hdtv", sources=1, hrcs=1, frames=25)
    sit(study, script := AtFrame(25 * trial - 1, "replay"), Queued(depth))
    assert script.seen.count(trial) == 2
    assert ("replay", f"trial {trial}") in events(study)
    assert {number for number, _ in scores(study, "superseded.csv")} <= {trial}


@pytest.mark.parametrize(("command", "stage"), [("stop", "stopped"), ("pause", "finished")])
def test_a_command_as_the_training_ends_is_obeyed(tmp_path, command, stage):
    study = make_study(tmp_path, sources=2, hrcs=2, training=1)
    training, _ = prepare_sitting(study, Request(1)).parts
    assert sit(study, AtFrame(sum(each.frames for each in training.whole) - 1, command)).stage == stage
    assert (("resume", "") in events(study)) == (command == "pause")  # given only once it has paused


def test_a_viewer_who_is_moved_during_the_preparation_gets_no_votes(study):
    sitting, script = prepare_sitting(study, Request(1, pages=False)), Script()
    enroll(study, [replace(enrolled(study)[0], group=2)])
    with (
        pytest.raises(MidgreyError, match="taken out of group 1"),
        StatePublisher(study.folder, live.State("preparing", 1, 1), lambda alarm: None) as publisher,
    ):
        present(sitting, Rig(NoDisplay(), [script]), publisher)
    assert not study_status(study).frozen


@pytest.fixture
def stall_after(monkeypatch):
    """Makes the disk fall silent after so many clips."""
    ended, frames = threading.Event(), UncompressedClip.frames

    def stall(clips):
        left = iter(range(clips))

        def stalling(clip, *span):
            is_playing = threading.current_thread() is not threading.main_thread()  # not the preparation
            if is_playing and next(left, None) is None:
                assert ended.wait(30), "nothing gave up on the silent disk"
            return frames(clip, *span)

        monkeypatch.setattr(UncompressedClip, "frames", stalling)

    yield stall
    ended.set()


def test_a_silent_disk_ends_the_session_and_loses_no_vote(study, stall_after, monkeypatch):
    stall_after(5)
    impatient = [lambda: monkeypatch.setattr("midgrey.presenter.feed._PATIENCE_SECONDS", 0.01)]
    with pytest.raises(MidgreyError, match="no frame for"):
        sit(study, Script({(1, "vote"): impatient}))
    assert scores(study) == [(1, 1)]


def test_a_stop_is_heard_while_the_first_clip_is_awaited(study, stall_after):
    class Stopping(Script):
        def poll(self, now):
            self.rig.commands.append(("stop", None))
            return []

    stall_after(0)
    assert sit(study, Stopping()).stage == "stopped"


def test_a_state_is_published_although_a_reader_holds_the_file(tmp_path, monkeypatch):
    refusals, rename = [PermissionError()] * 3, Path.replace

    def as_on_windows(path, target):
        if refusals:
            raise refusals.pop()
        return rename(path, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    live.publish(tmp_path, live.State("finished", 1, 1))
    assert live.read_state(tmp_path).stage == "finished"


@pytest.mark.parametrize("lag", [0.05, 0.2, 0.5])
def test_a_doubled_enter_turns_no_second_page(tmp_path, lag):
    study = make_study(tmp_path, sources=1, hrcs=1, training=1)
    sitting, display = prepare_sitting(study, Request(1)), NoDisplay()
    scales = OnScreenScales(1, study.method, True, display.now)
    rig, presses, read_for = Rig(display, [scales]), [], Counter()

    def show(content, rate):
        read_for[getattr(content, "heading", "")] += 1 / rate
        NoDisplay.show(display, content, rate)

    def viewer():
        """Takes two seconds over each page and each vote, then presses Enter twice."""
        if not presses and (scales.is_open or publisher.state.stage == "waiting"):
            presses.extend((display.now() + 2, display.now() + 2 + lag))
        if presses and display.now() >= presses[0]:
            presses.pop(0)
            scales.mark("A", 50), scales.mark("B", 50), scales.confirm()
            rig.commands.append(("begin", None))

    display.show, rig.pump = show, viewer
    with StatePublisher(study.folder, live.State("preparing", 1, 1), lambda alarm: None) as publisher:
        assert present(sitting, rig, publisher).stage == "finished"
    pages = ["Welcome", "Practice", "Part 1 of 1", "The test is over. Thank you!"]
    assert [page for page in pages if read_for[page] < 2] == []
