"""How a processed clip differs from its reference. None stands for what cannot be measured."""

from dataclasses import dataclass
from typing import NamedTuple

from midgrey.errors import MidgreyError

PLANES = ("y", "cb", "cr")


class Unmeasurable(MidgreyError):
    """Raised when two clips can be read, but their pictures cannot be aligned."""


class Sides(NamedTuple):
    """A number of pixels at each edge of a picture."""

    left: int
    right: int
    top: int
    bottom: int


class Slip(NamedTuple):
    """Frames dropped just before a processed frame, or repeated from it on. Frames count from 0."""

    frame: int
    frames: int


@dataclass(frozen=True)
class Timing:
    """How a processed clip differs in time: its delay, field order, and dropped or repeated frames."""

    delays: tuple[int, ...] | None
    """The usual delay in frames, of the top and the bottom field or of the one progressive picture."""
    worst: float | None = None
    """The largest delay that lasts."""
    dropped: tuple[Slip, ...] = ()
    repeated: tuple[Slip, ...] = ()
    held: tuple[int, int] = (0, 0)
    """Repeats that open and close the processed clip. They are padding, and are not in `repeated`."""
    swapped_fields: bool = False

    @property
    def delay(self) -> int | None:
        """In whole frames; an odd field is left over."""
        return None if self.delays is None else min(self.delays, key=abs)

    @property
    def exact_delay(self) -> float | None:
        return None if self.delays is None else sum(self.delays) / len(self.delays)


@dataclass(frozen=True)
class PlaneFindings:
    """The shift, gain and offset of one plane.

    The shift is right and down in the plane's own pixels, and processed = gain × reference + offset.
    """

    shift_x: float | None
    shift_y: float | None
    gain: float | None
    offset: float
    """In the processed clip's codes."""
    crossed: bool = False
    """Whether each field lies on the other's lines."""
    stagger: int = 0
    """Field lines by which the top field has moved further down than the bottom one: 1 where crossed
    fields come of moving the whole frame, and 0 where lines have changed places in pairs."""


@dataclass(frozen=True)
class Psnr:
    """The peak signal-to-noise ratio of a pair's luma, in dB."""

    before: float
    after: float
    half_seconds: tuple[float, ...]
    """After normalization, for each half second of the processed clip."""


@dataclass(frozen=True)
class Alignment:
    """All the measured differences between a processed clip and its reference."""

    timing: Timing
    planes: tuple[PlaneFindings, PlaneFindings, PlaneFindings]
    crop: Sides
    drift: tuple[float, float] | None
    """Luma's shift at the end, less that at the start."""
    stretch: tuple[float | None, float | None]
    """Pixels by which the picture has grown in width and height."""
    subsampling: tuple[int, int]
    code_step: int
    ambiguous: bool = False
    """Whether another delay, with another shift, fits as well: as in a steady pan."""
    psnr: Psnr | None = None
    notes: tuple[str, ...] = ()
