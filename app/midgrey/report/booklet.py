"""The response booklet, after the VQEG Phase I plan (Annex 1). It is told no source, HRC or kind of trial."""

import math
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.files import resource
from midgrey.report.booklet_rows import LINE_MM, Boxes, Lines
from midgrey.report.pdf import Box, Pages, Paper, Style, pdf_pages, unprintable
from midgrey.study.languages import Words, languages
from midgrey.study.plan import TRAINING
from midgrey.study.scale import Scale

_MARGIN = 12
_HEADER_BOTTOM = 28
_FOOTER_TOP = 264  # within a printer's reach on Letter, the shorter paper
_HEADER_WIDTHS = (25, 27, 35, 27, 27, 23, 21)


@dataclass(frozen=True)
class Booklet:
    """All that is printed in one viewer's response booklet."""

    """What one viewer's booklet says: what is asked, who answers, and how many trials there are."""

    method: str
    scale: Scale
    letters: str
    """Of each trial's questions."""
    subject: int
    subject_number: str
    group: int
    seat: int
    age: int | None
    gender: int
    tape: int
    trials: dict[int, int]
    """How many trials each session has, in the order in which the viewer sits them."""


@dataclass(frozen=True)
class _Wording:
    """One language of booklet.toml."""

    header: list[str]
    marking: dict[str, str]
    example: str

    def how_to_mark(self, booklet: Booklet) -> str:
        kind = "box" if booklet.scale.categories else "line"
        return self.marking[f"{'two' if len(booklet.letters) > 1 else 'one'}_{kind}"]


def write_booklets(
    path: Path, booklets: Sequence[Booklet], language: str, instructions: str, paper: Paper = "a4"
) -> None:
    """Write one PDF of these booklets, each beginning with the instructions."""
    words, wording = languages()[language], _wording(language)
    texts = [*wording.header, instructions]
    for booklet in booklets:
        texts += [*words.labels(booklet.scale), words.question(booklet.scale), wording.how_to_mark(booklet)]
    if lacking := unprintable("".join(texts)):
        raise MidgreyError(
            f"{path}: no font on this computer has the letters {lacking[:5]}. Install one for {words.name}, "
            "such as Noto Sans CJK (on Debian, fonts-noto-cjk)."
        )
    with pdf_pages(path, "Response booklet", paper) as pages:
        for booklet in booklets:
            _Printer(pages, booklet, words, wording).print(instructions)


@cache
def _wording(language: str) -> _Wording:
    known = tomllib.loads(resource("booklet.toml").read_text(encoding="utf-8"))
    return _Wording(**known.get(language, known["en"]))


class _Printer:
    """Draws one booklet's pages."""

    def __init__(self, pages: Pages, booklet: Booklet, words: Words, wording: _Wording) -> None:
        self._pages, self._booklet, self._words, self._wording = pages, booklet, words, wording
        self._width = sum(_HEADER_WIDTHS)
        self._left = (pages.width - self._width) / 2
        self._pages_before = pages.count
        rows = Boxes if booklet.scale.categories else Lines
        self._rows = rows(pages, self._left, self._width, booklet.scale, booklet.letters, words)
        # The tallest headings are a question above the trials' numbers above their letters.
        self._headings = 21 if booklet.scale.categories and len(booklet.letters) > 1 else 16

    def print(self, instructions: str) -> None:
        self._instructions(instructions)
        sat = [session for session in self._booklet.trials if session != TRAINING]
        for session, count in self._booklet.trials.items():
            title = self._words.training
            if session != TRAINING:
                title = self._words.session.format(number=sat.index(session) + 1, count=len(sat))
            top = math.inf
            for first in range(1, count + 1, self._rows.across):
                top = self._room_for_row(top, title, session)
                numbers = range(first, min(first + self._rows.across, count + 1))
                self._rows.draw(top, [str(number) for number in numbers])
                top += self._rows.height + self._headings

    def _room_for_row(self, top: float, title: str, session: int | None) -> float:
        """Where a row goes: at `top`, or on a new page if it does not fit there."""
        if top + self._rows.height <= _FOOTER_TOP - 3:
            return top
        self._begin(title, session)
        return _HEADER_BOTTOM + self._headings

    def _instructions(self, text: str) -> None:
        """Draw the instructions, which may run over several pages, and then the example."""
        self._begin(self._words.welcome, None)
        top, style = 36.0, Style(10.5)
        for paragraph in (*text.strip().splitlines(), "", self._wording.how_to_mark(self._booklet)):
            height = self._pages.height_of(paragraph, self._width, style) if paragraph.strip() else 3
            if top + height > _FOOTER_TOP - 3:
                self._begin(self._words.welcome, None)
                top = 36
            self._pages.paragraph(Box(self._left, top, self._width, height), paragraph, style)
            top += height
        top = self._room_for_row(top + 22, self._words.welcome, None)
        self._rows.draw_example(top, self._wording.example)

    def _begin(self, title: str, session: int | None) -> None:
        pages, booklet = self._pages, self._booklet
        pages.begin()
        order = "-".join(str(each) for each in booklet.trials if each != TRAINING)
        blank = "……"
        filled = (
            title,
            booklet.subject_number,
            "",
            f"{'–' if session is None else session} / {booklet.seat}",
            f"{booklet.age or blank} / {(blank, 'M', 'F')[booklet.gender]}",
            "",
            f"{booklet.tape}: {order}",
        )
        left = self._left
        for width, name, value in zip(
            _HEADER_WIDTHS, (booklet.method, *self._wording.header), filled, strict=True
        ):
            pages.frame(Box(left, _MARGIN, width, 16))
            pages.label(Box(left + 1, _MARGIN + 1, width - 2, 4), name, Style(7, align="centre"))
            pages.label(Box(left + 1, _MARGIN + 6, width - 2, 9), value, Style(12, True, "centre"))
            left += width
        # The operator's line: what to type with this page's marks.
        whose = f"subject {booklet.subject}" + ("" if session is None else f", session {session}")
        footer, small = Box(self._left, _FOOTER_TOP, self._width, 4), Style(7, colour="#555555")
        pages.label(footer, f"{whose} (group {booklet.group})", small)
        if not booklet.scale.categories:
            pages.label(
                footer, f"Print at actual size: a scale is {LINE_MM} mm", small._replace(align="centre")
            )
        pages.label(footer, str(pages.count - self._pages_before), small._replace(align="right"))
