"""The newer presets are replayed, paused and killed at the voting page, and no vote strays."""

import subprocess

import pytest

from midgrey.presenter import live
from support.commands import MIDGREY, midgrey
from support.keyboard_viewer import SIDES, WIDTH, Viewer, score_of, stimuli
from support.studies import clip_id, make_study, read_csv

pytestmark = pytest.mark.realtime


class InterruptedViewer(Viewer):
    """Meets the operator's replay at the first voting page, a pause at the third and a crash at the fourth."""

    def __init__(self, screen, preset, design, folder):
        super().__init__(screen, preset, design)
        self.folder, self.presenter, self.pauses = folder, None, 0

    def __call__(self, *ticks):
        state = live.read_state(self.folder)
        if state and state.stage == "paused" and not self.pauses:
            self.pauses += 1
            self._hands.append(subprocess.Popen(["xdotool", "key", "ctrl+shift+g"], env=self.screen.env))
        super().__call__(*ticks)

    def _answer(self, keys):
        page = len(self.trials) + 1
        if page == 4:
            self.presenter.kill()
            self.presenter.wait()
        super()._answer(
            {1: ["1", "ctrl+shift+r"], 3: ["ctrl+shift+p", "sleep", "0.3", "key", *keys], 4: ["shift"]}.get(
                page, keys
            )
        )


@pytest.mark.parametrize(("preset", "design"), [("acr-hr", {}), ("dcr", {}), ("ccr", SIDES), ("pc", {})])
def test_each_vote_lands_on_its_clips_through_a_replay_a_pause_and_a_kill(screen, tmp_path, preset, design):
    make_study(
        tmp_path,
        preset,
        sources=2,
        hrcs=3 if preset == "pc" else 2,
        frames=2,
        rate="5",
        size=(WIDTH, 96),
        design=design | {"randomizations": 1, "stabilization": 0},
        timing={"gap": 0.2, "between": 0.2, "vote": 10},
    )
    viewer = InterruptedViewer(screen, preset, design, tmp_path)
    for _ in ("killed", "resumed"):
        command = [*MIDGREY, "run", tmp_path, "--group", "1", "--yes"]
        with subprocess.Popen(command, env=screen.env, stdin=subprocess.DEVNULL) as viewer.presenter:
            screen.watch(viewer.presenter, 45, viewer)
    viewer.rest()
    assert (viewer.presenter.returncode, viewer.pauses) == (0, 1)

    planned = [
        [clip_id(row["source"], hrc) for hrc in stimuli(row)] for row in read_csv(tmp_path / "plan.csv")
    ]
    assert viewer.trials == [planned[0], *planned[:3], *planned[2:]]
    midgrey("export", tmp_path)
    votes = read_csv(tmp_path / "export" / "votes.csv")
    assert [int(row["trial"]) for row in votes] == list(range(1, len(planned) + 1))
    assert [float(row["score"]) for row in votes] == [score_of(preset, None, row) for row in votes]
