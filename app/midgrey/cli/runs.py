"""Listing a study's runs, and putting one right."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated

import typer

from midgrey.cli.options import JsonOption, StudyArgument
from midgrey.cli.presence import number_pairs
from midgrey.cli.terminal import agreed, print_json, print_table, warn
from midgrey.errors import MidgreyError

if TYPE_CHECKING:
    from midgrey.record.stillness import StillSeat
    from midgrey.study.folder import Study
    from midgrey.tasks.run.listing import ListedRun
    from midgrey.tasks.run.proposal import Proposal

commands = typer.Typer()


@commands.command("runs")
def runs(
    study: StudyArgument,
    whom: Annotated[
        list[str] | None, typer.Argument(metavar="[VIEWERS]...", help="For --reassign, --left and --present.")
    ] = None,
    void: Annotated[int | None, typer.Option(metavar="ID", help="Take this run's votes out.")] = None,
    unvoid: Annotated[int | None, typer.Option(metavar="ID", help="Take them back in.")] = None,
    reassign: Annotated[
        int | None,
        typer.Option(metavar="ID FROM=TO...", help="Give its votes to who really sat there. TO may be none."),
    ] = None,
    left: Annotated[
        int | None, typer.Option(metavar="ID SUBJECT=TRIAL...", help="The viewer left before that trial.")
    ] = None,
    present: Annotated[
        int | None, typer.Option(metavar="ID SUBJECT...", help="The viewer sat there, with a still slider.")
    ] = None,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why, for the report.")] = "",
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask before votes are replaced.")] = False,
    json: JsonOption = False,
) -> None:
    """List the runs, void one, or say who really sat in it."""
    from midgrey.study.folder import load_study
    from midgrey.tasks.run import amending
    from midgrey.tasks.run.listing import list_runs

    if sum(each is not None for each in (void, unvoid, reassign, left, present)) > 1:
        raise MidgreyError("Give one of --void, --unvoid, --reassign, --left and --present at a time.")
    if bool(whom) == (reassign is None and left is None and present is None):
        raise MidgreyError(
            "Viewers go with --reassign ID FROM=TO, --left ID SUBJECT=TRIAL and --present ID SUBJECT. Give both."
        )
    loaded, whom, proposals = load_study(study), whom or [], []
    if void is not None:
        proposals = [amending.propose_voiding(loaded, void)]
    elif unvoid is not None:
        proposals = [amending.propose_voiding(loaded, unvoid, void=False)]
    elif reassign is not None:
        proposals = [
            amending.propose_reassigning(loaded, reassign, number_pairs(whom, "--reassign", "FROM=TO"))
        ]
    elif left is not None:
        pairs = number_pairs(whom, "--left", "SUBJECT=TRIAL")
        proposals = [amending.propose_leaving(loaded, left, *pair) for pair in pairs]
    elif present is not None:
        proposals = [amending.propose_vouching(loaded, present, _subject(each)) for each in whom]
    if proposals:
        _amend(loaded, proposals, reason, ask=not yes)
    listed = list_runs(loaded)
    if json:
        print_json(list(map(_as_data, listed)))
        return
    for proposal in proposals:
        print(f"{proposal} {amending.training_note(proposal, [each.run for each in listed])}".strip())
    if not proposals:
        _print_runs(listed)


def warn_of_still_seats(seats: Iterable["StillSeat"]) -> None:
    """Put to the operator each seat whose slider never moved, with the two commands that answer."""
    for each in seats:
        warn(
            f"{each} Was the seat empty? If so, run `midgrey runs STUDY --reassign {each.run.id} "
            f"{each.subject}=none`. If not, run `midgrey runs STUDY --present {each.run.id} {each.subject}`."
        )


def _subject(text: str) -> int:
    if not text.isdecimal():
        raise MidgreyError(f"--present: {text!r} is no subject. Give the viewer's number.")
    return int(text)


def _amend(study: "Study", proposals: list["Proposal"], reason: str, ask: bool) -> None:
    from midgrey.tasks.run.amending import amend

    if question := " ".join(each.question for each in proposals if each.question):
        warn(question)
        if ask and not agreed("Go on?"):
            raise MidgreyError("Nothing was changed. Pass --yes to replace those votes.")
    amend(study, proposals, reason)


def _print_runs(listed: list["ListedRun"]) -> None:
    from midgrey.tasks.run.listing import HEADINGS

    if not listed:
        print("Nothing has been played yet.")
        return
    print_table(HEADINGS, (each.cells for each in listed))
    for amendment in (amendment for each in listed for amendment in each.amendments):
        why = f" ({amendment.reason})" if amendment.reason else ""
        print(f"{amendment.at:%Y-%m-%d %H:%M}, run {amendment.run}: {amendment.description}{why}")


def _as_data(listed: "ListedRun") -> dict[str, object]:
    run = listed.run
    return {
        **{
            key: getattr(run, key) for key in ("id", "group", "session", "seats", "void", "simulated", "left")
        },
        "at": run.at.isoformat(timespec="seconds"),
        "make_up": run.is_make_up,
        "trials": listed.trials,
        "votes": listed.votes,
        "still_seats": listed.still,
        "amendments": [
            {"at": each.at.isoformat(timespec="seconds"), "kind": each.kind, "reason": each.reason}
            | each.details
            for each in listed.amendments
        ],
    }
