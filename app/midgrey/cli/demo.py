"""A whole test in a minute."""

from pathlib import Path
from typing import Annotated

import typer

from midgrey.cli.options import OutputOption, RoomOption
from midgrey.cli.session import sit
from midgrey.cli.terminal import progress_bar
from midgrey.errors import MidgreyError, suggestion
from midgrey.files import free_folder, resource

commands = typer.Typer()


_DEMOS = sorted(path.stem for path in resource("demo").glob("*.toml"))


@commands.command("demo")
def demo(
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="A new folder under ./demo where absent.")
    ] = None,
    method: Annotated[str, typer.Option(metavar="|".join(_DEMOS), help="The voting method.")] = "dscqs",
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Let a panel of modelled viewers vote.")
    ] = False,
    room: RoomOption = None,
    output: OutputOption = None,
) -> None:
    """Build a short study, run it, export it and write its report."""
    from midgrey.display.desktop import has_desktop
    from midgrey.tasks.run.preparing import Request
    from midgrey.tasks.study.demo import build_demo

    if method not in _DEMOS:
        raise typer.BadParameter(
            f"{method!r} has no demo. {suggestion(method, _DEMOS)}", param_hint="--method"
        )
    if not (simulate or room or output or has_desktop()):
        raise MidgreyError("There is no screen to vote on. Run the demo on a desktop, or add --simulate.")
    with progress_bar() as progress:
        study = build_demo(
            folder or free_folder(Path("demo"), method, always_numbered=True), method, simulate, progress
        )
    print(f"Built a study by {study.method.abbreviation}, of about a minute in {study.folder}.", flush=True)
    if not sit(study, Request(1, room=room, output=output, simulate=simulate), ask=not simulate):
        print(f"To go on: midgrey run {study.folder} --group 1{' --simulate' if simulate else ''}")
        return

    from midgrey.tasks.results.analyze import analyze
    from midgrey.tasks.results.export import export_study
    from midgrey.tasks.results.study_results import REPORT_FOLDER

    with progress_bar() as progress:
        export = export_study(study, progress)
        analyze([study.folder], study.folder / REPORT_FOLDER, progress=progress)
    print(f"The {'simulated ' if simulate else ''}votes, as .dat files and tables: {export.folder.resolve()}")
    print(f"The report: {(study.folder / REPORT_FOLDER / 'report.html').resolve()}")
