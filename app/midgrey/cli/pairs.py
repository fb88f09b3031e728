"""Choosing how many pairs a pair comparison has."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from midgrey.cli.options import JsonOption, StudyArgument
from midgrey.cli.terminal import print_json, print_table

if TYPE_CHECKING:
    from midgrey.tasks.plan.pair_offers import PairOffer

commands = typer.Typer()


@commands.command("pairs")
def pairs(
    study: StudyArgument,
    use: Annotated[
        str | None,
        typer.Option(metavar="N|all", help="Write this many pairs for each source into study.toml."),
    ] = None,
    json: JsonOption = False,
) -> None:
    """Say how long all pairs, and subsets of them, would take."""
    from midgrey.study.folder import load_study
    from midgrey.tasks.plan.pair_offers import choose_pairs, pair_offers, require_pairs

    if use not in (None, "all") and not str(use).isdecimal():
        raise typer.BadParameter("Give a number of pairs for each source, or all.", param_hint="--use")
    loaded = load_study(study)
    require_pairs(loaded)
    if use is not None:
        loaded = choose_pairs(loaded, None if use == "all" else int(use))
    offers = pair_offers(loaded)
    if json:
        print_json([asdict(each) for each in offers])
    else:
        print_offers(offers)
        print(f"Next: midgrey plan {study}" if use else f"To choose: midgrey pairs {study} --use N")


def print_offers(offers: "list[PairOffer]") -> None:
    """Print each number of pairs with the time that it would take."""
    print_table(
        ("Pairs for each source", "Test trials", "Sessions", "Minutes for a viewer, at most", ""),
        (
            (each.name, each.trials, each.sessions, f"{each.minutes:.1f}", "chosen" if each.is_chosen else "")
            for each in offers
        ),
    )
