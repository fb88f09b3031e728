"""Each seat's secret link, and the operator's answer to a second phone.

Both lie with this user's settings, so no study, export or room.toml holds a secret. A running server looks
there for changes, whichever process it is in.
"""

import json
import re
import secrets
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from midgrey.errors import MidgreyError, from_os_error
from midgrey.files import user_folder, write_text
from midgrey.room.settings import Room

_SECRET_BYTES = 16


def links(room: Room) -> dict[int, str]:
    """The address that each phone seat's QR code holds."""
    addresses = room.phone_seats
    return {seat: f"http://{addresses[seat]}/{secret}/" for seat, secret in seat_secrets(addresses).items()}


def seat_secrets(seats: Collection[int]) -> dict[int, str]:
    """The secret of each of these seats. A seat that has none is given one."""
    known = stored_secrets()
    if any(seat not in known for seat in seats):
        known = _make_secrets(seats, anew=False)
    return {seat: known[seat] for seat in sorted(seats)}


def renew(seats: Collection[int]) -> None:
    """Give these seats new secrets. Their old links stop working, in a running session too."""
    _make_secrets(seats, anew=True)


def stored_secrets() -> dict[int, str]:
    """The secrets on the disk, by seat."""
    path = folder() / "links.json"
    try:
        found = {int(seat): secret for seat, secret in json.loads(path.read_bytes()).items()}
        if all(re.fullmatch(r"[0-9a-f]{32}", secret) for secret in found.values()):
            return found
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise from_os_error(error, path) from error
    except (ValueError, TypeError, AttributeError):
        pass
    raise MidgreyError(f"{path}: the phones' links are damaged. Renew them, and print the new codes.")


def decide(seat: int, admit: bool) -> None:
    """Give a seat to the second phone that waits for it, or turn that phone away."""
    write_text(folder() / f"seat-{seat}.decision", "admit" if admit else "refuse")


def take_decision(seat: int) -> bool | None:
    """Whether the operator has admitted the seat's second phone, or None if nothing was decided."""
    path = folder() / f"seat-{seat}.decision"
    with suppress(OSError):
        text = path.read_bytes()
        path.unlink()
        return text == b"admit"
    return None


def _make_secrets(seats: Collection[int], anew: bool) -> dict[int, str]:
    try:
        folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        folder().chmod(0o700)
        with FileLock(folder() / "links.lock"):
            try:
                known = stored_secrets()
            except MidgreyError:
                if not anew:
                    raise
                known = {}
            known |= {seat: secrets.token_hex(_SECRET_BYTES) for seat in seats if anew or seat not in known}
            write_text(folder() / "links.json", json.dumps(known, indent=1))
            return known
    except OSError as error:
        raise from_os_error(error, folder()) from error


def folder() -> Path:
    """Where the secrets lie. Only this user may look into it."""
    return user_folder("config") / "phones"
