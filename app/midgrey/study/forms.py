"""The [forms] table of study.toml: a consent page, and questionnaires before and after the test."""

import re
import unicodedata
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from midgrey.errors import MidgreyError
from midgrey.study.toml_files import Table

CONSENT, AGREED, DECLINED = "consent", "agreed", "declined"
"""The name of the consent form and of its one question, and its two answers."""
GENDERS = {"female": 2, "male": 1, "other": 0}
"""Each answer as it is stored, with its code in the enrolment."""
_OLDEST = 120
_MOST_OPTIONS = 12
_KEYS_OF_KIND = {"choice": ("options",), "number": ("least", "most"), "scale": ("least", "most", "ends")}

Label = Annotated[str, Field(pattern=r"\S", max_length=200)]


class FormQuestion(Table):
    """One question of a questionnaire. Age and gender come with Midgrey's own words."""

    name: str = Field(pattern=r"^\w[\w -]*$", max_length=60, description="Its name in the export")
    kind: Literal["choice", "number", "scale", "text", "age", "gender"] = Field(
        description="What it asks for"
    )
    text: str = Field("", max_length=2000, description="The question, as viewers read it")
    options: tuple[Label, ...] = Field((), max_length=_MOST_OPTIONS, description="Of a choice")
    least: float | None = Field(None, description="Of a number or a scale")
    most: float | None = Field(None, description="Of a number or a scale")
    ends: tuple[Label, Label] | None = Field(None, description="The labels of a scale's least and most")
    required: bool = Field(False, description="It cannot be skipped")

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        """The least and the most that an answer may be."""
        if self.kind == "scale":
            return 1 if self.least is None else self.least, 5 if self.most is None else self.most
        return (1, _OLDEST) if self.kind == "age" else (self.least, self.most)

    @property
    def answers(self) -> tuple[str, ...]:
        """What is stored for each option. Empty where the viewer types."""
        least, most = self.bounds
        if self.kind == "scale":
            return tuple(map(str, range(int(least or 0), int(most or 0) + 1)))
        return tuple(GENDERS) if self.kind == "gender" else self.options

    def number(self, typed: str) -> str | None:
        """A typed number as it is stored, or None if it will not do. A comma may be the decimal sign."""
        text = unicodedata.normalize("NFKC", typed).strip().replace(",", ".").replace("\N{MINUS SIGN}", "-")
        if not re.fullmatch(
            r"\d{1,3}" if self.kind == "age" else r"[-+]?(\d{1,15}|\d{0,15}\.\d{1,15})", text
        ):
            return None
        value, (least, most) = float(text), self.bounds
        is_outside = (least is not None and value < least) or (most is not None and value > most)
        return None if is_outside else format(Decimal(text), "f")

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        given = [key for key in ("options", "least", "most", "ends") if getattr(self, key) not in (None, ())]
        least, most = self.bounds
        fault = ""
        if strays := [key for key in given if key not in _KEYS_OF_KIND.get(self.kind, ())]:
            fault = f'the kind "{self.kind}" has no {strays[0]}. Take that line out.'
        elif not self.text.strip() and self.kind not in ("age", "gender"):
            fault = "it has no text. Add the question that viewers read."
        elif self.kind == "choice" and not 2 <= len(set(self.options)) == len(self.options):
            fault = "a choice needs two or more options, all different."
        elif least is not None and most is not None:
            if least >= most:
                fault = "least must be below most."
            elif self.kind == "scale" and (least % 1 or most % 1 or most - least >= _MOST_OPTIONS):
                fault = f"a scale runs over whole numbers, {_MOST_OPTIONS} at most."
        if fault:
            raise MidgreyError(f"forms: question {self.name}: {fault}", "forms")
        return self


class Forms(Table):
    """The settings for what viewers are asked before their first session and after their last."""

    consent: str | None = Field(None, description="A text file to which each viewer must agree")
    before: tuple[FormQuestion, ...] = Field((), max_length=100, description="Asked before the first session")
    after: tuple[FormQuestion, ...] = Field((), max_length=100, description="Asked after the last session")

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        for form, questions in (("before", self.before), ("after", self.after)):
            names = [each.name for each in questions]
            if twice := [name for name in names if names.count(name) > 1]:
                raise MidgreyError(
                    f"forms.{form}: two questions are named {twice[0]}. Rename one.", f"forms.{form}"
                )
        return self
