"""How long after its frame a clip's sound is heard, in a session of SSCQE and in mpv.

The witness watches an Xvfb, and an ear listens to PulseAudio's null sink. Both players get the same clips.

    python tests/benchmarks/sound.py [--minutes 1] [--clip-seconds 20] [--only midgrey]

"""

import argparse
import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from midgrey.record.file import reading
from midgrey.record.sound_faults import sound_faults
from support.commands import MIDGREY
from support.pulse import NullSink
from support.sounds import Ear, noise, sound_study
from support.studies import read_csv
from support.witness import Screen

FRAMES_JUDGED = 25


def commands(study):
    room = study.folder / "room.toml"
    room.write_text('[sound]\noutput = "loop"\n')
    trials = [row for row in read_csv(study.folder / "plan.csv") if row["randomization"] == "1"]
    clips = [study.clip_path(row["source"], row["hrc"]) for row in trials]
    mpv = ["mpv", "--no-config", "--really-quiet", "--fs", "--video-unscaled", "--vo=x11", "--no-osc"]
    return {
        "midgrey": [*MIDGREY, "run", study.folder, "--group", "1", "--yes", "--room", room],
        "mpv": [*mpv, "--ao=pulse", "--audio-file-auto=exact", *clips],
    }


def measure(command, seconds, clip_seconds):
    """The delays in ms: a row for each second or so of the clips, in the order shown."""
    with NullSink() as card, Screen((640, 360)) as screen, Ear(card) as ear:
        with subprocess.Popen(command, env=screen.env | card.variables, stdout=subprocess.DEVNULL) as player:
            showings = screen.watch(player, seconds + 120)
        assert player.returncode == 0
    delays, unheard = [], 0
    for showing in showings:
        sound = noise(showing.clip, clip_seconds)
        for first in range(0, len(showing.frames) - 5, FRAMES_JUDGED):
            some = slice(first, first + FRAMES_JUDGED, 3)
            found = ear.delays(
                replace(showing, frames=showing.frames[some], onsets=showing.onsets[some]), sound
            )
            heard = [1000 * each for each in found if each is not None]
            delays += [np.median(heard)] if heard else []
            unheard += not heard
    return np.array(delays), unheard


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--minutes", type=float, default=1)
    parser.add_argument("--clip-seconds", type=int, default=20, choices=range(2, 601), metavar="2..600")
    parser.add_argument("--only", choices=("midgrey", "mpv"))
    args = parser.parse_args()
    clips = max(1, round(60 * args.minutes / args.clip_seconds))
    sources = next(n for n in range(min(15, clips), 0, -1) if clips % n == 0)
    with tempfile.TemporaryDirectory() as name:
        os.environ["MIDGREY_HOME"] = name
        design = {"hidden_reference": False, "source_gap": 0, "hrc_run": 0}
        frames = 25 * args.clip_seconds
        study = sound_study(
            Path(name, "study"), "ntia-hdtv", sources, clips // sources, frames, design=design, size=(272, 32)
        )
        print(f"{clips} clips of {args.clip_seconds} s. Sound after its frame, in ms, by the second:")
        print("player   first  last  median  earliest  latest  seconds unheard")
        for player, command in commands(study).items():
            if args.only in (None, player):
                ms, unheard = measure(command, clips * args.clip_seconds, args.clip_seconds)
                figures = f"{ms[0]:5.1f} {ms[-1]:5.1f} {np.median(ms):7.1f} {ms.min():9.1f} {ms.max():7.1f}"
                print(f"{player:8} {figures} {unheard:16}", flush=True)
        with reading(study.folder) as record:
            print("Midgrey flagged:", "; ".join(sound_faults(record).values()) or "no trial")


if __name__ == "__main__":
    main()
