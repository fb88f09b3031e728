"""One sheet's marks while they are being typed. Its cells are counted from 0: 1A, 1B, 2A and so on."""

from dataclasses import dataclass, field

from midgrey.errors import MidgreyError
from midgrey.exchange.mark_files import Mark, mark_value, question_name
from midgrey.record.sheets import Sheet
from midgrey.study.methods import Method
from midgrey.study.plan import TRAINING
from midgrey.tasks.paper.marks import NO_MARK, as_marked


@dataclass(eq=False)
class Typing:
    """A sheet as a row of cells, one for each question, with what has been typed into them."""

    sheet: Sheet
    method: Method
    typed: dict[int, str] = field(default_factory=dict)
    """What is not stored yet."""

    def __len__(self) -> int:
        return len(self.method.letters) * len(self.sheet.trials)

    @property
    def is_due(self) -> bool:
        """Whether the sheet was shown, and lacks marks that count."""
        sheet = self.sheet
        return sheet.session != TRAINING and len(sheet.stored) < len(self.method.letters) * len(
            sheet.showings
        )

    def stored(self, cell: int) -> str:
        """The stored vote as it stands on the page, which is not its score where the question is mirrored."""
        trial, letter = self._question(cell)
        vote = self.sheet.stored.get((trial, letter))
        if vote is None or vote.score is None:
            return "" if vote is None else NO_MARK
        question = self.method.questions(self.sheet.trials[trial - 1])[self.method.letters.index(letter)]
        return f"{round(as_marked(self.method.scale, question, vote.score), 2):g}"

    def text(self, cell: int) -> str:
        return self.typed.get(cell) or self.stored(cell)

    def type(self, cell: int, text: str) -> None:
        """Put a text in a cell. An empty one takes back what was typed."""
        if text.strip():
            self.typed[cell] = text.strip()
        else:
            self.typed.pop(cell, None)

    def paste(self, cell: int, text: str) -> None:
        """Take cells copied from a spreadsheet. Here an empty cell or row must keep its place."""
        rows = [line.split("\t") for line in text.splitlines()]
        width = len(self.method.letters)
        if len(rows) > 1 and (cell % width or any(len(row) != width for row in rows)):
            raise MidgreyError(
                "Copy two columns, A and B, and paste them on an A; or one row: 1A, 1B, 2A…"
                if width > 1
                else "Copy one column of marks, or one row."
            )
        texts = [each for row in rows for each in row]
        if cell + len(texts) > len(self):
            raise MidgreyError("The copied marks run past the last trial. Start at an earlier one.")
        for place, each in enumerate(texts, cell):
            self.type(place, each)

    def fault(self, cell: int) -> str:
        try:
            self._mark(cell)
        except MidgreyError as error:
            return str(error)
        return ""

    def marks(self) -> list[Mark]:
        return [self._mark(cell) for cell in sorted(self.typed)]

    def forget(self, saved: dict[int, str]) -> None:
        """Drop what has been stored, but not what was typed meanwhile."""
        self.typed = {cell: text for cell, text in self.typed.items() if saved.get(cell) != text}

    def _mark(self, cell: int) -> Mark:
        trial, letter = self._question(cell)
        try:
            value = mark_value(self.typed.get(cell, ""), self.method.scale)
        except MidgreyError as error:
            name = question_name(trial, letter, self.method.letters)
            raise MidgreyError(f"Trial {name}: {error}") from None
        return Mark(str(self.sheet.viewer.subject), self.sheet.session, trial, letter, value)

    def _question(self, cell: int) -> tuple[int, str]:
        """A cell's trial number and letter."""
        trial, place = divmod(cell, len(self.method.letters))
        return trial + 1, self.method.letters[place]
