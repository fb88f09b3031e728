"""A folder that cannot be written to, also where the tests run as root."""

import ctypes
import os
from contextlib import contextmanager

_CAPABILITIES_VERSION, _CAP_DAC_OVERRIDE = 0x20080522, 1 << 1


@contextmanager
def read_only(folder):
    """Root's right to ignore permissions is set aside in this thread, and in those that it starts meanwhile."""
    modes = {path: path.stat().st_mode for path in (folder, *folder.rglob("*"))}
    for path, mode in modes.items():
        path.chmod(mode & ~0o222)
    held = _effective(lambda now: now & ~_CAP_DAC_OVERRIDE)
    try:
        yield
    finally:
        _effective(lambda _: held)
        for path, mode in modes.items():
            path.chmod(mode)


def _effective(change):
    if os.geteuid() != 0:
        return 0
    libc, header, sets = (
        ctypes.CDLL(None),
        (ctypes.c_uint32 * 2)(_CAPABILITIES_VERSION),
        (ctypes.c_uint32 * 6)(),
    )
    assert libc.capget(header, sets) == 0
    before, sets[0] = sets[0], change(sets[0])
    assert libc.capset(header, sets) == 0
    return before
