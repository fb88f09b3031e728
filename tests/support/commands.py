"""Midgrey as a user calls it: a process of its own."""

import subprocess
import sys

MIDGREY = [sys.executable, "-m", "midgrey"]


def midgrey(*arguments, status=0, **options):
    """Run a command, and check its exit status (unless None) and that it showed no traceback."""
    done = subprocess.run(
        [*MIDGREY, *map(str, arguments)], capture_output=True, text=True, stdin=subprocess.DEVNULL, **options
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert status in (None, done.returncode), done.stdout + done.stderr
    return done
