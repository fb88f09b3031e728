"""The rows of a very long table, held as a small number for each cell.

As lists of text, the 3.5 million votes of a large continuous test would take most of a gigabyte.
"""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

Value = TypeVar("Value")

FEWEST_LINES = 50_000
"""A shorter table is quick enough as lists."""
_BATCH = 1000


class PackedRows(Sequence[list[str]]):
    """Rows of one length. Each row is made when it is asked for, so changing it does not change the table."""

    def __init__(self, texts: list[NDArray[np.object_]], codes: list[NDArray[Any]]) -> None:
        self._texts, self._codes = texts, codes

    def __len__(self) -> int:
        return len(self._codes[0])

    @overload
    def __getitem__(self, index: int) -> list[str]: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[list[str]]: ...

    def __getitem__(self, index: int | slice) -> list[str] | Sequence[list[str]]:
        if not isinstance(index, slice):
            return [texts[codes[index]] for texts, codes in zip(self._texts, self._codes, strict=True)]
        part = PackedRows(self._texts, [codes[index] for codes in self._codes])
        if len(part) > _BATCH:
            return part
        return list(map(list, zip(*map(part.column, range(len(self._codes))), strict=True)))

    def __iter__(self) -> Iterator[list[str]]:
        for first in range(0, len(self), _BATCH):
            yield from self[first : first + _BATCH]

    def column(self, column: int) -> list[str]:
        """Each row's text in a column."""
        texts: list[str] = self._texts[column][self._codes[column]].tolist()
        return texts

    def translated(self, column: int, meanings: Mapping[str, Value]) -> list[Value]:
        """What each row's text in a column means."""
        known = np.fromiter(map(meanings.get, self._texts[column]), object)
        found: list[Value] = known[self._codes[column]].tolist()
        return found

    def coded(self, column: int) -> tuple[list[str], NDArray[Any]]:
        """A column's distinct texts in the order of their first rows, and each row's position among them."""
        import pandas as pd

        positions, used = pd.factorize(self._codes[column], size_hint=len(self._texts[column]))
        return self._texts[column][used].tolist(), positions

    def is_filled(self) -> bool:
        """Whether every row has some text, and so have the first column and the last."""
        filled = [(texts != "")[codes] for texts, codes in zip(self._texts, self._codes, strict=True)]
        return bool(filled[0].any() and filled[-1].any() and np.logical_or.reduce(filled).all())


def packed_rows(text: str, delimiter: str) -> PackedRows | None:
    """The rows of a text with no quotation marks. None unless they are many, and all of one length."""
    lines = text.count("\n") + (not text.endswith("\n"))
    if lines < FEWEST_LINES or not delimiter.isascii() or "\0" in text or text.startswith("\ufeff"):
        return None
    width = text.count(delimiter, 0, text.find("\n")) + 1
    if not 1 < width < lines or text.count(delimiter) != (width - 1) * lines:
        return None
    import pandas as pd

    known: list[dict[str, int]] = [{} for _ in range(width)]
    codes = [np.empty(lines, np.int32) for _ in range(width)]
    rows = characters = 0
    try:
        # Not as categories, which pandas may turn into numbers: subject 007 must keep its zeros.
        for batch in pd.read_csv(
            io.BytesIO(text.encode()),
            sep=delimiter,
            header=None,
            dtype=object,
            na_filter=False,
            quoting=csv.QUOTE_NONE,
            skip_blank_lines=False,
            chunksize=FEWEST_LINES,
        ):
            for name, seen, column in zip(batch, known, codes, strict=True):
                positions, texts = pd.factorize(batch[name].to_numpy())
                numbers = np.array([seen.setdefault(each, len(seen)) for each in texts])
                column[rows : rows + len(batch)] = numbers[positions]
                characters += int(np.bincount(positions) @ np.fromiter(map(len, texts), int))
            rows += len(batch)
    except ValueError:
        return None
    # Every character must be accounted for, so that nothing rests on how the parser treats an odd row.
    if rows != lines or characters + width * lines != len(text) + (text[-1] != "\n"):
        return None
    return PackedRows(
        [np.fromiter(seen, object) for seen in known],
        [column.astype(np.min_scalar_type(len(seen))) for column, seen in zip(codes, known, strict=True)],
    )
