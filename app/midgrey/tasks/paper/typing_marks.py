"""One sheet's marks while they are being typed. Its scales are counted from 0: 1A, 1B, 2A and so on."""

from dataclasses import dataclass, field

from midgrey.errors import MidgreyError
from midgrey.exchange.mark_files import Mark, millimetres
from midgrey.record.sheets import SCALES, Sheet
from midgrey.study.plan import TRAINING

NO_MARK = "-"


@dataclass(eq=False)
class Typing:
    """One sheet's marks while they are being typed."""

    sheet: Sheet
    typed: dict[int, str] = field(default_factory=dict)
    """What is not stored yet."""

    def __len__(self) -> int:
        return len(SCALES) * len(self.sheet.trials)

    @property
    def is_due(self) -> bool:
        """It was shown, and lacks marks that count."""
        sheet = self.sheet
        return sheet.session != TRAINING and len(sheet.stored) < len(SCALES) * len(sheet.showings)

    def stored(self, cell: int) -> str:
        vote = self.sheet.stored.get(_scale(cell))
        return "" if vote is None else NO_MARK if vote.score is None else f"{round(vote.score, 2):g}"

    def text(self, cell: int) -> str:
        return self.typed.get(cell) or self.stored(cell)

    def type(self, cell: int, text: str) -> None:
        """An empty text takes back what was typed."""
        if text.strip():
            self.typed[cell] = text.strip()
        else:
            self.typed.pop(cell, None)

    def paste(self, cell: int, text: str) -> None:
        """Cells copied from a spreadsheet. Here an empty cell or row must keep its place."""
        rows = [line.split("\t") for line in text.splitlines()]
        if len(rows) > 1 and (cell % 2 or any(len(row) != len(SCALES) for row in rows)):
            raise MidgreyError("Copy two columns, A and B, and paste them on an A; or one row: 1A, 1B, 2A…")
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
        trial, scale = _scale(cell)
        try:
            measured = millimetres(self.typed.get(cell, ""))
        except MidgreyError as error:
            raise MidgreyError(f"Trial {trial}{scale}: {error}") from None
        return Mark(str(self.sheet.viewer.subject), self.sheet.session, trial, scale, measured)


def _scale(cell: int) -> tuple[int, str]:
    trial, scale = divmod(cell, len(SCALES))
    return trial + 1, SCALES[scale]
