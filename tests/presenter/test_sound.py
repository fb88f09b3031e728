"""Sessions with sound, on a controlled clock: a modelled card hears what a modelled display shows."""

from contextlib import ExitStack

import numpy as np
import pytest
import soundfile

from midgrey.devices.base import Slider
from midgrey.devices.screen.versions import VersionScales
from midgrey.errors import MidgreyError
from midgrey.presenter import live, rig
from midgrey.presenter.present import present
from midgrey.presenter.watch import StatePublisher
from midgrey.record import read
from midgrey.record.file import reading
from midgrey.report.results.conduct import account_of
from midgrey.room.settings import save_room
from midgrey.tasks.run.preparing import Request, prepare_sitting
from midgrey.tasks.run.status import study_status
from support.modelled_card import CardsDisplay, ModelledCard, bursts, delay
from support.sounds import RATE, noise, sound_study
from support.studies import clip_id

FADE = 240
PLAIN = {"hidden_reference": False, "source_gap": 0, "hrc_run": 0}


@pytest.fixture
def card(monkeypatch):
    return ModelledCard(monkeypatch)


def sit(study, card, depth=0, acts=None, sliders=()):
    """`acts` has a command, or something to call, for when so many pictures have been shown."""
    sitting, acts = prepare_sitting(study, Request(1, pages=False)), dict(acts or {})
    display, followers = CardsDisplay(card, depth), rig._sound(sitting)
    room = rig.Rig(display, list(sliders), followers)

    def pump():
        if act := acts.pop(sum(map(len, display.clips)), None):
            act() if callable(act) else room.commands.append(act if isinstance(act, tuple) else (act, None))
        if publisher.state.stage == "paused":
            room.commands.append(("resume", None))

    room.pump = pump
    with ExitStack() as stack:
        publisher = stack.enter_context(StatePublisher(study.folder, live.State("preparing", 1, 1), print))
        for follower in followers:
            stack.callback(follower.stop)
            follower.start()
        outcome = present(sitting, room, publisher)
    return outcome, display.clips, sitting.parts[0].whole


def sounds_of(timeline, seconds=1):
    names = (clip.path.stem for each in timeline for segment in each.segments for clip in segment.clips)
    return [noise(clip_id(name[3], name[5:].removeprefix("hrc")), seconds) for name in names]


def assert_greys_are_silent(card, clips):
    shown = [(frames[0], frames[-1] + 0.04) for frames in clips]
    assert bursts(card.streams[0].heard()) == pytest.approx(np.array(shown), abs=0.003)


@pytest.mark.parametrize(("depth", "gap", "gives_times"), [(0, 0.4, True), (6, 0.4, True), (0, 0, False)])
def test_each_clip_is_heard_unchanged_with_its_picture(tmp_path, card, depth, gap, gives_times):
    card.gives_times = gives_times
    study = sound_study(tmp_path, "acr", 2, 1, design=PLAIN, timing={"gap": gap})
    outcome, clips, timeline = sit(study, card, depth)
    assert not outcome.flagged
    assert_greys_are_silent(card, clips)
    times, samples = heard = card.streams[0].heard()
    for frames, sound in zip(clips, sounds_of(timeline), strict=True):
        first = (
            np.searchsorted(times, frames[5] + delay(heard, sound[9600:10600, 0], frames[5]) - 1e-6) - 9600
        )
        assert np.array_equal(samples[first + FADE : first + RATE - FADE], sound[FADE:-FADE])


def test_the_rooms_latencies_and_the_trim_move_the_sound(tmp_path, card):
    save_room({"sound.latency_ms": 150, "display.latency_ms": 30})
    study = sound_study(tmp_path, "acr", design=PLAIN, material={"trim": 3})
    _, (frames,), timeline = sit(study, card)
    sound = sounds_of(timeline)[0]
    assert delay(card.streams[0].heard(), sound[9600:10600, 0], frames[2]) == pytest.approx(-0.12, abs=0.003)
    with reading(tmp_path) as record:
        assert "Card, ALSA, outputs 1 and 2, at 48000 Hz" in (
            words := str(account_of(record, study.settings))
        )
    assert "an offset of 120 ms" in words


def test_continuous_clips_follow_with_no_grey_and_no_hole(tmp_path, card):
    _, (frames,), timeline = sit(sound_study(tmp_path, "ntia-hdtv", 3, 1, design=PLAIN), card)
    heard = card.streams[0].heard()
    assert len(bursts(heard, silence=0.003)) == 1
    for index, sound in enumerate(sounds_of(timeline)):
        assert abs(delay(heard, sound[1920:3000, 0], frames[25 * index + 1])) < 0.003


@pytest.mark.parametrize("preset", ["vqeg-phase1", "ntia-hdtv"])
@pytest.mark.parametrize(
    "acts", [{8: "pause"}, {23: "pause"}, {8: "replay"}, {8: "stop"}, {8: "pause", 9: "resume"}]
)
def test_an_interruption_ends_picture_and_sound_together_with_no_click(tmp_path, card, preset, acts):
    study = sound_study(tmp_path, preset, 2, 1, design=PLAIN)
    for path in tmp_path.glob("clips/*.wav"):
        soundfile.write(path, np.full((RATE, 2), 0.5), RATE)  # any cut of this is a step
    outcome, clips, _ = sit(study, card, acts=acts)
    assert not outcome.flagged
    assert_greys_are_silent(card, clips)
    assert np.abs(np.diff(card.streams[0].heard()[1][:, 0])).max() < 250


def test_a_replay_between_continuous_clips_is_not_preceded_by_the_next_ones_sound(tmp_path, card):
    _, clips, _ = sit(sound_study(tmp_path, "ntia-hdtv", 3, 1, design=PLAIN), card, acts={30: ("replay", 1)})
    assert len(clips) == 2
    assert_greys_are_silent(card, clips)


@pytest.mark.parametrize(("says_so", "words"), [(True, "had a gap"), (False, "out of step")])
def test_an_underrun_flags_its_trial_alone_and_the_sound_comes_back_in_step(tmp_path, card, says_so, words):
    study = sound_study(tmp_path, "acr", 3, 1, frames=50, design=PLAIN)
    outcome, clips, timeline = sit(study, card, acts={60: lambda: card.streams[0].hold_up(0.06, says_so)})
    assert outcome.flagged == (2,)
    assert words in outcome.alarms[0]
    assert study_status(study).groups[0].sessions[0].faults == "the sound had a fault in trial 2"
    sound = sounds_of(timeline, 2)[1]
    assert abs(delay(card.streams[0].heard(), sound[45 * 1920 :, 0][:1000], clips[1][45])) < 0.008
    with reading(tmp_path) as record:
        assert "The sound had a fault in 1 of 3 showings" in str(account_of(record, study.settings))


def test_a_card_that_stalls_stops_the_session_and_no_unheard_trial_passes(tmp_path, card):
    study = sound_study(tmp_path, "acr", 3, 1, design=PLAIN)
    with pytest.raises(MidgreyError, match=r"Card: the sound card has stopped.*resume"):
        sit(study, card, acts={40: card.streams.clear})
    session = study_status(study).groups[0].sessions[0]
    assert session.done - set(session.flagged) == {1}
    assert sit(study, card)[0].stage == "finished"


def test_a_voting_device_that_has_failed_stops_the_session(tmp_path, card):
    class Gone(Slider):
        def poll(self, now):
            return []

        def failure(self):
            return "It has gone."

    with pytest.raises(MidgreyError, match=r"It has gone\. Then resume"):
        sit(sound_study(tmp_path, material={"sound": False}), card, sliders=[Gone()])


@pytest.mark.parametrize(("side", "index"), [("left", 0), ("right", 1)])
def test_side_by_side_the_study_says_whose_sound_plays(tmp_path, card, side, index):
    design = PLAIN | {"side_by_side": True, "half": "left", "showings": 1}
    _, (frames,), timeline = sit(
        sound_study(tmp_path, "dcr", design=design, material={"sound_side": side}), card
    )
    assert abs(delay(card.streams[0].heard(), sounds_of(timeline)[index][1920:3000, 0], frames[1])) < 0.003


def test_in_samviq_every_clip_starts_after_one_lead_and_a_change_leaves_the_grey_silent(tmp_path, card):
    study = sound_study(tmp_path, "samviq", 1, 2)
    scales, asked = VersionScales(1, study.method, True, lambda: card.now), []
    cue = scales.cue

    def ask(letter):
        scales.wanted = letter
        asked.append(card.now)

    def ask_on_page(news):
        cue(news)
        if news.segment and not news.segment.clips and len(asked) < 3:
            ask("CAB"[len(asked)])

    scales.cue = ask_on_page
    _, clips, _ = sit(study, card, acts={65: lambda: ask("C"), 85: "stop"}, sliders=[scales])
    assert [frames[0] - at for frames, at in zip(clips[1:3], asked[1:3], strict=True)] == pytest.approx(
        [0.2, 0.2]
    )
    assert [len(frames) for frames in clips[1:3]] == [25, 20]
    assert_greys_are_silent(card, clips)


@pytest.mark.parametrize(("seconds", "is_spoken"), [(0.3, True), (1.2, False)])
def test_an_announcement_never_speaks_over_a_clip(tmp_path, card, seconds, is_spoken):
    soundfile.write(tmp_path / "1.wav", 0.5 * np.cos(np.arange(8000 * seconds)), 8000)
    save_room({"sound.announce": True, "sound.recordings": str(tmp_path)})
    outcome, (frames,), _ = sit(sound_study(tmp_path / "s", "acr", design=PLAIN, timing={"gap": 1}), card)
    times, speech = card.streams[1].heard()
    assert speech.any() == is_spoken
    assert not speech[times > frames[0]].any()
    assert any("is left out" in alarm for alarm in outcome.alarms) != is_spoken
    with reading(tmp_path / "s") as record:
        assert [each["kind"] for each in read.runs(record)[0].details["sound"]] == ["clips", "announcer"]
