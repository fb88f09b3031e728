"""ACR, from the plan to the report."""

from statistics import fmean

import pytest

from midgrey.devices.base import Slider
from midgrey.display.nowhere import NoDisplay
from midgrey.errors import MidgreyError
from midgrey.presenter import live
from midgrey.presenter.present import present
from midgrey.presenter.rig import Rig
from midgrey.presenter.watch import StatePublisher
from midgrey.study.logs import Reading
from midgrey.tasks.results.export import export_study
from midgrey.tasks.run.preparing import Request, prepare_sitting
from support.commands import midgrey
from support.studies import make_study, read_csv, read_dat, simulate


class Fader(Slider):
    """Moves to each trial's position as its clip begins, or is left where it stands."""

    def __init__(self, positions):
        self.positions, self.readings = positions, []

    def cue(self, cue):
        if cue.segment and cue.segment.clips:
            position = self.positions[cue.trial_timeline.trial.number - 1]
            if position is not None:
                self.readings.append(Reading(cue.time + 0.01, 1, "A", position, moved=True))

    def poll(self, now):
        readings, self.readings = self.readings, []
        return readings


@pytest.mark.parametrize(
    ("grades", "expected"),
    [
        (5, [1, 1, None, 2, 3, 5]),
        (9, [1, 2, None, 2, 5, 9]),
        (11, [0, 2, None, 2, 5, 10]),
        (0, [0, 19, None, 21, 50, 100]),
    ],
)
def test_a_faders_travel_is_shared_equally_and_no_mark_stands_over(tmp_path, grades, expected):
    study = make_study(tmp_path, "acr", design={"grades": grades})
    sitting = prepare_sitting(study, Request(1, pages=False))
    with StatePublisher(study.folder, live.State("preparing", 1, 1), lambda alarm: None) as publisher:
        present(sitting, Rig(NoDisplay(), [Fader([0, 19, None, 21, 50, 100])]), publisher)
    votes = read_csv(export_study(study).folder / "votes.csv")
    assert [float(each["score"]) if each["score"] else None for each in votes] == expected


def test_a_scale_that_it_lacks_is_refused(tmp_path):
    with pytest.raises(
        MidgreyError, match=r"study.toml: design.grades: ACR has no scale of 7 grades.*5, 9, 11"
    ):
        make_study(tmp_path, "acr", design={"grades": 7})


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    study = make_study(tmp_path_factory.mktemp("acr"), "acr", groups=2, seats=3, design={"stabilization": 2})
    return export_study(simulate(study)).folder


def test_only_the_orders_that_were_sat_get_a_raw_file(export):
    names = {path.name for path in export.glob("*.dat")}
    assert names == {"subjects.dat", "raw.dat", "raw_2.dat", "sorted_processed.dat"}
    assert [len(row) for row in read_dat(export / "raw.dat")] == [1 + 2 + 6] * (2 + 3)


@pytest.mark.parametrize("files", [[".."], ["votes.csv"], ["sorted_processed.dat"], ["raw.dat", "raw_2.dat"]])
def test_the_study_and_each_of_its_files_give_the_mean_of_the_votes(export, files, tmp_path):
    midgrey("analyze", *(export / each for each in files), "--screening", "none", "--out", tmp_path)
    votes = [each for each in read_csv(export / "votes.csv") if each["kind"] == "test"]
    scores = read_csv(tmp_path / "scores.csv")
    assert len(scores) == 6
    for row in scores:
        own = [float(v["score"]) for v in votes if (v["source"], v["hrc"]) == (row["source"], row["hrc"])]
        assert float(row["mean"]) == pytest.approx(fmean(own), abs=1e-3)
    assert "MOS" in (tmp_path / "report.html").read_text(encoding="utf-8")
