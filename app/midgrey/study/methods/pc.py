"""Pair comparison, after P.910."""

from collections.abc import Iterable
from functools import cached_property
from math import comb

from midgrey.errors import MidgreyError
from midgrey.study.conditions import Condition, hrc_ranks, matrix_pairs, training_pairs
from midgrey.study.methods.two_clips import TwoClips
from midgrey.study.pairing import balanced_orders, balanced_subset
from midgrey.study.plan import Trial
from midgrey.study.scale import Scale
from midgrey.study.seeded_random import SeededRandom
from midgrey.study.settings import REFERENCE, Pair, Settings
from midgrey.study.voting import Question


class Pc(TwoClips):
    """Two versions of one source are shown, and the viewer must choose the better.

    A trial's `hrc` is the version that the study ranks lower. The vote is 1 where that one won, and 0 where it lost.
    """

    abbreviation = "PC"
    title = "Pair comparison"
    summary = "see two versions of a source, and choose the better"
    measure = "comparison"
    counterbalanced = True
    design_choices = (*TwoClips.design_choices, "comparisons")

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        wanted = settings.design.comparisons
        if wanted is not None and wanted < (most := max(map(len, self.versions.values()), default=0)) - 1:
            raise MidgreyError(
                f"design.comparisons: {wanted} cannot connect the {most} versions of a source, so they would "
                f"share no scale. Give at least {most - 1}.",
                "design.comparisons",
            )

    @property
    def scale(self) -> Scale:
        return self.chosen_scale({2: Scale(0, 1, step=1, labels="choice", sides=self.side_by_side)})

    @cached_property
    def versions(self) -> dict[str, list[str]]:
        """The HRCs of each test source, worst first."""
        return self._by_source(matrix_pairs(self.settings))

    def count_tests(self) -> int:
        return sum(map(self._count_pairs, self.versions.values()))

    def check_material(self) -> None:
        if lone := [source for source, hrcs in self.versions.items() if len(hrcs) < 2]:
            raise MidgreyError(
                f"Source {lone[0]} has one version only, so there is nothing to compare it with. Add an HRC, or "
                "turn on design.hidden_reference to compare it with the source itself.",
                "design.hidden_reference",
            )

    def conditions(self, rng: SeededRandom) -> list[Condition]:
        """The same pairs for every group, so that each pair has the whole panel's votes."""
        pairs = [
            (source, hrcs[worse], hrcs[better])
            for turn, (source, hrcs) in enumerate(self.versions.items())
            for worse, better in balanced_subset(len(hrcs), self._count_pairs(hrcs), turn)
        ]
        return [
            Condition.pair(source, worse, worse_is_first, against=better)
            for (source, worse, better), worse_is_first in zip(
                pairs, balanced_orders(pairs, rng), strict=True
            )
        ]

    def condition(self, source: str, hrc: str, turn: int) -> Condition:
        """An HRC against the source's best version; the best against the next."""
        hrcs = self.versions.get(source) or self._training_versions.get(source, [])
        if len(hrcs) < 2:
            return Condition.pair(source, hrc, turn)
        return Condition.pair(source, hrcs[-2] if hrc == hrcs[-1] else hrc, turn, against=hrcs[-1])

    def questions(self, trial: Trial) -> tuple[Question, ...]:
        # The top of the scale is "the first".
        is_second = trial.order == "SP"
        return (Question("A", trial.hrc, "processed", trial.stimuli[not is_second], mirrored=is_second),)

    @cached_property
    def _training_versions(self) -> dict[str, list[str]]:
        pairs, has_source = training_pairs(self.settings), self.settings.design.hidden_reference
        return self._by_source({*pairs, *((source, REFERENCE) for source, _ in pairs if has_source)})

    def _count_pairs(self, hrcs: list[str]) -> int:
        every = comb(len(hrcs), 2)
        return min(every, self.settings.design.comparisons or every)

    def _by_source(self, pairs: Iterable[Pair]) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for source, hrc in pairs:
            found.setdefault(source, []).append(hrc)
        rank = hrc_ranks(self.settings).__getitem__
        return {source: sorted(hrcs, key=rank) for source, hrcs in found.items()}
