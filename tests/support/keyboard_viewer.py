"""A viewer who knows only what the witness sees, and answers with real key presses."""

import subprocess

from support.studies import clip_id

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


def stimuli(row):
    """The HRCs that a row of plan.csv shows, from first to last."""
    usual = {"": [row["hrc"]], "SP": ["ref", row["hrc"]], "PS": [row["hrc"], "ref"]}
    return row["stimuli"].split(" | ") if "stimuli" in row else usual[row["order"]]
