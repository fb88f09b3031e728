"""A session of real footage, played to its .dat files and timed from outside."""

import os
import pty
import subprocess
import time
import tty
from contextlib import suppress
from dataclasses import dataclass
from itertools import cycle, pairwise
from pathlib import Path

import tomlkit

from midgrey.record import read
from midgrey.record.file import reading
from midgrey.tasks.results.export import export_study
from support.commands import MIDGREY
from support.footage import code_footage
from support.studies import clip_id, make_study, read_csv, read_dat
from support.watched_screens import WAYS

FOOTAGE = ("bikes.mp4", "bigbuckbunny.mp4", "carphone_pristine.mp4")
_SWEEP_SECONDS = 2
"""In SSCQE the slider is a clock, which climbs its scale in this time. So a sample says when it was taken."""


def footage_study(folder, method, rate, frames, size, sources, hrcs, **settings):
    """A planned study with one viewer, whose clips are real footage at falling bit rates."""
    paths = {"reference": "clips/src{source}_ref.mp4", "processed": "clips/src{source}_hrc{hrc}.mp4"}
    preset = {"dscqs": "vqeg-phase1", "sscqe": "ntia-hdtv"}[method]
    study = make_study(folder, preset, sources, hrcs, frames=1, material=paths, **settings)
    for source, name in zip(range(1, sources + 1), cycle(FOOTAGE)):
        for step, hrc in enumerate(("ref", *range(1, hrcs + 1))):
            path = study.clip_path(str(source), str(hrc))
            code_footage(path, name, clip_id(source, hrc), size, rate, frames, 4_000_000 // (1 + 4 * step))
    return study


def opinion(clip):
    """The viewer's DSCQS score, which differs from clip to clip."""
    return 4 + (29 * (clip // 16) + 11 * (clip % 16)) % 92


@dataclass
class Sat:
    """What was seen of a session, beside what Midgrey made of it. Times are in seconds."""

    showings: list
    """As the witness saw them: one for each clip."""
    rate: int
    frames: int
    export: Path
    trials: list
    """The rows of plan.csv."""
    logged: list
    """For each trial, the record's `actual` of each frame."""
    flagged: set
    """The numbers of the trials with a dropped frame or a wrong length."""
    display: dict
    gap: float
    vote: float

    @property
    def clips_in_trial(self):
        return 4 if self.trials[0]["order"] else 1

    @property
    def planned_clips(self):
        return [
            clip_id(row["source"], "ref" if letter == "S" else row["hrc"])
            for row in self.trials
            for letter in row["order"] * 2 or "P"
        ]

    @property
    def clip_errors(self):
        """How much longer than its frames each clip lasted."""
        return [each.end - each.onsets[0] - self.frames / self.rate for each in self.showings]

    @property
    def grey_errors(self):
        """How much longer than planned the screen was between each two clips."""
        between = [self.gap, self.gap, self.gap, self.vote + self.gap] if self.clips_in_trial > 1 else [0]
        return [b.onsets[0] - a.end - grey for (a, b), grey in zip(pairwise(self.showings), cycle(between))]

    @property
    def log_errors(self):
        """How long after its flip the record puts each frame that was seen."""
        errors = []
        for index, showing in enumerate(self.showings):
            trial, place = divmod(index, self.clips_in_trial)
            gap = round(self.gap * self.rate) if self.clips_in_trial > 1 else 0
            actual = self.logged[trial][gap + place * (gap + self.frames) :]
            errors += [actual[n] - onset for n, onset in zip(showing.frames, showing.onsets, strict=True)]
        return errors

    @property
    def sample_errors(self):
        """For each SSCQE sample in the .dat file, how long after its place in the clip as seen it was taken."""
        rows = [row for row in read_dat(self.export / "sorted.dat") if row[0].startswith("T_")]
        seen = {each.clip: dict(zip(each.frames, each.onsets, strict=True)) for each in self.showings}
        errors = []
        for name, offset, position in rows:
            onsets, due = seen[clip_id(*name.split("_")[1:])], int(offset) / 2
            frame = max(number for number in onsets if number <= due * self.rate)
            error = float(position) / 100 * _SWEEP_SECONDS - (onsets[frame] + due - frame / self.rate)
            errors.append((error + _SWEEP_SECONDS / 2) % _SWEEP_SECONDS - _SWEEP_SECONDS / 2)
        return errors

    @property
    def scores(self):
        """The DSCQS scores in the sorted .dat files, by clip and trial's HRC."""
        scores = {}
        for shown in ("source", "processed"):
            headings, row = read_dat(self.export / f"sorted_{shown}.dat")
            for heading, score in zip(headings[4:], row[4:], strict=True):
                source, hrc = heading[1:].split("HRC")
                scores[clip_id(source, "ref" if shown == "source" else hrc), hrc] = float(score)
        return scores


def sit(study, way, rate, frames, limit_s=120):
    """Play the session in one of `WAYS`, to a viewer on a serial box who knows only what is on the screen."""
    open_screen, display, _ = WAYS[way]
    is_continuous = study.settings.method == "sscqe"
    box, port = pty.openpty()
    tty.setraw(port)
    os.set_blocking(box, False)
    slider = {"kind": "serial", "device": os.ttyname(port), "bottom": 0, "top": 1000, "jitter": 0}
    room = {"display": display, "sliders": [slider | {"channels": ["1A"] if is_continuous else ["1A", "1B"]}]}
    (study.folder / "room.toml").write_text(tomlkit.dumps(room))

    def viewer(showings, on_show):
        if is_continuous:
            values = [1000 * (time.monotonic() / _SWEEP_SECONDS % 1)]
        elif showings and len(showings) % 4 == 0:
            values = [10 * opinion(each.clip) for each in showings[-2:]]
        else:
            values = [0, 0]
        with suppress(BlockingIOError):  # nobody reads yet
            os.write(box, b",".join(b"%d" % round(value) for value in values) + b"\n")

    command = [*MIDGREY, "run", study.folder, "--group", "1", "--yes", "--room", study.folder / "room.toml"]
    try:
        with open_screen(study.folder) as screen, subprocess.Popen(command, env=screen.env) as presenter:
            showings = screen.watch(presenter, limit_s, viewer)
    finally:
        os.close(box)
        os.close(port)
    assert presenter.returncode == 0
    with reading(study.folder) as record:
        faulty = read.showings_with_drops(record) | read.wrong_lengths(record).keys()
        flagged = {each.trial.number for each in read.showings(record) if each.id in faulty}
        query = "SELECT actual FROM frames WHERE showing = ? ORDER BY number"
        logged = [
            [actual for (actual,) in record.execute(query, (each.id,))] for each in read.showings(record)
        ]
        described = read.runs(record)[0].details["display"]
    trials = [row for row in read_csv(study.folder / "plan.csv") if row["randomization"] == "1"]
    export, timing = export_study(study).folder, study.settings.timing
    return Sat(showings, rate, frames, export, trials, logged, flagged, described, timing.gap, timing.vote)
