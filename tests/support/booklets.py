"""A small planned study with three groups, whose sessions can be marked as played with no clips."""

from fractions import Fraction

from midgrey.record import read, write
from midgrey.record.file import reading, writing
from midgrey.record.table import votes_table
from midgrey.study.folder import load_study
from midgrey.study.ordering.planner import draw_plan
from midgrey.study.timeline import TrialTimeline
from midgrey.study.viewers import Viewer, ordering

VIEWERS = (Viewer(1, 1, 1, 25, 2), Viewer(2, 1, 2), Viewer(7, 2, 1, 41, 1), Viewer(13, 3, 3))


def paper_study(folder, top="", design="", sources=6, hrcs=6, viewers=VIEWERS):
    """Phase I at lab 5: as it stands, three sessions of 5 + 12 trials."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.toml").write_text(
        f'preset = "vqeg-phase1"\nlab = 5\n{top}\n[material]\n'
        f"sources = {[f'scene{n}' for n in range(sources)]}\nhrcs = {[f'codec{n}' for n in range(hrcs)]}\n"
        f'training = ["practice1", "practice2"]\n[design]\n{design}\n',
        encoding="utf-8",
    )
    study = load_study(folder)
    with writing(folder) as record:
        write.add_plan(record, draw_plan(study.settings, 1))
        for viewer in viewers:
            write.add_viewer(record, viewer)
    return study


def play(study, group, session, numbers=None, simulated=False):
    """Record trials as shown whole to a group on paper. Gives each one's showing."""
    with writing(study.folder) as record:
        seats = {each.seat: each.subject for each in read.viewers(record) if each.group == group}
        run = write.add_run(record, group, session, seats, {}, simulated)
        trials = read.plan(record).session(ordering(group, study.settings.design).randomization, session)
        showings = {
            trial.number: write.add_showing(record, run, TrialTimeline(trial, 0, Fraction(25), ()))
            for trial in trials
            if numbers is None or trial.number in numbers
        }
        for showing in showings.values():
            write.complete_showing(record, showing)
    return showings


def trials_of(study, session, randomization=1):
    with reading(study.folder) as record:
        return read.plan(record).session(randomization, session)


def votes(study, superseded=False):
    with reading(study.folder) as record:
        return votes_table(record, study.settings, superseded)
