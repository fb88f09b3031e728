"""A virtual screen for widgets in the test's own process."""

import os


def lasting_display():
    """The name of a new Xvfb display, which ends itself when its last client has gone."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-terminate", "-screen", "0", "1920x1080x24"]
    reading, writing = os.pipe()
    streams = [(os.POSIX_SPAWN_DUP2, writing, 1), (os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
    os.posix_spawnp("Xvfb", command, os.environ, file_actions=streams)  # a Popen warns of being outlived
    os.close(writing)
    with os.fdopen(reading) as announcement:
        return f":{announcement.readline().strip()}"
