"""From settings to a plan."""

from collections.abc import Iterable

from midgrey import limits
from midgrey.errors import MidgreyError
from midgrey.progress import Progress, silent
from midgrey.study.conditions import Condition
from midgrey.study.methods import Method, method_of
from midgrey.study.ordering import framing
from midgrey.study.ordering.rules import measure
from midgrey.study.ordering.sequencing import sequence
from midgrey.study.ordering.spreading import spread
from midgrey.study.plan import TRAINING, Kind, Plan, Trial
from midgrey.study.seeded_random import SeededRandom
from midgrey.study.settings import Settings


def draw_plan(settings: Settings, seed: int, progress: Progress = silent) -> Plan:
    """Draw a random plan that meets every rule or, where the design allows none, the nearest found."""
    check_size(settings)
    rng, method, design = SeededRandom(seed), method_of(settings), settings.design
    training = method.training_conditions(design.training_trials)
    trials: list[Trial] = []
    conditions: list[Condition] = []
    for randomization in range(1, design.randomizations + 1):
        is_mirror = method.counterbalanced and randomization % 2 == 0
        conditions = [each.swapped() for each in conditions] if is_mirror else method.conditions(rng)
        attempts = max(1, min(16, 900 // len(conditions)))
        drawn: list[tuple[tuple[int, int], list[Trial]]] = []
        for attempt in range(attempts):
            progress("Ordering the trials", (randomization - 1 + attempt / attempts) / design.randomizations)
            sessions = _draw_sessions(randomization, conditions, method, rng)
            misses = [rule.shortfall for rule in measure(Plan(tuple(sessions), seed, settings))]
            drawn.append(((sum(misses[:2]), sum(misses)), sessions))
            if not any(misses):
                break
        trials += _numbered(randomization, TRAINING, [("training", training)])
        trials += min(drawn, key=lambda each: each[0])[1]
    return Plan(tuple(trials), seed, settings)


def check_size(settings: Settings) -> None:
    """Refuse a study with no trials, too many, or too few to fill its sessions."""
    material, design = settings.material, settings.design
    for key in ("sources", "hrcs"):
        if not getattr(material, key):
            raise MidgreyError(f"material.{key} is empty. List them in study.toml.", f"material.{key}")
    count = len(material.sources) * len(material.hrcs) if material.pairs is None else len(material.pairs)
    if count * design.randomizations > limits.TRIALS:
        raise MidgreyError(
            f"{count * design.randomizations:,} trials over all randomizations is more than the limit of "
            f"{limits.TRIALS:,}. Split the study, or list fewer material.pairs.",
            "material.pairs",
        )
    method = method_of(settings)
    method.check_material()
    if (count := method.count_tests()) * design.randomizations > limits.TRIALS:
        key = "design.comparisons" if "comparisons" in method.design_choices else "design.randomizations"
        raise MidgreyError(
            f"{count * design.randomizations:,} trials over all randomizations is more than the limit of "
            f"{limits.TRIALS:,}. Split the study, or give {key} a lower number.",
            key,
        )
    if count < design.sessions:
        raise MidgreyError(
            f"{count} test trials cannot fill {design.sessions} sessions. Lower design.sessions in study.toml, "
            "or add clips.",
            "design.sessions",
        )


def _draw_sessions(
    randomization: int, conditions: list[Condition], method: Method, rng: SeededRandom
) -> list[Trial]:
    settings, design = method.settings, method.settings.design
    trials: list[Trial] = []
    unrepeated: list[Condition] = []
    for index, tests in enumerate(sequence(spread(conditions, design.sessions, rng), design, rng)):
        # A repeat follows its original: from an earlier session only where all groups keep one order.
        earlier = unrepeated if design.session_orders == "fixed" else []
        count = (design.repeats + index) // design.sessions
        repeats = framing.repeats(
            tests, earlier if len(earlier) > 4 * count else earlier + tests, count, settings, rng
        )
        unrepeated = [each for each in earlier + tests if each not in repeats]
        opening = framing.stabilization(tests, repeats, design.stabilization_in(index + 1), method, rng)
        trials += _numbered(
            randomization, index + 1, [("stabilization", opening), ("test", tests), ("repeat", repeats)]
        )
    return trials


def _numbered(randomization: int, session: int, parts: Iterable[tuple[Kind, list[Condition]]]) -> list[Trial]:
    trials = ((kind, each) for kind, conditions in parts for each in conditions)
    return [
        Trial(randomization, session, number, kind, *each) for number, (kind, each) in enumerate(trials, 1)
    ]
