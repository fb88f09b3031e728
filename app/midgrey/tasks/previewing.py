"""Showing one of a study's clips on the room's output, from a process of its own."""

import os
import subprocess
from contextlib import suppress
from dataclasses import asdict

from midgrey.errors import MidgreyError
from midgrey.progress import Progress
from midgrey.study.folder import Study
from midgrey.study.settings import Pair
from midgrey.tasks.running import midgrey_command

_POLL_SECONDS = 0.1


def preview_clip(study: Study, pair: Pair, progress: Progress) -> None:
    """Returns when the clip has ended."""
    path = study.clip_path(*pair).absolute()
    hint = asdict(study.settings.material.hint)
    hint["range"] = hint.pop("levels")
    options = [f"--{key}={value}" for key, value in hint.items() if value]
    with subprocess.Popen(
        midgrey_command("play", path, *options),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
    ) as player:
        try:
            complaint = None
            while complaint is None:
                progress(f"Playing {path.name}", 0)
                with suppress(subprocess.TimeoutExpired):
                    complaint = player.communicate(timeout=_POLL_SECONDS)[1]
        finally:
            player.terminate()
    if player.returncode:
        words = complaint.decode(errors="replace").strip()
        raise MidgreyError(
            words or f"{path}: the player ended without a word. Try the Check on the Run page."
        )
