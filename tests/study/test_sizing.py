"""The presets that follow no test plan size their sessions to the material."""

import pytest

from midgrey.study.folder import load_study, parse_settings
from midgrey.study.viewers import Viewer, ordering, subject_number
from midgrey.tasks.plan.planning import make_plan, with_clips_timed
from midgrey.tasks.study.creating import create_study
from support import witness


def settings_of(tmp_path, preset, sources, hrcs, more=""):
    lists = f"sources = {list(range(1, sources + 1))}\nhrcs = {list(range(1, hrcs + 1))}"
    return parse_settings(f'preset = "{preset}"\n[material]\n{lists}\n{more}', tmp_path / "study.toml")


# A DSCQS trial of 10 s clips lasts 4 × 13 + 8 = 60 s, so half an hour holds 30.
@pytest.mark.parametrize(
    ("sources", "hrcs", "sessions", "opening"),
    [
        (1, 1, 1, (0, 0)),
        (4, 2, 1, (2, 2)),
        (5, 5, 1, (5, 3)),
        (13, 2, 2, (3, 3)),
        (10, 5, 2, (5, 3)),
        (17, 3, 3, (4, 3)),
    ],
)
def test_there_are_as_few_sessions_as_fit_half_an_hour(tmp_path, sources, hrcs, sessions, opening):
    design = settings_of(tmp_path, "dscqs", sources, hrcs, "seconds = 10").design
    assert (design.sessions, design.stabilization) == (sessions, opening)


def test_what_the_lab_sets_stays(tmp_path):
    design = settings_of(tmp_path, "dscqs", 10, 5, "[design]\nsessions = 1\nstabilization = 9").design
    assert (design.sessions, design.stabilization) == (1, 9)


@pytest.mark.parametrize("preset", ["dscqs", "sscqe"])
def test_a_small_folder_is_planned_unedited_with_an_order_for_each_group(tmp_path, preset):
    for source in ("park", "crowd", "river"):
        for hrc in ("original", "300k", "900k"):
            witness.write_clip(tmp_path / f"{source}_{hrc}.y4m", 1, (320, 96), "4", 6)
    study, _ = create_study(tmp_path / "study", preset, tmp_path)
    plan, settings = make_plan(study), study.settings
    assert (settings.material.seconds, settings.picture.border) == (1.5, 0)
    assert subject_number(Viewer(7, group=2, seat=3), settings) == "7"
    orders = [plan.session(ordering(group, settings.design).randomization, 1) for group in (1, 2, 3)]
    assert len({tuple((each.source, each.hrc) for each in order) for order in orders}) == 3


def test_planning_times_the_clips_of_a_study_written_by_hand(tmp_path):
    paths = 'reference = "{source}.y4m"\nprocessed = "{source}_{hrc}.y4m"'
    (tmp_path / "study.toml").write_text(
        f'preset = "sscqe"\n[material]\nsources = [1, 2]\nhrcs = [1]\n{paths}'
    )
    for source in (1, 2):
        witness.write_clip(tmp_path / f"{source}.y4m", 1, (320, 96), "1/20", 30)
    assert load_study(tmp_path).settings.design.sessions == 1
    assert with_clips_timed(load_study(tmp_path)).settings.design.sessions == 2  # four clips of ten minutes
    assert load_study(tmp_path).settings.design.sessions == 2
