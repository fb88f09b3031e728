"""A ladder of four codecs from 360p to 1080p, played at 1080p30 in one session, and by mpv, under the witness.

Give a folder to keep the encodes for the next time, and `encode`, `midgrey` or `mpv` to do only that.
"""

import os
import subprocess
import sys
import tempfile
import time
from itertools import islice
from pathlib import Path

import av

from support import witness
from support.commands import MIDGREY, midgrey
from support.footage import real_clip
from support.ladders import OPTIONS

FRAMES = 90
CODECS = {"h264": "libx264", "hevc": "libx265", "vp9": "libvpx-vp9", "av1": "libsvtav1"}
RUNGS = {360: 800, 720: 3000, 1080: 6000}
"""Lines, and kbit/s."""
MPV = ["mpv", "--no-config", "--really-quiet", "--fs", "--vo=x11", "--sws-scaler=lanczos"]


def write(path, codec, lines, kbits, clip):
    """Real footage, with the witness's bar code drawn at full size before it is scaled down and coded."""
    size = (lines * 16 // 9, lines)
    with av.open(real_clip("bigbuckbunny.mp4")) as original, av.open(str(path), "w") as container:
        stream = container.add_stream(codec, 30, OPTIONS.get(codec, {}))
        coder = stream.codec_context
        coder.width, coder.height, coder.pix_fmt, coder.bit_rate = *size, "yuv420p", 1000 * kbits
        for number, picture in enumerate(islice(original.decode(video=0), FRAMES)):
            planes = picture.reformat(1920, 1080, "yuv420p").to_ndarray()
            witness.stamp(planes[:1080], clip, number)
            container.mux(stream.encode(av.VideoFrame.from_ndarray(planes, "yuv420p").reformat(*size)))
        container.mux(stream.encode())


def encodes(folder):
    """Each encode by the id in its bar code. Those that are missing are made."""
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / "bunny_1080p30.y4m").exists():
        write(folder / "bunny_1080p30.y4m", "wrapped_avframe", 1080, 0, 1)
    paths = {}
    for clip, (name, lines) in enumerate(((name, lines) for name in CODECS for lines in RUNGS), 2):
        paths[clip] = folder / f"bunny_{name}_{lines}p_{RUNGS[lines]}k.mkv"
        if not paths[clip].exists():
            write(paths[clip], CODECS[name], lines, RUNGS[lines], clip)
    return paths


def watched(player, command, env, screen, paths):
    process = subprocess.Popen(command, env=env, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
    start, showings = time.monotonic(), screen.watch(process, 300)
    seen = {clip: {n for each in showings if each.clip == clip for n in each.frames} for clip in paths}
    missed = {paths[clip].stem: FRAMES - len(frames) for clip, frames in seen.items() if len(frames) < FRAMES}
    print(
        f"{player}: {sum(missed.values())} of {FRAMES * len(paths)} frames missed {missed or ''}; "
        f"the first came after {showings[0].onsets[0] - start:.1f} s"
    )


def session(folder, paths, screen, scratch):
    env, study = screen.env | {"MIDGREY_HOME": str(scratch / "home")}, scratch / "study"
    start = time.perf_counter()
    midgrey("new", study, "--preset", "acr", "--clips", folder, env=env)
    print(f"new: {time.perf_counter() - start:.1f} s")
    settings = (study / "study.toml").read_text()
    for key, value in {"stabilization": 0, "gap": 0.2, "vote": 0.2}.items():
        settings = settings.replace(f"# {key} = ", f"{key} = {value}  # ")
    (study / "study.toml").write_text(settings)
    (scratch / "viewers.csv").write_text("subject,group,seat\n1,1,1\n")
    midgrey("plan", study, env=env)
    midgrey("enroll", study, scratch / "viewers.csv", env=env)
    command = [*MIDGREY, "run", study, "--group", "1", "--simulate", "--yes", "--output", "screen:0"]
    watched("midgrey", command, env, screen, paths)
    print(f"decoded ahead: {len(list((scratch / 'home').rglob('*.raw')))} of {len(paths)} clips")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder, only = Path(sys.argv[1] if sys.argv[1:] else f"{name}/encodes"), sys.argv[2:]
        paths = encodes(folder)
        os.sync()
        with witness.Screen() as screen:
            if only in ([], ["midgrey"]):
                session(folder, paths, screen, Path(name))
            if only in ([], ["mpv"]):
                watched("mpv", [*MPV, *paths.values()], screen.env, screen, paths)
