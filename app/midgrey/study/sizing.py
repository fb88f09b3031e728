"""How long a study's sessions last, and sizing them to its material."""

from collections.abc import Collection

from midgrey import limits
from midgrey.study.methods import method_of
from midgrey.study.settings import Settings

_TESTS_TO_ONE_STABILIZATION = 4
"""A small test opens with fewer stabilization trials, so that they do not outweigh it."""


def count_tests(settings: Settings) -> int:
    """How many test trials each viewer sees."""
    return method_of(settings).count_tests()


def session_minutes(settings: Settings, clip_seconds: float, tests: int | None = None) -> list[float]:
    """How long each session will last with clips of this length. It needs no plan, so a form can show it."""
    design, method = settings.design, method_of(settings)
    tests, trial = count_tests(settings) if tests is None else tests, method.trial_seconds(clip_seconds)
    has_opening = settings.material.training or not method.stabilizes_on_training
    opening = method.trial_seconds(clip_seconds, "stabilization") if has_opening else 0
    return [
        (
            (len(range(index, tests, design.sessions)) + (design.repeats + index) // design.sessions) * trial
            + design.stabilization_in(index + 1) * opening
        )
        / 60
        for index in range(design.sessions)
    ]


def fitted_to_material(settings: Settings, given: Collection[str]) -> Settings:
    """The settings with the fewest sessions that keep within their time limit.

    The preset's stabilization and randomizations are the most that it may have. The keys of [design] that the
    lab has `given` stay as they are.
    """
    material, design = settings.material, settings.design
    pairs = len(material.sources) * len(material.hrcs) if material.pairs is None else len(material.pairs)
    if not 0 < pairs <= limits.TRIALS or not (tests := count_tests(settings)):
        return settings  # planning says what is wrong
    seconds = material.seconds or method_of(settings).usual_clip_seconds
    counts = [design.sessions] if "sessions" in given else range(1, min(tests, limits.SESSIONS) + 1)
    for sessions in counts:
        most = tests // sessions // _TESTS_TO_ONE_STABILIZATION
        worked_out = {
            "sessions": sessions,
            "stabilization": tuple(min(design.stabilization_in(each), most) for each in (1, 2)),
            "randomizations": max(1, min(design.randomizations, limits.TRIALS // max(tests, pairs))),
        }
        changes = {key: value for key, value in worked_out.items() if key not in given}
        fitted = settings.model_copy(update={"design": design.model_copy(update=changes)})
        if max(session_minutes(fitted, seconds, tests)) <= settings.timing.session_minutes:
            break
    return fitted
