"""Rendered tapes, read back with FFmpeg, and simulated viewers who vote on what the pictures show."""

import av
import numpy as np
import tomlkit

from support import witness
from support.tones import BOTTOM, TOP


def tape_sound(path):
    """Its time code track, at 48,000 Hz."""
    with av.open(str(path)) as tape:
        return np.concatenate([frame.to_ndarray()[0] for frame in tape.decode(audio=0)]) / 32768


def tape_lumas(path):
    with av.open(str(path)) as tape:
        for frame in tape.decode(video=0):
            plane, kind = frame.planes[0], np.uint8 if frame.format.components[0].bits == 8 else np.uint16
            yield np.frombuffer(plane, kind).reshape(frame.height, -1)[:, : frame.width].copy()


def tape_codes(path):
    """The clip and the frame number in each picture's bar code, or None."""
    codes = []
    for luma in tape_lumas(path):
        left = luma.shape[1] // 2 - witness.CELL * witness.BITS // 2 + witness.CELL // 2
        cells = luma[luma.shape[0] // 2, left :: witness.CELL][: witness.BITS]
        word = int("".join("01"[int(cell > 128)] for cell in cells), 2)
        clip, frame = divmod(word >> 10, 1 << 14)
        codes.append((clip, frame) if word == witness._word(clip, frame) else None)
    return codes


def opinion(clip, frame):
    """Where a viewer who follows the picture holds the slider. One frame is worth a point."""
    return clip + frame


def following(codes, samples_a_frame, samples):
    """That viewer's slider at each sample. It glides through each frame, and rests at 50 on grey."""
    frames = np.arange(samples) / samples_a_frame
    starts = np.array([opinion(*code) if code else np.nan for code in codes])
    return np.nan_to_num(starts[np.minimum(frames.astype(int), len(codes) - 1)] + frames % 1, nan=50)


def write_room(path, channels, tables=None, **keys):
    card = {"kind": "tone", "device": "loop", "channels": channels, "bottom": BOTTOM, "top": TOP} | keys
    path.write_text(tomlkit.dumps({"sliders": [card]} | (tables or {})), encoding="utf-8")
    return path
