"""How a vote file is read, without analysing it: for `midgrey read` and the console's preview.

The readers are imported inside the functions, so that the console's process never loads them.
"""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from midgrey.errors import MidgreyError
from midgrey.exchange.vote_files.account import Column
from midgrey.progress import Progress, silent
from midgrey.tasks.results.hints import Hints
from midgrey.words import counted


@dataclass(frozen=True)
class Preview:
    """What Midgrey makes of a vote file. A file that is refused has a `fault`, and as much else as was found."""

    file: str
    layout: str
    sheet: str
    sheets: list[str]
    columns: list[Column]
    sample: list[list[str]]  # the first rows
    fault: str = ""
    votes: int = 0
    subjects: list[str] = field(default_factory=list)
    stimuli: int = 0
    sources: list[str] = field(default_factory=list)
    hrcs: list[str] = field(default_factory=list)
    scale: tuple[float, float] | None = None
    guesses: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        """What was read, in one sentence."""
        if self.scale is None:
            return ""
        design = f" ({counted(len(self.sources), 'source')}, {counted(len(self.hrcs), 'HRC')})"
        return (
            f"{counted(self.votes, 'vote')} by {counted(len(self.subjects), 'viewer')} on "
            f"{counted(self.stimuli, 'stimulus', 'stimuli')}{design if self.hrcs else ''}, on a scale of "
            f"{self.scale[0]:g} to {self.scale[1]:g}."
        )

    def as_dict(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if name not in ("sample", "fault")}


def preview(path: Path, hints: Hints, progress: Progress = silent) -> Preview:
    """Read a vote file, and say how. A refusal is returned and not raised, so that its columns can be shown."""
    from midgrey.tasks.results.gathering import gather

    account = hints.account()
    found: dict[str, Any]
    try:
        votes = gather([path], hints, progress, account).votes
    except MidgreyError as error:
        found = {"fault": str(error)}
    else:
        cast = votes.table[votes.table.score.notna() & (votes.table.kind == "test")]
        viewers = cast[["lab", "range", "subject"]].drop_duplicates()
        found = {
            "votes": len(cast),
            "subjects": list(viewers.subject),
            "stimuli": len(cast[["source", "hrc"]].drop_duplicates()),
            "sources": list(cast.source.unique()),
            "hrcs": [hrc for hrc in dict.fromkeys([*cast.hrc.unique(), *cast.against.unique()]) if hrc],
            "scale": (float(votes.scale.bottom), float(votes.scale.top)),
            "guesses": votes.guesses,
            "notes": [*votes.notes, *votes.inferences],
        }
    return Preview(
        str(path), account.layout, account.sheet, account.sheets, account.columns, account.sample, **found
    )


def report_on(
    path: Path, hints: Hints, out: Path, screening: str, anchor: str | None, progress: Progress = silent
) -> Path:
    """Analyse a vote file into a folder, and return the report's page."""
    from midgrey.report.results.page import PAGE
    from midgrey.tasks.results.analyze import analyze

    analyze([path], out, screening, progress, hints, anchor=anchor)
    return out / PAGE
