"""The entry point. Commands import their heavy libraries only when they run."""

import atexit
import gc
import io
import os
import sys
import traceback

import typer

from midgrey import __version__
from midgrey.cli import (
    acuity,
    analysis,
    console,
    demo,
    material,
    pairs,
    paper,
    patterns,
    pictures,
    reading,
    record,
    runs,
    session,
    sliders,
    study,
    tone,
)
from midgrey.errors import MidgreyError, from_os_error
from midgrey.fault_log import log_fault

app = typer.Typer(
    help="Subjective video quality tests, from clips to report. With no command, or with a study's folder "
    "alone, Midgrey opens the operator's console.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_MODULES = (
    console,
    demo,
    study,
    acuity,
    pairs,
    session,
    runs,
    record,
    paper,
    sliders,
    pictures,
    patterns,
    tone,
    material,
    reading,
    analysis,
)
for _module in _MODULES:
    app.add_typer(_module.commands)


def main() -> None:
    """Run the `midgrey` command."""
    if getattr(sys, "frozen", False):
        import multiprocessing

        multiprocessing.freeze_support()
    # The matrices here are small: BLAS threads only fight the presenter and each other for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    atexit.register(gc.freeze)  # a last collection over the libraries' objects only delays the end
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page lacks most scripts
    arguments = sys.argv[1:]
    if arguments == ["--version"]:
        print(f"midgrey {__version__}")
        return
    names = {command.name for module in _MODULES for command in module.commands.registered_commands}
    try:
        app(
            ["console", *arguments] if console.is_wanted(arguments, names) else arguments, prog_name="midgrey"
        )
    except (MidgreyError, OSError) as error:
        print(from_os_error(error) if isinstance(error, OSError) else error, file=sys.stderr)
        sys.exit(1)
    except Exception as error:
        traceback.print_exception(error)
        sys.exit(f"Midgrey met a fault of its own. Stored votes are safe. {log_fault(error)}")
