"""A private headless Weston: a real compositor that queues swaps, with a log of what each refresh showed."""

import os
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from support.waiting import until

REFRESH_HZ = 30
"""Roughly. It reports 60, but waits 9 ms to paint, paints for as long as that takes, and presents 16 ms later."""


@contextmanager
def weston(flip_log, size=(1280, 720)):
    """Yields the environment for a process that is to show its windows there."""
    with tempfile.TemporaryDirectory() as name:  # a socket's path must be short
        folder = Path(name)
        source, library = Path(__file__).with_name("weston_witness.c"), folder / "witness.so"
        subprocess.run(["gcc", "-O2", "-shared", "-fPIC", "-o", library, source, "-ldl"], check=True)
        # The desktop fades in from black, which would hide the first bar codes.
        (folder / "weston.ini").write_text(
            "[shell]\nstartup-animation=none\npanel-position=none\nlocking=false\n"
        )
        command = [
            "weston",
            "--backend=headless-backend.so",
            "--use-pixman",
            "--socket=screen",
            "--idle-time=0",
        ]
        command += [f"--width={size[0]}", f"--height={size[1]}", f"--config={folder / 'weston.ini'}"]
        env = {key: value for key, value in os.environ.items() if key != "DISPLAY"} | {
            "XDG_RUNTIME_DIR": name
        }
        watched = env | {"LD_PRELOAD": str(library), "FLIP_LOG": str(flip_log)}
        with subprocess.Popen(command, env=watched, stderr=subprocess.DEVNULL) as server:
            try:
                until(lambda: (folder / "screen").exists() or server.poll() is not None)
                assert server.poll() is None, "Weston did not start"
                yield env | {"WAYLAND_DISPLAY": "screen", "QT_QPA_PLATFORM": "wayland"}
            finally:
                server.terminate()
