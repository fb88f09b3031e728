"""The presets after P.910 and BT.500, from the plan to the files, with simulated viewers."""

import json
from collections import defaultdict
from statistics import fmean

import pytest

from midgrey import api
from midgrey.errors import MidgreyError
from midgrey.study.clips import open_clips
from midgrey.study.folder import Study
from midgrey.study.languages import languages
from midgrey.tasks.plan.planning import current_plan
from midgrey.tasks.results.export import export_study
from midgrey.tasks.results.tally import tally_votes
from support.studies import make_study, read_csv, read_dat, simulate

TRIALS_OF_A_SOURCE = {"acr-hr": 4, "dcr": 3, "ccr": 3, "pc": 3, "sdsce": 3}
VIEWERS = 8


@pytest.fixture(scope="module", params=TRIALS_OF_A_SOURCE)
def sat(request, tmp_path_factory):
    """A study that has been sat, and its export's folder."""
    frames, design = 15 if request.param == "sdsce" else 1, {"stabilization": 2, "randomizations": 2}
    folder = tmp_path_factory.mktemp(request.param)
    shape = {"hrcs": 3, "training": 1, "groups": 2, "seats": VIEWERS // 2, "frames": frames, "rate": "5"}
    study = simulate(make_study(folder, request.param, design=design, **shape))
    return study, export_study(study).folder


def votes_on_tests(export):
    return [row for row in read_csv(export / "votes.csv") if row["kind"] == "test"]


def test_simulated_viewers_follow_the_ranks(sat):
    study, _ = sat
    means = defaultdict(list)
    for count in tally_votes(study).counts:
        assert count.viewers == VIEWERS
        means[count.hrc] += count.means.values()
    assert fmean(means["1"]) < fmean(means["2"]) < fmean(means["3"])


def test_each_viewer_votes_on_every_trial_and_training_is_on_its_own_source(sat):
    study, export = sat
    trials = {(row["viewer"], row["trial"]) for row in votes_on_tests(export)}
    assert len(trials) == VIEWERS * 3 * TRIALS_OF_A_SOURCE[study.settings.preset]
    training = [each for each in current_plan(study).trials if each.kind == "training"]
    assert {each.source for each in training} == {"4"}


def test_every_file_of_votes_reads_back_as_the_votes(sat):
    study, export = sat

    def key(row):
        return row["subject"], row["source"], row["hrc"], row.get("against", ""), float(row["score"])

    expected = sorted(map(key, votes_on_tests(export)))
    files = [[path] for path in (export / "votes.csv", *export.glob("sorted*"), *export.glob("*.json"))]
    assert len(files) == 3 - study.method.scale.is_choice
    for paths in (*files, sorted(export.glob("raw*")), [study.folder]):
        votes = api.read_votes(*paths)
        assert sorted(map(key, votes[votes.kind == "test"].to_dict("records"))) == expected, paths


@pytest.mark.parametrize("sat", ["pc", "ccr"], indirect=True)
def test_the_raw_file_says_which_clip_came_first(sat):
    study, export = sat
    headings, *rows = read_dat(export / "raw.dat")
    firsts = [row[headings.index("First")] for row in rows if row[0] == "1"]
    assert firsts == [trial.stimuli[0] for trial in current_plan(study).session(1, 1)]


@pytest.mark.parametrize("sat", ["acr-hr"], indirect=True)
def test_sureal_can_tell_the_hidden_references(sat):
    dataset = json.loads((sat[1] / "sureal.json").read_text())
    paths = {video["path"] for video in dataset["ref_videos"]}
    assert [video["hrc"] for video in dataset["dis_videos"] if video["path"] in paths] == ["ref"] * 3


@pytest.mark.parametrize(
    ("design", "expected"),
    [
        ({}, [("", 25), ("ref", 5), ("", 50), ("hrc1", 5), ("", 250)]),
        (
            {"showings": 2},
            [
                ("", 25),
                ("ref", 5),
                ("", 50),
                ("hrc1", 5),
                ("", 50),
                ("ref", 5),
                ("", 50),
                ("hrc1", 5),
                ("", 250),
            ],
        ),
        ({"side_by_side": True}, [("", 25), ("ref hrc1", 5), ("", 250)]),
    ],
)
def test_a_dcr_trial_is_grey_1_source_grey_2_processed_and_up_to_10(tmp_path, design, expected):
    study = make_study(tmp_path, "dcr", sources=1, hrcs=1, design=design, timing={"gap": 1, "vote": 10})
    trials = current_plan(study).session(1, 1)
    (timeline,) = study.method.timeline(trials, open_clips(study, trials))
    shown = [(" ".join(c.path.stem[5:] for c in each.clips), each.frames) for each in timeline.segments]
    assert shown == expected
    assert timeline.voting_opens == timeline.frames - 255


@pytest.mark.parametrize("preset", ["dcr", "ccr", "pc"])
def test_each_way_of_showing_has_its_own_words_in_every_language(tmp_path, preset):
    settings, texts, asked = make_study(tmp_path, preset, frames=1).settings, set(), set()
    for code, words in languages().items():
        for sides in (False, True):
            for showings in (1, 2):
                design = settings.design.model_copy(update={"side_by_side": sides, "showings": showings})
                study = Study(tmp_path, settings.model_copy(update={"design": design, "language": code}))
                texts.add(study.instructions())
                asked.add((words.question(study.method.scale), words.labels(study.method.scale)))
    assert (len(texts), len(asked)) == (6 * 4, 6 * 2)


@pytest.mark.parametrize(
    ("preset", "design", "message"),
    [
        ("acr", {"side_by_side": True}, "design.side_by_side: ACR has no such choice"),
        ("dcr", {"comparisons": 3}, "design.comparisons: DCR has no such choice"),
        ("dcr", {"half": "left"}, "design.half: it is only for clips that stand side by side"),
        ("dcr", {"grades": 9}, "DCR has no scale of 9 grades. Choose from 5, 11"),
        ("sdsce", {"side_by_side": False}, "SDSCE needs it"),
        ("acr-hr", {"hidden_reference": False}, "ACR-HR needs it"),
        ("pc", {"comparisons": 2}, "2 cannot connect the 4 versions of a source.*at least 3"),
    ],
)
def test_a_setting_that_the_method_would_not_obey_is_refused(tmp_path, preset, design, message):
    with pytest.raises(MidgreyError, match=message):
        make_study(tmp_path, preset, hrcs=4, design=design)
