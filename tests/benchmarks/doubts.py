"""The look at a clip's scan and depth: its time beside that of opening the clip, and how often it is right.

Run it as `python tests/benchmarks/doubts.py`.
"""

import os
import sys
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import av

sys.path.insert(0, str(Path(__file__).parents[1]))

from midgrey.material.doubts import content_doubts
from midgrey.video.reading import open_clip
from support.footage import real_clip
from support.impairments import footage, video_format, written

NAMES = ("bikes.mp4", "bigbuckbunny.mp4", "carphone_pristine.mp4", "carphone_distorted.mp4")
EXCERPT, STEP = 40, 5


def milliseconds(function, argument):
    start = time.perf_counter()
    function(argument)
    return f"{1000 * (time.perf_counter() - start):.1f} ms"


def times(folder):
    format = video_format(1920, 1080)
    plain, coded = written(folder / "hd.y4m", format, footage(format, 48, NAMES[1])), folder / "hd.mp4"
    with av.open(plain) as source, av.open(coded, "w") as target:
        stream = target.add_stream("libx264", 25, {"preset": "veryfast"}, width=1920, height=1080)
        for picture in (*source.decode(video=0), None):
            target.mux(stream.encode(picture))
    for path in (plain, coded):
        clip = open_clip(path)
        first, again = (milliseconds(content_doubts, clip) for _ in range(2))
        print(f"{path.name}: opening {milliseconds(open_clip, path)}, the first look {first}, again {again}")


def hits(folder):
    for name in NAMES:
        whole = open_clip(real_clip(name))
        for true, taken in (("progressive", "progressive"), ("tff", "progressive"), ("bff", "tff")):
            format = replace(whole.format, scan=true)
            frames = footage(format, whole.length // 2 if format.interlaced else whole.length, name)
            clip = open_clip(written(folder / "a.y4m", replace(format, scan=taken), frames))
            said = Counter()
            for start in range(0, clip.length - EXCERPT + 1, STEP):
                os.environ["MIDGREY_HOME"] = tempfile.mkdtemp(dir=folder)  # the excerpts share a file's name
                doubts = content_doubts(replace(clip, offsets=clip.offsets[start : start + EXCERPT]))
                said[doubts[0].value if doubts else "nothing"] += 1
            print(f"{name}, {true} taken as {taken}: {dict(said)}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["MIDGREY_HOME"] = scratch
        times(Path(scratch))
        hits(Path(scratch))
