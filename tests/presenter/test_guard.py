"""The guard, on a controlled clock, against displays whose own reports say that all is well."""

import math
from fractions import Fraction

import pytest

from midgrey.display.base import Picture
from midgrey.display.nowhere import NoDisplay
from midgrey.presenter import live
from midgrey.presenter.playback import show_clip
from midgrey.presenter.present import present
from midgrey.presenter.rig import Rig
from midgrey.presenter.watch import StatePublisher
from midgrey.record.file import reading
from midgrey.report.results.conduct import account_of
from midgrey.tasks.run.preparing import Request, prepare_sitting
from midgrey.tasks.run.status import study_status
from midgrey.video.formats import FormatHint
from midgrey.video.reading import open_clip
from support import witness
from support.commands import midgrey
from support.studies import make_study


class Liar(NoDisplay):
    """Its reports and its clock are perfect. On the true clock, `wall`, clips and greys last so many times their
    length, and `queue` seconds of frames are taken early. `stalls` holds the caller up after the nth picture."""

    def __init__(self, clips=1.0, greys=1.0, queue=0.0, stalls=(), output="screen", hz=60):
        super().__init__()
        self.clips, self.greys, self.queue, self.stalls = clips, greys, queue, dict(stalls)
        self.output, self.hz = output, hz
        self.wall = self.flip = 0.0
        self.pictures = 0

    def show(self, content, rate):
        super().show(content, rate)
        is_picture = isinstance(content, Picture)
        self.wall += self.stalls.pop(self.pictures, 0)
        self.pictures += is_picture
        if self.wall > self.flip + 1 / self.hz:
            self.flip = self.wall
        second_field = 0.5 / rate if is_picture and content.format.interlaced else 0
        self.wall = max(
            self.wall, math.ceil((self.flip + second_field) * self.hz - 1e-6) / self.hz - self.queue
        )
        self.flip += (self.clips if is_picture else self.greys) / rate

    def describe(self):
        return {"output": self.output} | ({"refresh_hz": self.hz} if self.output == "screen" else {})


@pytest.fixture
def liar(monkeypatch):
    def make(**habits):
        display = Liar(**habits)
        monkeypatch.setattr("midgrey.presenter.guard.perf_counter", lambda: display.wall)
        return display

    return make


@pytest.fixture
def study(tmp_path):
    return make_study(tmp_path, sources=2, hrcs=1, frames=50, timing={"gap": 1, "vote": 1})


def sit(study, display, request=None, watch=lambda state: None):
    with StatePublisher(study.folder, live.State("preparing", 1, 1), lambda alarm: None) as publisher:
        rig = Rig(display, [], pump=lambda: watch(publisher.state))
        return present(
            prepare_sitting(study, request or Request(1, pages=False, simulate=True)), rig, publisher
        )


def clip_of(folder, rate, seconds, scan="p"):
    path = folder / "clip.y4m"
    witness.write_clip(path, 1, (256, 16), rate, round(seconds * Fraction(rate)))
    path.write_bytes(path.read_bytes().replace(b" Ip ", f" I{scan} ".encode(), 1))
    return open_clip(path, FormatHint())


@pytest.mark.parametrize(
    ("seconds", "stretch", "is_wrong"),
    [(20, 1.008, False), (20, 1.012, True), (20, 0.992, False), (20, 0.988, True), (1, 1.018, False), (1, 1.07, True)],
)  # fmt: skip
def test_a_length_is_wrong_beyond_both_one_percent_and_two_refreshes(
    liar, tmp_path, seconds, stretch, is_wrong
):
    clip = clip_of(tmp_path, "30", seconds)
    assert bool(show_clip(liar(clips=stretch), clip, clip.length).wrong_lengths) == is_wrong


@pytest.mark.parametrize("hz", [50, 59.94, 144])
@pytest.mark.parametrize("queued", [0, 2])
@pytest.mark.parametrize(("rate", "scan"), [("24", "p"), ("30000/1001", "p"), ("25", "t")])
def test_uneven_cadences_fields_and_a_filling_queue_are_no_fault(liar, tmp_path, hz, queued, rate, scan):
    clip = clip_of(tmp_path, rate, 1, scan)
    assert not show_clip(liar(hz=hz, queue=queued / hz), clip, clip.length).wrong_lengths


def test_a_clip_that_goes_round_is_warned_of_as_it_plays_unless_untimed(liar, tmp_path):
    clip, display, warned_at = clip_of(tmp_path, "25", 0.2), liar(clips=0.9), []
    show_clip(display, clip, 200, warn=lambda _: warned_at.append(display.pictures))
    assert 75 < warned_at[0] < 80
    assert not show_clip(liar(clips=0.1), clip, 200, timed=False).wrong_lengths


def test_fast_clips_are_flagged_at_once_and_everywhere_until_replayed(liar, study):
    phases = []
    outcome = sit(study, liar(clips=0.7), watch=lambda s: s.flagged and phases.append((s.trial, s.phase)))
    assert phases[0] == (1, "B")
    assert outcome.alarms[0] == (
        "Trial 1 had the wrong length: in clip A, 2.00 s of frames played too fast, in 1.40 s. Replay it."
    )
    assert (outcome.flagged, outcome.dropped, outcome.late) == ((1, 2), 0, 0)
    assert "playback had the wrong length in trial 1, 2." in midgrey("status", study.folder).stderr

    assert not sit(study, liar(), Request(1, 1, replay=(2,), pages=False, simulate=True)).flagged
    assert study_status(study).groups[0].sessions[0].flagged == (1,)
    with reading(study.folder) as record:
        account = account_of(record, study.settings)
    assert "2 of 3 showings had the wrong length" in account.cautions[0]
    assert "Showings of the wrong length" in repr(account)


def test_slow_greys_are_flagged_although_fast_clips_make_up_for_them(liar, study):
    assert "in the grey before A" in sit(study, liar(clips=0.875, greys=1.2)).alarms[1]


def test_errors_too_small_for_any_clip_add_up_in_their_trial(liar, tmp_path):
    study = make_study(tmp_path, sources=1, hrcs=1, frames=5)
    assert "in all" in sit(study, liar(clips=0.92, greys=0.92)).alarms[0]


@pytest.mark.parametrize(("stall", "flagged"), [(0.2, ()), (0.5, (2,))])
def test_a_stall_counts_only_where_a_cards_queue_cannot_hide_it(liar, study, stall, flagged):
    assert sit(study, liar(output="sdi:0", hz=25, queue=0.28, stalls={250: stall})).flagged == flagged


@pytest.mark.parametrize("trial", [2, 4])
def test_in_sscqe_only_the_clip_that_was_held_up_is_flagged(liar, tmp_path, trial):
    study = make_study(tmp_path, "ntia-hdtv", sources=2, hrcs=1, frames=50)
    assert sit(study, liar(stalls={50 * trial: 0.1})).flagged == (trial,)
    assert study_status(study).groups[0].sessions[0].flagged == (trial,)
