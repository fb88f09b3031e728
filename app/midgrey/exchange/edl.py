"""Edit decision lists: what lies where on a session's tape, as CMX 3600 and as a table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, takewhile
from pathlib import Path

from midgrey.files import write_text
from midgrey.study.plan import Trial
from midgrey.tables.writing import write_csv
from midgrey.video.timecode import drops_frames, label

CMX_EVENTS = 999
"""The format has three digits for an event's number, so a longer list goes on in further files."""

_HEADINGS = (
    "event", "trial", "kind", "source", "hrc", "order", "phase", "content",
    "source_in", "source_out", "record_in", "record_out", "first_frame", "frames",
)  # fmt: skip


@dataclass(frozen=True)
class Edit:
    """One cut. `first_frame` counts from the session's first, and so is negative in the leader."""

    first_frame: int
    frames: int
    content: str
    """A clip's file, or what was generated in its place."""
    label: str
    trial: Trial | None = None
    clip_start: int | None = None
    """None where the picture is generated."""


@dataclass(frozen=True)
class EditList:
    """The cuts of one session's tape, with its rates of video and time code."""

    title: str
    edits: Sequence[Edit]
    video_rate: Fraction
    code_rate: Fraction
    start: int
    """The frame of time code at which the session begins."""

    def labels(self, edit: Edit) -> list[str]:
        """Source in and out, then record in and out. An out is the first frame not used."""
        scale = self.code_rate / self.video_rate
        record_in, record_out = (self.start + (edit.first_frame + n) * scale // 1 for n in (0, edit.frames))
        source_in = (edit.clip_start or 0) * scale // 1
        frames = (source_in, source_in + record_out - record_in, record_in, record_out)
        return [label(frame, self.code_rate) for frame in frames]


def write_cmx(path: Path, edl: EditList) -> list[Path]:
    """Write an edit list as CMX 3600, in as many files as it needs, and return their paths."""
    reels = {
        name: f"C{n:04}"
        for n, name in enumerate(dict.fromkeys(e.content for e in edl.edits if e.clip_start is not None), 1)
    }
    paths = []
    for part, first in enumerate(range(0, len(edl.edits), CMX_EVENTS), 1):
        lines = [
            f"TITLE: {_plain(edl.title)[:70]}",
            f"FCM: {'' if drops_frames(edl.code_rate) else 'NON-'}DROP FRAME",
        ]
        for number, edit in enumerate(edl.edits[first : first + CMX_EVENTS], 1):
            reel = "AX" if edit.clip_start is None else reels[edit.content]
            lines += ["", f"{number:03}  {reel:<8} V     C        {' '.join(edl.labels(edit))}"]
            lines.append(f"* FROM CLIP NAME: {_plain(edit.content.rpartition('/')[2])}")
            if edit.trial:
                lines.append(
                    f"* COMMENT: TRIAL {edit.trial.number} {edit.trial.kind.upper()} {edit.label.upper()}"
                )
        paths.append(_part(path, part))
        write_text(paths[-1], "\r\n".join([*lines, ""]), "ascii")
    for stale in takewhile(Path.is_file, (_part(path, part) for part in count(len(paths) + 1))):
        stale.unlink()  # the end of an earlier, longer list would pass for the end of this one
    return paths


def _part(path: Path, number: int) -> Path:
    return path if number == 1 else path.with_stem(f"{path.stem}_part{number}")


def write_table(path: Path, edl: EditList) -> None:
    """Write an edit list as a table.

    Unlike CMX 3600, it is exact to the frame at any video rate, and keeps names in any script.
    """
    rows = (
        (
            number,
            *((t.number, t.kind, t.source, t.hrc, t.order) if (t := edit.trial) else [None] * 5),
            *(edit.label, edit.content, *edl.labels(edit), edit.first_frame, edit.frames),
        )
        for number, edit in enumerate(edl.edits, 1)
    )
    write_csv(path, _HEADINGS, rows)


def _plain(text: str) -> str:
    return re.sub(r"[^ -~]", "_", text)
