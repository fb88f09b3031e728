"""Kill the presenter at 200 seeded moments. No vote may be lost or doubled, and each study must resume."""

import tempfile
from itertools import count
from pathlib import Path

from support.kills import kill_until_done

if __name__ == "__main__":
    kills = 0
    for seed in count(1):
        with tempfile.TemporaryDirectory() as name:
            kills += kill_until_done(Path(name), seed)
        if kills >= 200:
            print(
                f"{kills} kills in {seed} studies: each resumed, and exported the votes of an undisturbed session."
            )
            break
