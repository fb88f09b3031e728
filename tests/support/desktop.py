"""A virtual screen for widgets in the test's own process."""

import subprocess

_SERVERS = []  # a process that is dropped while it runs gives a warning


def lasting_display():
    """The name of a new Xvfb display, which ends itself when its last client has gone."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-terminate", "-screen", "0", "1920x1080x24"]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    _SERVERS.append(server)
    return f":{server.stdout.readline().strip()}"
