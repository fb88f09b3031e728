"""Which USB socket a device is plugged into, where Linux tells."""

import re
from pathlib import Path

SYSFS = Path("/sys/class")


def usb_place(node: str) -> tuple[str, str]:
    """The socket and the serial number of a node such as "input/event7" or "sound/card1", or two blanks."""
    for folder in (SYSFS / node).resolve().parents:
        if re.fullmatch(r"[0-9]+-[0-9.]+", folder.name):
            try:
                return folder.name, (folder / "serial").read_text(errors="replace").strip()
            except OSError:
                return folder.name, ""
    return "", ""
