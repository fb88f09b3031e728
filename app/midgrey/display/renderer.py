"""What a screen asks of the code that draws on it."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from PySide6.QtCore import QPoint
from PySide6.QtGui import QImage

from midgrey.display.base import Picture
from midgrey.display.geometry import Box
from midgrey.display.window import StimulusWindow

Layer = tuple[QImage, QPoint]
"""An opaque image in RGBX8888 or BGR30, and the place of its top left corner."""
PATCH = 48
"""The side of the photodiode's patch, in pixels."""


class Placed(NamedTuple):
    """A picture scaled to `box`, of which the part within `visible` is drawn."""

    picture: Picture
    box: Box
    visible: Box
    field: int | None = None
    """The one field to show, where 0 has the top line. None shows the whole frame."""


@dataclass(frozen=True)
class Scene:
    """All that is on a screen, from the back to the front. Levels run from 0 to 1."""

    grey: float
    pictures: tuple[Placed, ...] = ()
    layers: tuple[Layer, ...] = ()
    patch: float | None = None
    """The level of the photodiode's patch, at the bottom left. None where there is no patch."""


class Renderer(Protocol):
    """A full-screen window, and a way to draw in it. It knows nothing of time."""

    window: StimulusWindow
    name: str
    """The driver, or the processor, for the record."""
    bits: int
    """Of each colour, as granted."""

    def draw(self, scene: Scene, pictures_only: bool = False) -> None:
        """Draw unseen, so that only the swap is left. The first drawing of a format may compile code.

        `pictures_only` says that the scene last swapped is still on the screen, and differs from this one
        only in what its pictures hold and in the patch. The rest may then be neither drawn nor swapped.
        """

    def swap(self) -> None:
        """Show what was drawn, and wait for as long as the driver holds a swap back. Draw before each swap."""

    def close(self) -> None: ...
