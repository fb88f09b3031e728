"""The words that viewers see and hear."""

import tomllib
from dataclasses import dataclass
from functools import cache

from midgrey.files import resource
from midgrey.study.scale import Scale


@dataclass(frozen=True)
class ScaleWords:
    """What one kind of scale asks, and its labels from the top of the scale down."""

    question: str
    labels: tuple[str, ...]


@dataclass(frozen=True)
class Words:
    """All that viewers are told, in one language."""

    name: str
    scales: dict[str, ScaleWords]
    """By `Scale.labels`."""
    welcome: str
    instructions: dict[str, str]
    """By method."""
    instructions_side_by_side: dict[str, str]
    """By method, where they differ when two clips are on the screen together."""
    shown_twice: str
    """Joins the instructions where a trial's two clips are shown twice."""
    training: str
    session: str
    """Holds {number} and {count}."""
    begin: str
    wait: str
    move_sliders: str
    centre_slider: str
    mouse: str
    trial: str
    """Holds {number}."""
    how_to_grade: str
    how_to_choose: str
    how_to_mark: str
    how_to_mark_both: str
    how_to_play_versions: str
    reference: str
    confirm: str
    phone: dict[str, str]
    """What only a phone's page says. "seat" holds {number}."""
    forms: dict[str, str]
    """What the consent page and the questionnaires say, beside the lab's own words."""
    paused: str
    training_over: str
    session_over: str
    test_over: str
    acuity: dict[str, str]
    """What the acuity test says."""

    @property
    def adjectives(self) -> tuple[str, ...]:
        """The labels of the scale of quality, best first."""
        return self.scales["quality"].labels

    def question(self, scale: Scale) -> str:
        """What a viewer is asked on this scale."""
        return self._of(scale).question

    def labels(self, scale: Scale) -> tuple[str, ...]:
        """The label of each of `scale.categories`, or "" for a bare one.

        A continuous scale has one for each of its equal parts, from the top down.
        """
        labels = self._of(scale).labels
        if not scale.categories:
            return labels
        by_score = dict(zip(scale.labelled or scale.categories, labels, strict=True))
        return tuple(by_score.get(score, "") for score in scale.categories)

    def _of(self, scale: Scale) -> ScaleWords:
        return self.scales[f"{scale.labels}_sides" if scale.sides else scale.labels]


@cache
def languages() -> dict[str, Words]:
    """By ISO 639-1 code."""
    found = {}
    for path in sorted(resource("translations").glob("*.toml")):
        texts = tomllib.loads(path.read_text(encoding="utf-8"))
        tables = texts.pop("scales")
        scales = {}
        for name, table in tables.items():
            each = tables[name.removesuffix("_sides")] | table  # a side-by-side table says only what differs
            scales[name] = ScaleWords(each["question"], tuple(each["labels"]))
        found[path.stem] = Words(scales=scales, **texts)
    return found
