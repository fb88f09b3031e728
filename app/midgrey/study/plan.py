"""The trials of a study, in showing order."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from midgrey.study.settings import REFERENCE, Settings

Kind = Literal["training", "stabilization", "test", "repeat"]
TRAINING = 0
"""The number of the training session."""


@dataclass(frozen=True)
class Trial:
    """One trial of a plan, which is a row of plan.csv.

    `number` counts from 1 in each session, stabilization included.
    """

    randomization: int
    session: int
    number: int
    kind: Kind
    source: str
    hrc: str
    order: str
    """Where the order of two clips is balanced: PS where `hrc` comes first, and SP where the other does."""
    stimuli: tuple[str, ...]
    """The HRC behind A, B, C and so on."""

    @property
    def row(self) -> tuple[int | str, ...]:
        """The fields that plan.csv and a tape's mark have always begun with, in their order."""
        return self.randomization, self.session, self.number, self.kind, self.source, self.hrc, self.order

    @property
    def description(self) -> str:
        """What it shows, for the operator's eyes only."""
        if self.order and not self.has_usual_stimuli:
            return f"{self.kind}: source {self.source}, HRCs {' and '.join(self.stimuli)}"
        return f"{self.kind}: source {self.source}, HRC {self.hrc} {self.order}".strip()

    @property
    def has_usual_stimuli(self) -> bool:
        """Whether `hrc` and `order` say all that it shows: that HRC alone, or in order with its source."""
        usual = {"": (self.hrc,), "SP": (REFERENCE, self.hrc), "PS": (self.hrc, REFERENCE)}
        return self.stimuli == usual[self.order]


@dataclass(frozen=True)
class Plan:
    """Every trial of a study in showing order, with the seed and the settings that gave them."""

    trials: tuple[Trial, ...]
    seed: int
    settings: Settings
    """As they were when the plan was made."""

    def session(self, randomization: int, session: int) -> tuple[Trial, ...]:
        return self.sessions.get((randomization, session), ())

    @cached_property
    def sessions(self) -> dict[tuple[int, int], tuple[Trial, ...]]:
        """The trials under each randomization and session."""
        grouped: dict[tuple[int, int], list[Trial]] = {}
        for trial in self.trials:
            grouped.setdefault((trial.randomization, trial.session), []).append(trial)
        return {key: tuple(trials) for key, trials in grouped.items()}


def basis(settings: Settings) -> dict[str, Any]:
    """The settings that decide which trials a viewer sees and in what order. Paths are not among them."""
    material, design = settings.material, settings.design
    return {
        "method": settings.method,
        **{f"material.{key}": getattr(material, key) for key in ("sources", "hrcs", "training")},
        "material.pairs": sorted(material.pairs or ()),
        "material.training_pairs": sorted(material.training_pairs or ()),
        **{f"design.{key}": value for key, value in design if not key.startswith("split")},
        "design.stabilization": [design.stabilization_in(n + 1) for n in range(design.sessions)],
        "design.split_share (or lab)": split_share(settings),
    }


def split_share(settings: Settings) -> int:
    """Which of three labs' shares of the matrix this study takes, or 0 for all of it."""
    material, design = settings.material, settings.design
    if design.split_share is not None:
        return design.split_share
    is_shared = (
        material.pairs is None and len(material.sources) == len(material.hrcs) == design.split_size > 0
    )
    return (settings.lab - 1) % 3 + 1 if is_shared else 0


def session_name(session: int) -> str:
    """A session as a message names it: "training" or "session 2"."""
    return "training" if session == TRAINING else f"session {session}"
