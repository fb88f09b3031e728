"""Which steps of a test are done, ready or blocked, and why."""

from dataclasses import dataclass
from typing import Literal

from midgrey.tasks.overview import Overview


@dataclass(frozen=True)
class Step:
    state: Literal["done", "ready", "blocked", "fault", "optional"]
    reason: str


def steps(overview: Overview) -> dict[str, Step]:
    return {"study": Step("done", overview.study.settings.preset)}
