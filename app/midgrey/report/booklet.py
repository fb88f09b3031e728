"""The response booklet of the VQEG Phase I plan (Annex 1). It is told no source, HRC or kind of trial."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.files import resource
from midgrey.report.pdf import Box, Pages, Paper, Style, pdf_pages, unprintable
from midgrey.study.languages import Words, languages
from midgrey.study.plan import TRAINING

SCALE_MM = 100
_MARGIN = 12
_ACROSS, _ROWS = 10, 2
_PITCH, _APART, _TICK = 16, 6.5, 1.4
_ADJECTIVES_WIDTH = 25
_FIRST_SCALE_TOP, _ROW_HEIGHT = 44, 116
_FOOTER_TOP = 264  # within a printer's reach on Letter, the shorter paper
_HEADER_WIDTHS = (25, 27, 35, 27, 27, 23, 21)


@dataclass(frozen=True)
class Booklet:
    """All that is printed in one viewer's response booklet."""

    method: str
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
    header: list[str]
    marking: str
    example: str


def write_booklets(
    path: Path, booklets: Sequence[Booklet], language: str, instructions: str, paper: Paper = "a4"
) -> None:
    """One PDF of these booklets, each beginning with the instructions."""
    words, wording = languages()[language], _wording(language)
    if lacking := unprintable("".join((*words.adjectives, *wording.header, wording.marking, instructions))):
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
    def __init__(self, pages: Pages, booklet: Booklet, words: Words, wording: _Wording) -> None:
        self._pages, self._booklet, self._words, self._wording = pages, booklet, words, wording
        self._width = sum(_HEADER_WIDTHS)
        self._left = (pages.width - self._width) / 2
        self._pages_before = pages.count

    def print(self, instructions: str) -> None:
        self._instructions(instructions)
        sat = [session for session in self._booklet.trials if session != TRAINING]
        for session, count in self._booklet.trials.items():
            title = self._words.training
            if session != TRAINING:
                title = self._words.session.format(number=sat.index(session) + 1, count=len(sat))
            for row, first in enumerate(range(1, count + 1, _ACROSS)):
                if row % _ROWS == 0:
                    self._begin(title, session)
                numbers = range(first, min(first + _ACROSS, count + 1))
                self._row(_FIRST_SCALE_TOP + row % _ROWS * _ROW_HEIGHT, [str(number) for number in numbers])

    def _instructions(self, text: str) -> None:
        """A lab's own text may run over several pages; the example follows it."""
        self._begin(self._words.welcome, None)
        top, style = 36.0, Style(10.5)
        for paragraph in (*text.strip().splitlines(), "", self._wording.marking):
            height = self._pages.height_of(paragraph, self._width, style) if paragraph.strip() else 3
            if top + height > _FOOTER_TOP - 3:
                self._begin(self._words.welcome, None)
                top = 36
            self._pages.paragraph(Box(self._left, top, self._width, height), paragraph, style)
            top += height
        top += 22
        if top + SCALE_MM > _FOOTER_TOP - 3:
            self._begin(self._words.welcome, None)
            top = _FIRST_SCALE_TOP
        self._row(top, [self._wording.example])
        for x, mark in zip(self._scales_of(0), (47, 66), strict=True):
            y = top + SCALE_MM - mark
            self._pages.line([(x - 2.6, y + 0.15), (x + 2.6, y - 0.15)], weight=0.6)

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
        pages.label(footer, "Print at actual size: a scale is 100 mm", small._replace(align="centre"))
        pages.label(footer, str(pages.count - self._pages_before), small._replace(align="right"))

    def _scales_of(self, place: int) -> tuple[float, float]:
        middle = self._left + _ADJECTIVES_WIDTH + (place + 0.5) * _PITCH
        return middle - _APART / 2, middle + _APART / 2

    def _row(self, top: float, titles: list[str]) -> None:
        pages, interval = self._pages, SCALE_MM / len(self._words.adjectives)
        for index, adjective in enumerate(self._words.adjectives):
            box = Box(self._left, top + index * interval, _ADJECTIVES_WIDTH - 1, interval)
            pages.label(box, adjective, Style(10, align="right"))
        for place, title in enumerate(titles):
            a, b = self._scales_of(place)
            pages.label(Box((a + b - _PITCH) / 2, top - 11.5, _PITCH, 6), title, Style(12, True, "centre"))
            for x, scale in ((a, "A"), (b, "B")):
                pages.label(Box(x - 3, top - 5.5, 6, 4.5), scale, Style(9, align="centre"))
                pages.line([(x, top), (x, top + SCALE_MM)], weight=0.3)
                for tick in range(len(self._words.adjectives) + 1):
                    pages.line([(x - _TICK, top + tick * interval), (x + _TICK, top + tick * interval)])
