"""Making a study's plan, and keeping it once votes depend on it."""

from collections.abc import Mapping
from pathlib import Path
from statistics import fmean
from typing import Any

from midgrey.errors import MidgreyError
from midgrey.progress import Progress, silent
from midgrey.record import read, write
from midgrey.record.file import exclusive, reading, writing
from midgrey.study import editing
from midgrey.study.clips import inspect_clips
from midgrey.study.conditions import matrix_pairs
from midgrey.study.folder import Study
from midgrey.study.methods import method_of
from midgrey.study.ordering.planner import draw_plan
from midgrey.study.ordering.rules import measure
from midgrey.study.plan import Plan, basis, split_share
from midgrey.study.settings import REFERENCE, Settings
from midgrey.tables.writing import write_csv

PLAN_FILE = "plan.csv"


def make_plan(study: Study, seed: int | None = None, progress: Progress = silent) -> Plan:
    """Order the trials, store them and write plan.csv. With no seed given, a plan that still fits stays."""
    with reading(study.folder) as record:
        plan, frozen = read.plan(record), read.is_frozen(record)
    if seed is None:
        same_seed = plan and plan.settings.design.seed == study.settings.design.seed
        seed = plan.seed if plan and same_seed else study.settings.design.seed
    changed = _changes(plan, study.settings) + (["the seed"] if plan and seed != plan.seed else [])
    if changed and frozen:
        raise _frozen(study, changed, plan)
    if plan is None or changed:
        try:
            plan = draw_plan(study.settings, seed, progress)
        except MidgreyError as error:
            raise MidgreyError(f"{study.settings_path}: {error}", error.field) from error
        with exclusive(study.folder), writing(study.folder) as record:
            if read.is_frozen(record):
                raise _frozen(study, changed, None)
            write.add_plan(record, plan)
    _write_table(plan, study.folder / PLAN_FILE)
    return plan


def _write_table(plan: Plan, path: Path) -> None:
    headings = ("randomization", "session", "trial", "kind", "source", "hrc", "order")
    if all(trial.has_usual_stimuli for trial in plan.trials):
        write_csv(path, headings, (trial.row for trial in plan.trials))
    else:
        write_csv(
            path, (*headings, "stimuli"), ((*each.row, " | ".join(each.stimuli)) for each in plan.trials)
        )


def current_plan(study: Study) -> Plan | None:
    """The stored plan, or None where study.toml has outgrown it. Raises if it is frozen and study.toml differs."""
    with reading(study.folder) as record:
        plan, frozen = read.plan(record), read.is_frozen(record)
    changed = _changes(plan, study.settings)
    if changed and frozen:
        raise _frozen(study, changed, plan)
    return None if changed else plan


def as_voted(study: Study) -> tuple[Study, list[str]]:
    """The study that its votes were cast in, and a warning if study.toml has left that since."""
    try:
        current_plan(study)
    except MidgreyError as error:
        with reading(study.folder) as record:
            plan = read.plan(record)
        if plan is None:
            raise
        return Study(study.folder, plan.settings), [f"{error} The settings of the frozen plan were used."]
    return study, []


def change_settings(study: Study, changes: Mapping[str, Any]) -> Study:
    """Set dotted keys of study.toml, unless that would alter a frozen plan."""
    current_plan(editing.preview(study, changes))
    return editing.save(study, changes)


def plan_notes(plan: Plan) -> list[str]:
    """Notes on a plan: each rule that had to be relaxed, and whatever else an operator might not expect."""
    settings = plan.settings
    notes = [rule.complaint for rule in measure(plan) if not rule.met]
    if share := split_share(settings):
        notes.append(
            f"This lab tests the common conditions and share {share} of three: {len(matrix_pairs(settings))} in "
            "all. Set design.split_share = 0 to test the whole matrix."
        )
    if not settings.material.training:
        lacking = "training or stabilization" if method_of(settings).stabilizes_on_training else "training"
        notes.append(
            f"There are no training sources, so there is no {lacking}. List some in material.training."
        )
    return notes


def with_clips_timed(study: Study) -> Study:
    """Write the clips' real length into study.toml, where that changes how many sessions the study needs."""
    with reading(study.folder) as record:
        may_change = study.settings.design.fit_to_material and not read.is_frozen(record)
    if not may_change or not (seconds := mean_clip_seconds(study)):
        return study
    changes = {"material.seconds": seconds}
    is_same = editing.preview(study, changes).settings.design == study.settings.design
    return study if is_same else editing.save(study, changes)


def mean_clip_seconds(study: Study) -> float | None:
    """The mean length of the test sources as shown, or None where none of them opens."""
    material = study.settings.material
    clips, _ = inspect_clips(study, [(source, REFERENCE) for source in material.sources])
    lengths = [(clip.length - 2 * material.trim) / clip.format.rate for clip in clips.values()]
    return round(fmean(lengths), 2) if lengths else None


def _changes(plan: Plan | None, settings: Settings) -> list[str]:
    if plan is None:
        return []
    before, after = basis(plan.settings), basis(settings)
    return [key for key in after if before[key] != after[key]]


def _frozen(study: Study, changed: list[str], plan: Plan | None) -> MidgreyError:
    before = {**basis(plan.settings), "the seed": plan.seed} if plan else {}
    was = {
        key: str(list(value) if isinstance(value, tuple) else value).replace("'", "")
        for key, value in before.items()
    }
    listed = ", ".join(
        f"{key} (it was {was[key]})" if len(was.get(key, "")) in range(1, 200) else key for key in changed
    )
    return MidgreyError(
        f"{study.settings_path}: votes exist, so the plan is frozen, and this change would alter it: {listed}. "
        "Undo the change, or start a new study.",
        changed[0] if changed else "",
    )
