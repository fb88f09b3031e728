"""Each preset is sat through with real key presses, by a viewer who knows only what the witness sees."""

import subprocess

import pytest

from support.commands import MIDGREY, midgrey
from support.studies import clip_id, make_study, read_csv

pytestmark = pytest.mark.realtime
WIDTH, BUTTON_LEVEL = 320, 64
SIDES = {"side_by_side": True}


def worth(clip):
    """The viewer's opinion of a clip, from 1 to 5. Two sources' clips through one HRC differ."""
    source, hrc = divmod(clip, 16)
    return 1 + (hrc + 2 * source) % 5


def keys_for(preset, grades, seen):
    """What the viewer types, having seen these clips from first to last, or from left to right."""
    first, last = worth(seen[0]), worth(seen[-1])
    number = {
        "acr-hr": last,
        "dcr": 2 * last if grades == 11 else last,
        "ccr": max(-3, min(3, last - first)),
        "pc": 1 if first > last else 2,
    }[preset]
    return [key.replace("-", "minus") for key in str(number)] + ["Return"]


def score_of(preset, grades, vote):
    """What a row of votes.csv must hold, from the names in that row alone."""
    own = worth(clip_id(vote["source"], vote["hrc"]))
    if "against" not in vote:
        return own * {"sdsce": 20, "dcr": 2 if grades == 11 else 1}.get(preset, 1)
    lead = own - worth(clip_id(vote["source"], vote["against"]))
    return int(lead > 0) if preset == "pc" else max(-3, min(3, lead))


class Viewer:
    """Looks at the screen at each of the witness's ticks, and answers on the keyboard."""

    def __init__(self, screen, preset, design):
        self.screen, self.preset, self.grades = screen, preset, design.get("grades")
        self.sides = design.get("side_by_side", False)
        self.trials, self.seen, self.frames = [], [], set()
        self._before, self._mark, self._hands = None, 50, []

    def __call__(self, *_):
        codes = self.screen.read_sides(WIDTH) if self.sides else (self.screen.read(),)
        is_steady, self._before = codes == self._before, codes  # a look may catch a frame half drawn
        if is_steady and all(codes):
            self._watch(*zip(*codes, strict=True))
        elif is_steady and self.seen and (self.screen.rgb[::8, ::8, 1] == BUTTON_LEVEL).mean() > 0.02:
            self._answer(keys_for(self.preset, self.grades, self.seen))

    def _watch(self, clips, frames):
        self.frames.add(frames)
        if self.preset == "sdsce" and self.trials[-1:] != [list(clips)]:
            self.seen, steps = list(clips), (20 * worth(clips[-1]) - self._mark) // 10
            self._mark += 10 * steps
            self._answer(["Prior" if steps > 0 else "Next"] * abs(steps) or ["Up", "Down"])
        elif self.preset != "sdsce" and self.seen[-len(clips) :] != list(clips):
            self.seen += clips

    def _answer(self, keys):
        self.trials.append(self.seen)
        self.seen = []
        self._hands.append(subprocess.Popen(["xdotool", "key", *keys], env=self.screen.env))

    def rest(self):
        assert [hand.wait(10) for hand in self._hands] == [0] * len(self._hands)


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


def stimuli(row):
    usual = {"": [row["hrc"]], "SP": ["ref", row["hrc"]], "PS": [row["hrc"], "ref"]}
    return row["stimuli"].split(" | ") if "stimuli" in row else usual[row["order"]]
