"""Small studies whose clips carry the witness's bar code."""

import csv

import tomlkit

from midgrey.study.folder import load_study
from midgrey.study.settings import REFERENCE
from midgrey.study.toml_files import merge
from midgrey.study.viewers import Viewer
from midgrey.tasks.plan.planning import make_plan
from midgrey.tasks.run.preparing import Request
from midgrey.tasks.run.running import run_sitting
from midgrey.tasks.run.status import study_status
from midgrey.tasks.viewers.enrolling import enroll
from support import witness


def clip_id(source, hrc):
    """What the witness reads off this clip. Sources run from 1 to 15, and HRCs too."""
    return 16 * int(source) + (0 if hrc == REFERENCE else int(hrc))


def make_study(
    folder,
    preset="vqeg-phase1",
    sources=3,
    hrcs=2,
    training=0,
    frames=5,
    groups=1,
    seats=1,
    size=(320, 96),
    rate="25",
    **settings,
):
    """A planned study with clips and viewers: one session, no stabilization and short greys, unless
    `settings` (such as design={"sessions": 2}) say otherwise. Subjects count up through the groups."""
    numbers = list(range(1, sources + training + 1))
    document = {
        "name": "T",
        "preset": preset,
        "material": {
            "sources": numbers[:sources],
            "hrcs": list(range(1, hrcs + 1)),
            "training": numbers[sources:],
            "reference": "clips/src{source}_ref.y4m",
            "processed": "clips/src{source}_hrc{hrc}.y4m",
        },
        "design": {"sessions": 1, "stabilization": 0, "repeats": 0, "succession": 0},
        "timing": {"gap": 0.08, "vote": 0.2, "break_minutes": 0},
    }
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.toml").write_text(tomlkit.dumps(merge(document, settings)), encoding="utf-8")
    study = load_study(folder)
    write_clips(study, frames, size, rate, sources=numbers, hrcs=range(1, hrcs + 1))
    make_plan(study)
    places = [(group, seat) for group in range(1, groups + 1) for seat in range(1, seats + 1)]
    enroll(study, [Viewer(n, *place, age=20 + n % 40, gender=1 + n % 2) for n, place in enumerate(places, 1)])
    return study


def write_clips(study, frames, size=(320, 96), rate="25", sources=None, hrcs=None):
    material = study.settings.material
    (study.folder / "clips").mkdir(exist_ok=True)
    for source in sources or (*material.sources, *material.training):
        for hrc in (REFERENCE, *(hrcs or material.hrcs)):
            witness.write_clip(
                study.clip_path(str(source), str(hrc)), clip_id(source, hrc), size, rate, frames
            )


def simulate(study):
    """Let simulated viewers sit every session of every group, on a controlled clock."""
    for group in study_status(study).groups:
        for _ in group.sessions:
            run_sitting(study, Request(group.group, output="none", simulate=True, pages=False))
    return study


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def read_dat(path):
    return [line.split("\t") for line in path.read_text(encoding="ascii").splitlines()]
