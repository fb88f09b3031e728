"""Setting a study up, and taking its results out."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from midgrey.cli.options import JsonOption, StudyArgument
from midgrey.cli.pairs import print_offers
from midgrey.cli.runs import warn_of_still_seats
from midgrey.cli.terminal import print_json, print_table, progress_bar, warn
from midgrey.files import resource

if TYPE_CHECKING:
    from midgrey.tasks.run.status import SessionStatus, Status

commands = typer.Typer()
_PRESETS = ", ".join(sorted(path.stem for path in resource("presets").glob("*.toml")))


class Layout(StrEnum):
    """How the .dat files are laid out."""

    plain = "plain"
    test_plan = "test-plan"


@commands.command("new")
def new(
    study: StudyArgument,
    preset: Annotated[str, typer.Option(metavar="NAME", help=f"One of {_PRESETS}.")],
    clips: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder of clips, or a table of them.")
    ] = None,
    sample: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Keep N HRCs of each source, sampled periodically.")
    ] = None,
) -> None:
    """Write a commented study.toml."""
    from midgrey.tasks.study.creating import create_study

    with progress_bar() as progress:
        made, notes = create_study(study, preset, clips, sample, progress)
    material = made.settings.material
    print(
        f"Wrote {made.settings_path}: a matrix of {len(material.sources)} x {len(material.hrcs)} (sources by HRCs)."
    )
    if made.clip_table:
        print(
            f"Each clip's source, HRC, codec and bit rate are in {made.clip_table.path}, which you can edit."
        )
    print(*notes, f"Next: midgrey plan {study}", sep="\n")


@commands.command("plan")
def plan(
    study: StudyArgument,
    seed: Annotated[
        int | None, typer.Option(min=0, max=2**63 - 1, help="The same seed gives the same order.")
    ] = None,
) -> None:
    """Order the trials and write plan.csv."""
    from midgrey.study.folder import load_study
    from midgrey.study.ordering.rules import measure
    from midgrey.tasks.plan.pair_offers import pair_offers
    from midgrey.tasks.plan.planning import PLAN_FILE, make_plan, plan_notes, with_clips_timed

    loaded = with_clips_timed(load_study(study))
    with progress_bar() as progress:
        made = make_plan(loaded, seed, progress)
    sizes = [
        len(trials)
        for (randomization, session), trials in made.sessions.items()
        if randomization == 1 and session
    ]
    print(
        f"Wrote {loaded.folder / PLAN_FILE}: sessions of {', '.join(map(str, sizes))} trials, seed {made.seed}.\n"
    )
    print_table(
        ("Rule", "Wanted", "Achieved", ""),
        (
            (
                rule.name,
                rule.wanted,
                "never twice" if rule.achieved is None else rule.achieved,
                "met" if rule.met else "RELAXED",
            )
            for rule in measure(made)
        ),
    )
    if len(offers := pair_offers(loaded)) > 1:
        print()
        print_offers(offers)
        print(f"To choose another number of pairs: midgrey pairs {study} --use N")
    for note in plan_notes(made):
        warn(note)


@commands.command("enroll")
def enroll(
    study: StudyArgument,
    file: Annotated[Path | None, typer.Argument(help="A table: subject, group, seat, age, gender.")] = None,
    remove: Annotated[
        list[int] | None, typer.Option(metavar="SUBJECT", help="Take off one who has not sat.")
    ] = None,
) -> None:
    """Add viewers from a table, or correct them."""
    from midgrey.errors import MidgreyError
    from midgrey.exchange.viewer_files import read_viewers
    from midgrey.study.folder import load_study
    from midgrey.study.viewers import subject_number
    from midgrey.tasks.run.status import study_status
    from midgrey.tasks.viewers import enrolling

    if not file and not remove:
        raise typer.BadParameter("Name a table of viewers.")
    loaded, listed = load_study(study), read_viewers(file) if file else []
    try:
        viewers = enrolling.enroll(loaded, listed, remove or ())
    except MidgreyError as error:
        raise MidgreyError(f"{file or study}: {error}") from error
    problems = {each.viewer.subject: each.problems for each in study_status(loaded).viewers}
    failures = {each.subject: problems[each.subject] for each in viewers}
    print_table(
        ("Subject", "Number", "Group", "Seat", ""),
        (
            (
                v.subject,
                subject_number(v, loaded.settings),
                v.group,
                v.seat,
                "FLAGGED" if failures[v.subject] else "",
            )
            for v in viewers
        ),
    )
    for subject, reasons in failures.items():
        if reasons:
            warn(f"subject {subject} is flagged: {'; '.join(reasons)}.")


@commands.command("status")
def status(study: StudyArgument, json: JsonOption = False) -> None:
    """Say who has seen what, and what is left."""
    from midgrey.study.folder import load_study
    from midgrey.tasks.run.status import study_status

    loaded = load_study(study)
    found = study_status(loaded)
    for warning in found.warnings:
        warn(warning)
    if json:
        print_json({"name": loaded.settings.name, "method": loaded.settings.method, **_as_data(found)})
    else:
        stage = "plan frozen" if found.frozen else "planned" if found.planned else "not planned yet"
        marks = [stage]
        if found.simulated:
            marks.append("simulated votes")
        if found.running:
            marks.append("a session is running")
        print(f"{loaded.settings.name} ({loaded.settings.preset}): {', '.join(marks)}.")
        _print_status(found)


@commands.command("export")
def export(
    study: StudyArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Instead of STUDY/export, as for a read-only study.")
    ] = None,
    layout: Annotated[
        Layout | None, typer.Option(help="Of the .dat files, in place of files.layout.")
    ] = None,
) -> None:
    """Write the test plan's .dat files and the tables to STUDY/export."""
    from midgrey.study.folder import load_study
    from midgrey.tasks.results.export import export_study

    with progress_bar() as progress:
        made = export_study(load_study(study), progress, out, layout and layout.value)
    for warning in made.warnings:
        warn(warning)
    viewers = "viewer" if made.viewers == 1 else "viewers"
    whose = f"{made.viewers} simulated {viewers}" if made.simulated else f"{made.viewers} {viewers}"
    print(f"Exported the votes of {whose} to {made.folder}:\n  {' '.join(made.files)}")


def _print_status(found: "Status") -> None:
    rows = []
    for group in found.groups:
        sessions = [each for each in (group.training, *group.sessions) if each]
        seen = ", ".join(f"{each.session or 'training'}: {len(each.done)}/{each.trials}" for each in sessions)
        coming = (
            "training"
            if group.needs_training
            else f"session {group.next_session}"
            if group.next_session
            else "done"
        )
        rest = f", after {group.break_left / 60:.0f} more minutes of break" if group.break_left >= 30 else ""
        rows.append((group.group, len(group.seats), seen, coming + rest))
    if rows:
        print()
        print_table(("Group", "Viewers", "Trials seen in each session", "Next"), rows)
        print()
        print_table(
            ("Subject", "Number", "Group", "Seat", "Votes", "Flagged"),
            (
                (
                    v.viewer.subject,
                    v.number,
                    v.viewer.group,
                    v.viewer.seat,
                    f"{v.voted}/{found.tests}",
                    "; ".join(v.problems),
                )
                for v in found.viewers
            ),
        )
    print(
        f"\nValid viewers finished: {found.valid} of the {found.needed} needed. Still to enrol: {found.to_enroll}."
    )
    for group in found.groups:
        for each in group.sessions:
            if each.flagged:
                warn(f"group {group.group}, session {each.session}: {each.faults}.")
    for viewer in found.viewers:
        for missed in viewer.missed:
            subject = viewer.viewer.subject
            print(
                f"Subject {subject} has session {missed} to make up: run it with --session {missed} --only {subject}."
            )
    warn_of_still_seats(found.still_seats)


def _as_data(found: "Status") -> dict[str, object]:
    def session(each: "SessionStatus") -> dict[str, object]:
        return vars(each) | {"done": len(each.done)}

    return {
        **{
            key: getattr(found, key)
            for key in ("planned", "frozen", "simulated", "running", "tests", "needed")
        },
        "valid": found.valid,
        "to_enroll": found.to_enroll,
        "groups": [
            {
                "group": group.group,
                "randomization": group.randomization,
                "training": group.training and session(group.training),
                "sessions": list(map(session, group.sessions)),
                "next_session": group.next_session,
                "break_left": round(group.break_left),
            }
            for group in found.groups
        ],
        "viewers": [
            {key: getattr(each.viewer, key) for key in ("subject", "group", "seat")}
            | {key: getattr(each, key) for key in ("number", "voted", "problems", "finished", "missed")}
            | {
                "randomization": each.course.randomization,
                "training": each.course.training and session(each.course.training),
                "sessions": list(map(session, each.course.sessions)),
                "next_session": each.course.next_session,
                "break_left": round(each.course.break_left),
            }
            for each in found.viewers
        ],
    }
