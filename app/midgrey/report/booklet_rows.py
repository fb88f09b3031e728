"""A row of trials in a booklet: lines to mark on a continuous scale, or boxes to tick on one of categories."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from midgrey.report.pdf import Box, Pages, Style
from midgrey.study.languages import Words
from midgrey.study.scale import Scale

LINE_MM = 100
_APART, _TICK = 6.5, 1.4
_BOX, _BOX_PITCH = 5.5, 7.0
_NUMBER = Style(12, True, "centre")


class Rows(ABC):
    """Draws rows of trials side by side, with the scale's labels to their left. Lengths are in millimetres."""

    def __init__(
        self, pages: Pages, left: float, width: float, scale: Scale, letters: str, words: Words
    ) -> None:
        self._pages, self._left, self._width = pages, left, width
        self._scale, self._letters, self._labels = scale, letters, words.labels(scale)
        # Annex 1's pairs of lines have no question above them, and leave little room for labels.
        is_annex_1 = len(letters) > 1 and not scale.categories
        self._question = "" if is_annex_1 else words.question(scale)
        self._labels_width = 25 if is_annex_1 else 55
        self._pitch = 13 if len(letters) == 1 else 3 + _APART * len(letters)
        self.across = int((width - self._labels_width) // self._pitch)
        """How many trials a row holds."""

    @property
    @abstractmethod
    def height(self) -> float:
        """From the top of the lines or boxes to their bottom. The headings stand above that."""

    def draw(self, top: float, titles: Sequence[str]) -> None:
        """Draw a trial for each title, with the top of its lines or boxes at `top`."""
        pages, interval = self._pages, self.height / len(self._labels)
        is_lettered = len(self._letters) > 1
        titles_top = top - (11.5 if is_lettered else 7)
        if self._question:
            pages.label(Box(self._left, titles_top - 4, self._width, 4), self._question, Style(10, bold=True))
        for index, label in enumerate(self._labels):
            box = Box(self._left, top + index * interval, self._labels_width - 1, interval)
            pages.label(box, label, Style(10, align="right"))
        for place, title in enumerate(titles):
            columns = self._columns(place)
            pages.label(
                Box((columns[0] + columns[-1] - self._pitch) / 2, titles_top, self._pitch, 6), title, _NUMBER
            )
            for x, letter in zip(columns, self._letters, strict=True):
                if is_lettered:
                    pages.label(Box(x - 3, top - 5.5, 6, 4.5), letter, Style(9, align="centre"))
                self._draw_question(x, top)

    def draw_example(self, top: float, title: str) -> None:
        """Draw one trial that has been answered."""
        self.draw(top, [title])
        for x, position in zip(self._columns(0), (47, 66), strict=False):
            self._draw_answer(x, top, position)

    def _columns(self, place: int) -> list[float]:
        """The middle of each question of the row's trial at this place."""
        middle = self._left + self._labels_width + (place + 0.5) * self._pitch
        count = len(self._letters)
        return [middle + (index - (count - 1) / 2) * _APART for index in range(count)]

    @abstractmethod
    def _draw_question(self, x: float, top: float) -> None: ...

    @abstractmethod
    def _draw_answer(self, x: float, top: float, position: float) -> None: ...


class Lines(Rows):
    """An upright line for each question, ticked into as many equal parts as there are labels."""

    @property
    def height(self) -> float:
        return LINE_MM

    def _draw_question(self, x: float, top: float) -> None:
        self._pages.line([(x, top), (x, top + LINE_MM)], weight=0.3)
        for tick in range(len(self._labels) + 1):
            y = top + tick * (LINE_MM / len(self._labels))
            self._pages.line([(x - _TICK, y), (x + _TICK, y)])

    def _draw_answer(self, x: float, top: float, position: float) -> None:
        y = top + LINE_MM - position
        self._pages.line([(x - 2.6, y + 0.15), (x + 2.6, y - 0.15)], weight=0.6)


class Boxes(Rows):
    """A column of boxes for each question. Each holds its grade, so that whoever types it counts no rows."""

    @property
    def height(self) -> float:
        return _BOX_PITCH * len(self._scale.categories)

    def _draw_question(self, x: float, top: float) -> None:
        for grade in self._scale.categories:
            box = self._box(x, top, grade)
            number = self._scale.number_of(grade)
            text = f"{number:+g}" if number and self._scale.bottom < 0 else f"{number:g}"
            self._pages.frame(box)
            self._pages.label(box, text.replace("-", "−"), Style(8, align="centre", colour="#666666"))

    def _draw_answer(self, x: float, top: float, position: float) -> None:
        box = self._box(x, top, self._scale.score_at(position))
        stroke = ((0.6, 3.2), (2.0, 5.2), (6.0, -0.4))
        self._pages.line([(box.left + across, box.top + down) for across, down in stroke], weight=0.5)

    def _box(self, x: float, top: float, grade: float) -> Box:
        row = self._scale.categories.index(grade)
        return Box(x - _BOX / 2, top + row * _BOX_PITCH + (_BOX_PITCH - _BOX) / 2, _BOX, _BOX)
