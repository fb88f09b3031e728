"""The quick test before a run, on 200 files of 1 GB. They are sparse, with real data only where it reads."""

import os
import tempfile
import time
from pathlib import Path

from midgrey.material.fingerprints import take_fingerprints

SIZE, PART = 10**9, 32_768

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        paths = {number: Path(folder, f"{number}.yuv") for number in range(200)}
        for path in paths.values():
            with path.open("wb") as file:
                for sample in range(8):
                    file.seek((SIZE - PART) * sample // 7)
                    file.write(os.urandom(PART))
                file.flush()
                os.fsync(file.fileno())
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        start = time.perf_counter()
        take_fingerprints(paths, whole=False)
        print(f"200 clips of 1 GB, from a cold cache: {time.perf_counter() - start:.2f} s")
