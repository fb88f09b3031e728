"""Each preset is sat through with real key presses, by a viewer who knows only what the witness sees."""

import subprocess

import pytest

from support.commands import MIDGREY, midgrey
from support.keyboard_viewer import SIDES, WIDTH, Viewer, score_of, stimuli
from support.studies import clip_id, make_study, read_csv

pytestmark = pytest.mark.realtime


@pytest.mark.parametrize(
    ("preset", "design", "renderer"),
    [
        ("acr-hr", {}, "cpu"),
        ("dcr", {"showings": 2, "grades": 11}, "cpu"),
        ("dcr", SIDES, "opengl"),
        ("ccr", {}, "cpu"),
        ("ccr", SIDES, "cpu"),
        ("pc", {}, "cpu"),
        ("pc", SIDES | {"half": "centre"}, "opengl"),
        ("sdsce", SIDES, "cpu"),
    ],
)
def test_each_vote_lands_on_the_clips_that_were_shown(screen, tmp_path, preset, design, renderer):
    frames = 10 if preset == "sdsce" else 2
    make_study(
        tmp_path,
        preset,
        sources=2,
        hrcs=3 if preset == "pc" else 2,
        frames=frames,
        rate="5",
        size=(WIDTH * (2 if "half" in design else 1), 96),
        design=design | {"randomizations": 1},
        timing={"gap": 0.2, "between": 0.2, "vote": 10},
    )
    viewer = Viewer(screen, preset, design)
    scaling = "fit" if viewer.sides else "off"  # which two clips side by side must ignore
    (tmp_path / "room.toml").write_text(f'[display]\nrenderer = "{renderer}"\nscaling = "{scaling}"')
    command = [*MIDGREY, "run", tmp_path, "--group", "1", "--yes", "--room", tmp_path / "room.toml"]
    with subprocess.Popen(command, env=screen.env, stdin=subprocess.DEVNULL) as presenter:
        screen.watch(presenter, 45, viewer)
    viewer.rest()
    assert presenter.returncode == 0

    planned = [
        [clip_id(row["source"], hrc) for hrc in stimuli(row)] * design.get("showings", 1)
        for row in read_csv(tmp_path / "plan.csv")
    ]
    assert viewer.trials == planned
    assert viewer.frames == {(frame,) * (1 + viewer.sides) for frame in range(frames)}
    midgrey("export", tmp_path)
    votes = [row for row in read_csv(tmp_path / "export" / "votes.csv") if row["offset"] in ("", "3")]
    assert [float(row["score"]) for row in votes] == [score_of(preset, viewer.grades, row) for row in votes]
    for row, seen in zip(votes, viewer.trials, strict=True):
        assert {clip_id(row["source"], row[name]) for name in ("hrc", "against") if name in row} <= set(seen)
    assert len({row["score"] for row in votes}) > 1
