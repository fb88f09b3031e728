"""Each rule of the trial order, with the figure that a plan achieves."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from midgrey.study.conditions import Condition, order_imbalance
from midgrey.study.methods import method_of
from midgrey.study.ordering.neighbours import least_succession
from midgrey.study.plan import TRAINING, Plan, Trial
from midgrey.study.settings import REFERENCE

Sessions = Sequence[Sequence[Condition]]


@dataclass(frozen=True)
class Rule:
    """One rule of the trial order: its limit, the figure that a plan achieves, and the fix."""

    name: str
    limit: int
    achieved: int | None
    """None where the case never arises."""
    fix: str
    at_least: bool = False

    @property
    def shortfall(self) -> int:
        if self.achieved is None:
            return 0
        return max(0, self.limit - self.achieved if self.at_least else self.achieved - self.limit)

    @property
    def met(self) -> bool:
        return not self.shortfall

    @property
    def wanted(self) -> str:
        return f"at {'least' if self.at_least else 'most'} {self.limit}"

    @property
    def complaint(self) -> str:
        return (
            f"{self.name} should be {self.wanted}, and is {self.achieved}: the rule is relaxed by "
            f"{self.shortfall}. You could {self.fix}."
        )


def measure(plan: Plan) -> list[Rule]:
    """Measure a plan's trials against each rule that applies.

    The two weightiest rules come first. Each is given at its worst over the randomizations.
    """
    design, paired = plan.settings.design, any(trial.order for trial in plan.trials)
    sessions = {key: trials for key, trials in plan.sessions.items() if key[1] != TRAINING}
    whole = [_conditions(trials) for trials in sessions.values()]
    tests = {key: _conditions(t for t in trials if t.kind == "test") for key, trials in sessions.items()}
    randomizations = [[tests[key] for key in keys] for _, keys in groupby(tests, lambda key: key[0])]
    gap = _least_gap(list(tests.values()) if method_of(plan.settings).stabilizes_on_training else whole)
    rules = [Rule("Trials between two of one source", design.source_gap, gap, "add sources", at_least=True)]
    if design.hrc_run:
        rules.append(Rule("One HRC in a row", design.hrc_run, _longest_run(whole, 1), "add HRCs"))
    if paired and design.order_run:
        rules.append(Rule("SP or PS in a row", design.order_run, _longest_run(whole, 2), "add sources"))
    if design.succession:
        limit, most = least_succession(design, randomizations[0]), max(map(_most_successions, randomizations))
        rules.append(
            Rule(
                "Times one source directly follows another",
                limit,
                most,
                "add sources, or set design.succession = 0 to drop the rule",
            )
        )
    for side, noun in enumerate(("a source", "an HRC")):
        spread = max(_unevenness(each, side) for each in randomizations)
        rules.append(Rule(f"Difference in {noun}'s count between sessions", 1, spread, "try another seed"))
    if paired:
        imbalance = max(abs(order_imbalance(session)) for session in (*tests.values(), *whole))
        rules.append(
            Rule("Difference between SP and PS in a session", 1, imbalance, "change design.sessions")
        )
        imbalance = _worst_imbalance_of_an_hrc(each for session in randomizations[0] for each in session)
        rules.append(Rule("Difference between SP and PS for an HRC", 1, imbalance, "change material.pairs"))
    return rules


def _worst_imbalance_of_an_hrc(conditions: Iterable[Condition]) -> int:
    """By how much any HRC comes first more often than second, or second more often than first."""
    leads: Counter[str] = Counter()
    for each in conditions:
        leads[each.hrc] += order_imbalance([each])
        if each.order and each.against != REFERENCE:
            leads[each.against] -= order_imbalance([each])
    return max(map(abs, leads.values()))


def _conditions(trials: Iterable[Trial]) -> list[Condition]:
    return [Condition(trial.source, trial.hrc, trial.order, trial.stimuli) for trial in trials]


def _least_gap(sessions: Sessions) -> int | None:
    gaps = []
    for session in sessions:
        last: dict[str, int] = {}
        for place, each in enumerate(session):
            if each.source in last:
                gaps.append(place - last[each.source] - 1)
            last[each.source] = place
    return min(gaps, default=None)


def _longest_run(sessions: Sessions, side: int) -> int:
    return max(len(list(run)) for session in sessions for _, run in groupby(each[side] for each in session))


def _most_successions(sessions: Sessions) -> int:
    pairs = Counter((a.source, b.source) for session in sessions for a, b in pairwise(session))
    return max((count for (a, b), count in pairs.items() if a != b), default=0)


def _unevenness(sessions: Sessions, side: int) -> int:
    tallies = [Counter(each[side] for each in session) for session in sessions]
    counts = ([tally[name] for tally in tallies] for name in {name for tally in tallies for name in tally})
    return max(max(each) - min(each) for each in counts)
