"""A job in a process of its own, for work such as pandas' that would hold the interpreter for long."""

import multiprocessing
import os
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from midgrey.errors import MidgreyError
from midgrey.progress import Cancelled, Progress

Result = TypeVar("Result")
_POLL_SECONDS = 0.05


def in_subprocess(
    function: Callable[..., Result], *arguments: object, **keywords: object
) -> Callable[[Progress], Result]:
    """Work for `Panel.run`, which calls `function(*arguments, progress=..., **keywords)` in a new process.

    The function stands at the top of a module that imports no Qt. All that goes in and out is pickled.
    """

    def work(progress: Progress) -> Result:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs,))
        process.start()
        theirs.close()
        try:
            ours.send((function, arguments, keywords))
            result: Result = _outcome(ours, progress)
            return result
        except (EOFError, ConnectionError):
            raise MidgreyError(
                "The work ended without warning. Close other programs, and try again."
            ) from None
        finally:
            ours.close()  # the process takes this as Cancel, at its next report
            process.join()

    return work


def _outcome(pipe: Any, progress: Progress) -> Any:
    report = ("Starting", 0.0)
    while True:
        progress(*report)
        if pipe.poll(_POLL_SECONDS):
            kind, content = pipe.recv()
            if kind == "result":
                return content
            if kind == "error":
                raise content
            report = content


def _serve(pipe: Any) -> None:
    def progress(label: str, done: float) -> None:
        try:
            pipe.send(("progress", (label, done)))
        except OSError:
            raise Cancelled from None

    if hasattr(os, "nice"):
        os.nice(15)  # a presenter comes first
    with suppress(Cancelled, EOFError, ConnectionError):
        function, arguments, keywords = pipe.recv()
        try:
            outcome = ("result", function(*arguments, progress=progress, **keywords))
        except Exception as error:
            error.add_note(traceback.format_exc())
            outcome = ("error", error)
        pipe.send(outcome)
