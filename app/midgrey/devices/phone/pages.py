"""What a phone is told to show. Each `kind` has a function of that name in resources/phone/pages.js.

A page holds words, numbers and a showing's random name, and nothing about a clip.
"""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from midgrey.study.languages import Words
from midgrey.study.prompts import MOST_CHARACTERS, Prompt
from midgrey.study.scale import Scale

Page = dict[str, Any]


def notice(text: str, heading: str = "") -> Page:
    """A page with a line of text and nothing to answer."""
    return {"kind": "notice", "heading": heading, "text": text}


def prompt(asked: Prompt) -> Page:
    """A text with a few buttons, and perhaps options or a field."""
    return {"kind": "prompt", "most": MOST_CHARACTERS, **asdict(asked)}


def scales(
    scale: Scale, words: Words, marks: Mapping[str, float | None], showing: str | None, heading: str = ""
) -> Page:
    """A scale for each letter of `marks`. With no `showing` it is read all the time, and has no button."""
    labels, is_choice = words.labels(scale), len(scale.categories) == 2
    categories = [
        {
            "number": "" if is_choice else _number(score, scale),
            "label": label,
            "position": scale.position_of(score),
        }
        for score, label in zip(scale.categories, labels, strict=False)
    ]
    return {
        "kind": "scales",
        "heading": heading,
        "question": words.question(scale),
        "showing": showing,
        "marks": dict(marks),
        "labels": labels,
        "categories": categories,
    }


def _number(score: float, scale: Scale) -> str:
    return format(score, "+g" if score and scale.bottom < 0 else "g").replace("-", "\N{MINUS SIGN}")
