"""What the presenter asks of the clips' sound. It loads nothing, so a study without sound pays nothing."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from midgrey.study.followers import Follower
from midgrey.study.logs import Shown
from midgrey.study.timeline import Segment


class Accompaniment(Follower):
    """The sound that goes with a run of frames. This one is silence, and `Soundtrack` is the real thing.

    A sound card needs its samples well before they are heard, so it is told of a clip ahead of its first frame.
    """

    def lead_in(
        self, segments: Sequence[Segment], rate: Fraction, following: Sequence[Segment] = ()
    ) -> Iterator[None]:
        """Say what is shown next, and what follows it with no break. Show one grey for each item, first."""
        return iter(())

    def forget_following(self) -> None:
        """What was to follow will not."""

    def cuts(self, wanted: bool) -> bool:
        """Whether to break off before the next frame. Ask at every frame, saying whether a break is wanted.

        The answer is no while the card holds sound for that frame. A break that has begun cannot be called off.
        """
        return wanted

    def fade_out(self) -> int:
        """End the sound of the clip on show as soon as can be. Returns how many more of its frames to show."""
        return 0

    def giving(self, segment: Segment | None, rate: Fraction, showing: object = None) -> None:
        """A frame of this segment goes to the display now. `showing` comes back with any fault in its sound."""

    def shown(self, shown: Shown) -> None:
        """The display has reported the next of the frames that it was given."""

    def is_sounding(self) -> bool:
        """Whether any sound has yet to leave the card."""
        return False

    def take_faults(self) -> list[tuple[Any, str]]:
        """Each showing whose sound went wrong since the last call, with words that follow "Its sound"."""
        return []


SILENCE = Accompaniment()
