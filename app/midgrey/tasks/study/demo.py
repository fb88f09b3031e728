"""A short study made from nothing, to try Midgrey with."""

from contextlib import ExitStack
from fractions import Fraction
from pathlib import Path

import av
import numpy as np

from midgrey.errors import MidgreyError
from midgrey.files import resource, whole_file, write_text
from midgrey.progress import Progress, part, silent
from midgrey.study.editing import edited
from midgrey.study.folder import SETTINGS_FILE, Study, load_study, parse_settings
from midgrey.study.settings import REFERENCE
from midgrey.study.viewers import Viewer
from midgrey.tasks.plan.planning import make_plan
from midgrey.tasks.viewers.enrolling import enroll
from midgrey.video import y4m
from midgrey.video.formats import PIXELS, VideoFormat
from midgrey.video.scenes import HEIGHT, SCENES, WIDTH

_FORMAT = VideoFormat(WIDTH, HEIGHT, Fraction(25), PIXELS["yuv420p"])
_CODERS = {"h263": ("h263p", 31), "mpeg2": ("mpeg2video", 12)}
"""For each HRC, FFmpeg's encoder and its fixed quantizer."""
_CLIP_FRAMES, _CONTINUOUS_FRAMES = 50, 175
_SIMULATED_VIEWERS = 24


def build_demo(folder: Path, method: str, simulate: bool = False, progress: Progress = silent) -> Study:
    """Draw and code the clips, plan a session of about a minute, and enrol one viewer, or a simulated panel."""
    path, text = folder / SETTINGS_FILE, resource("demo", f"{method}.toml").read_text(encoding="utf-8")
    if path.exists():
        raise MidgreyError(f"{folder}: there is a study here already. Give the demo a new folder.")
    panel = range(1, (_SIMULATED_VIEWERS if simulate else 1) + 1)
    text = edited(text, {"viewers.needed": len(panel)})
    study = Study(folder, parse_settings(text, path))
    for index, source in enumerate(study.settings.material.sources):
        _make_clips(study, source, part(progress, index, len(SCENES)))
    write_text(path, text)  # last, so that a cancelled demo is no study
    study = load_study(folder)
    make_plan(study)
    enroll(study, [Viewer(number, group=1, seat=number) for number in panel])
    return study


def _make_clips(study: Study, source: str, progress: Progress) -> None:
    draw, frames = SCENES[source](), _CONTINUOUS_FRAMES if study.method.continuous else _CLIP_FRAMES
    with ExitStack() as stack:
        reference = stack.enter_context(
            stack.enter_context(whole_file(study.clip_path(source, REFERENCE))).open("wb")
        )
        reference.write(y4m.header(_FORMAT))
        coders = []
        for hrc, (codec, quantizer) in _CODERS.items():
            scratch = stack.enter_context(whole_file(study.clip_path(source, hrc)))
            container = stack.enter_context(av.open(f"file:{scratch}", "w"))
            stream = container.add_stream(
                codec, _FORMAT.rate, {"qmin": str(quantizer), "qmax": str(quantizer)}
            )
            assert isinstance(stream, av.VideoStream)
            coder = stream.codec_context
            coder.width, coder.height, coder.pix_fmt, coder.thread_count = WIDTH, HEIGHT, "yuv420p", 1
            coders.append((container, stream))
        for number in range(frames):
            progress(f"Drawing and coding the scene {source}", number / frames)
            drawn = av.VideoFrame.from_ndarray(draw(float(number / _FORMAT.rate)), "rgb24")
            picture = drawn.reformat(format="yuv420p")
            picture.pts = number
            reference.write(y4m.FRAME + np.ascontiguousarray(picture.to_ndarray()).tobytes())
            for container, stream in coders:
                container.mux(stream.encode(picture))
        for container, stream in coders:
            container.mux(stream.encode())
