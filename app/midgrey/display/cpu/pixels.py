"""How colours are held while they are worked on, and how a window stores them."""

from typing import NamedTuple

from midgrey.display.cpu.kernels import Lanes, interleaved

Colours = tuple[Lanes, Lanes, Lanes]
"""Red, green and blue in signed 16-bit lanes, which leave room below black and above white."""
PRECISION = 13
"""The bits from black to white in `Colours`: five more than an 8-bit screen has."""


class PixelLayout(NamedTuple):
    """A window's 32-bit pixel: the bits of each colour, and whether red or blue has the lowest."""

    bits: int
    red_first: bool = False

    @property
    def white(self) -> int:
        """White in `Colours`."""
        return ((1 << self.bits) - 1) << PRECISION - self.bits

    def packed(self, colours: Colours) -> Lanes:
        """Opaque pixels of these colours, rounded and clipped."""
        spare = PRECISION - self.bits
        low, middle, high = (
            (each + (1 << spare - 1) >> spare).clipped(0, (1 << self.bits) - 1)
            for each in (colours if self.red_first else colours[::-1])
        )
        if self.bits == 8:
            return interleaved(low | middle << 8, high | 0xFF00)
        return interleaved(low | middle << 10, middle >> 6 | high << 4 | 0xC000)
