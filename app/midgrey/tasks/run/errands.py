"""Commands that need the picture's screen, run for the console in a process of their own."""

import json
import os
import subprocess
from contextlib import suppress
from dataclasses import asdict

from midgrey.errors import MidgreyError
from midgrey.progress import Progress
from midgrey.study.folder import Study
from midgrey.study.settings import Pair
from midgrey.tasks.run.finding import Finding
from midgrey.tasks.run.running import midgrey_command

_POLL_SECONDS = 0.1


def preview_clip(study: Study, pair: Pair, progress: Progress) -> None:
    """Show a clip with `midgrey play`, and return when it has ended."""
    path, hint = study.clip_path(*pair).absolute(), asdict(study.clip_hint(*pair))
    hint["range"] = hint.pop("levels")
    options = [f"--{key}={value}" for key, value in hint.items() if value]
    if study.settings.material.conform:
        options = [f"--study={study.folder.absolute()}"]
    options += [] if study.settings.material.sound else ["--no-sound"]
    done = _run(midgrey_command("play", path, *options), f"Playing {path.name}", progress)
    if done.returncode:
        raise _fault(done)


def check_room(study: Study, progress: Progress) -> list[Finding]:
    """Run `midgrey check`, and return its findings."""
    done = _run(midgrey_command("check", study.folder.absolute(), "--json"), "Checking", progress)
    try:
        return [Finding(each["name"], each["result"], each["detail"]) for each in json.loads(done.stdout)]
    except ValueError:
        raise _fault(done) from None


def _run(command: list[str], label: str, progress: Progress) -> subprocess.CompletedProcess[str]:
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            while True:
                progress(label, 0)
                with suppress(subprocess.TimeoutExpired):
                    output = process.communicate(timeout=_POLL_SECONDS)
                    return subprocess.CompletedProcess(command, process.returncode, *output)
        finally:
            process.terminate()


def _fault(done: subprocess.CompletedProcess[str]) -> MidgreyError:
    silence = f"It ended without a word (status {done.returncode}). Check the graphics driver, and try again."
    return MidgreyError(done.stderr.strip() or silence)
