"""A fader's and a booklet's answer is about the first and the second clip, and is stored by HRC."""

import pytest

from midgrey.devices.base import Slider
from midgrey.display.nowhere import NoDisplay
from midgrey.presenter import live
from midgrey.presenter.present import present
from midgrey.presenter.rig import Rig
from midgrey.presenter.watch import StatePublisher
from midgrey.study.logs import Reading
from midgrey.tasks.paper.enter import enter_file
from midgrey.tasks.run.preparing import Request, prepare_sitting
from support.booklets import play, trials_of, votes
from support.studies import make_study

AT_THE_TOP = {"pc": (1, 0), "ccr": (-3, 3)}
"""What the top of the scale stores where the row's own HRC came first, and where it came second."""


class RaisedFader(Slider):
    """Goes to the top as each trial's time to vote begins."""

    def __init__(self):
        self.readings = []

    def cue(self, cue):
        if cue.segment and cue.segment.until_confirmed:
            self.readings.append(Reading(cue.time + 0.01, 1, "A", 99, moved=True))

    def poll(self, now):
        readings, self.readings = self.readings, []
        return readings


def by_fader(study, top):
    sitting = prepare_sitting(study, Request(1, pages=False))
    with StatePublisher(study.folder, live.State("preparing", 1, 1), lambda alarm: None) as publisher:
        present(sitting, Rig(NoDisplay(), [RaisedFader()]), publisher)


def on_paper(study, top):
    rows = (f"1,1,{number},{top:g}\n" for number in play(study, 1, 1))
    (study.folder / "typed.csv").write_text("subject,session,trial,mark\n" + "".join(rows))
    enter_file(study, study.folder / "typed.csv")


@pytest.mark.parametrize("vote", [by_fader, on_paper])
@pytest.mark.parametrize("preset", AT_THE_TOP)
def test_the_top_of_the_scale_is_stored_by_which_clip_came_first(tmp_path, preset, vote):
    study = make_study(tmp_path, preset, frames=1, design={"randomizations": 1})
    vote(study, study.method.scale.top)
    stored = votes(study)
    for row, trial in zip(stored.itertuples(), trials_of(study, 1), strict=True):
        assert {row.hrc, row.against} == set(trial.stimuli)
        assert row.score == AT_THE_TOP[preset][trial.stimuli.index(row.hrc)]
    assert set(stored.score) == set(AT_THE_TOP[preset])
