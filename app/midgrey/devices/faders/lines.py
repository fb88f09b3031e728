"""A serial box's lines: whole numbers with commas between them, one number a channel."""

import re
from collections import Counter

_LINE = re.compile(rb"[ \t]*[-+]?[0-9]{1,10}[ \t]*(?:,[ \t]*[-+]?[0-9]{1,10}[ \t]*)*")
_LONGEST = 1024


class LineParser:
    """Splits a serial stream into whole lines of numbers.

    A line with a number too few or too many is dropped: it would put votes on the wrong seats.
    """

    def __init__(self) -> None:
        self.skipped = 0
        """Lines that could not be used, since the first that could."""
        self.width = 0
        """The numbers in a line: the count seen most often, once it has been seen twice."""
        self._widths: Counter[int] = Counter()
        self._rest = b""
        self._mid_line = True

    def feed(self, data: bytes) -> list[bytes]:
        """The good lines that these bytes complete."""
        *lines, rest = (self._rest + data).replace(b"\r", b"\n").split(b"\n")
        self._rest = rest[: _LONGEST + 1]
        good = []
        for line in lines:
            cut, self._mid_line = self._mid_line, False
            if not line:
                continue
            whole = self._fits(line.removesuffix(b","))
            if whole and not cut:
                good.append(line)
            elif not cut:
                self.skipped += self.width > 0
        return good

    def _fits(self, line: bytes) -> bool:
        if len(line) >= _LONGEST or not _LINE.fullmatch(line):
            return False
        width = line.count(b",") + 1
        self._widths[width] += 1
        if self._widths[width] > max(1, self._widths[self.width]):
            self.width = width
        return width == self.width


def numbers(line: bytes) -> list[int]:
    """Of a line that the parser gave."""
    return [int(number) for number in line.removesuffix(b",").split(b",")]
