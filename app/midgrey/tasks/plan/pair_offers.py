"""All pairs or a subset of them: what each would ask of a viewer."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import comb
from typing import Any

from midgrey.errors import MidgreyError
from midgrey.study import editing
from midgrey.study.folder import Study
from midgrey.study.methods.pc import Pc
from midgrey.study.sizing import count_tests, session_minutes
from midgrey.tasks.plan.planning import change_settings, mean_clip_seconds, with_clips_timed

KEY = "design.comparisons"
_MEETINGS = (2, 3, 4, 6, 8, 12)
"""Subsets are offered in which each version meets about so many others."""


@dataclass(frozen=True)
class PairOffer:
    """One number of pairs for each source, and the test that it would make for one viewer."""

    comparisons: int
    is_all: bool
    is_chosen: bool
    trials: int
    sessions: int
    minutes: float
    """With stabilization and the whole time to vote, but no training and no breaks."""

    @property
    def name(self) -> str:
        return f"All {self.comparisons}" if self.is_all else str(self.comparisons)


def pair_offers(study: Study, unsaved: Mapping[str, Any] | None = None) -> list[PairOffer]:
    """From the fewest pairs that connect a source's versions to all of them. Empty where pairs are no choice.

    `unsaved` holds changes to study.toml.
    """
    changes = dict(unsaved or {})
    method = editing.preview(study, changes).method
    if not isinstance(method, Pc) or (versions := max(map(len, method.versions.values()), default=0)) < 2:
        return []
    changes["material.seconds"] = mean_clip_seconds(study) or method.settings.material.seconds
    every = comb(versions, 2)
    chosen = min(every, method.settings.design.comparisons or every)
    subsets = (min(every, -(-meetings * versions // 2)) for meetings in _MEETINGS)
    offers = []
    for count in sorted({versions - 1, *subsets, chosen, every}):
        settings = editing.preview(study, {**changes, KEY: count}).settings
        minutes = session_minutes(settings, settings.material.seconds or method.usual_clip_seconds)
        offers.append(
            PairOffer(
                count, count == every, count == chosen, count_tests(settings), len(minutes), sum(minutes)
            )
        )
    return offers


def require_pairs(study: Study) -> None:
    """Raise unless this is a study whose pairs can be chosen."""
    if not isinstance(study.method, Pc):
        raise MidgreyError(
            f"{study.settings_path}: {study.method.abbreviation} has no pairs to choose among. The preset pc has.",
            "preset",
        )
    try:
        study.method.check_material()
    except MidgreyError as error:
        raise MidgreyError(f"{study.settings_path}: {error}", error.field) from error


def choose_pairs(study: Study, comparisons: int | None) -> Study:
    """Write so many pairs for each source into study.toml. None is all of them."""
    return with_clips_timed(change_settings(study, {KEY: comparisons}))
