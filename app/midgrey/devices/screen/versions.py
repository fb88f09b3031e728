"""The state of a viewer's own player: which versions have been played, and the score of each."""

from collections.abc import Callable

from midgrey.devices.screen.onscreen import OnScreenScales
from midgrey.study.followers import Cue
from midgrey.study.methods import Method
from midgrey.study.scale import TRAVEL
from midgrey.study.voting import LABELLED_REFERENCE


class VersionScales(OnScreenScales):
    """One scale, which scores the version last played. The presenter plays what `wanted` names."""

    def __init__(self, seat: int, method: Method, shared: bool, now: Callable[[], float]) -> None:
        super().__init__(seat, method, shared, now)
        self._method = method
        self.seen: set[str] = set()
        """The letters that have played to their end. Only those can be scored."""
        self.wanted: str | None = None
        """The clip that the viewer has asked for, or "" to stop the one that plays."""

    @property
    def look(self) -> object:
        return super().look, frozenset(self.seen)

    @property
    def can_score(self) -> bool:
        return self.chosen in self.marks and self.chosen in self.seen

    def cue(self, cue: Cue) -> None:
        if cue.opens_trial and cue.trial_timeline:
            self.marks = dict.fromkeys(
                each.letter for each in self._method.questions(cue.trial_timeline.trial)
            )
            self.seen, self.wanted = set(), None
        super().cue(cue)
        if cue.opens_trial:
            self.chosen = ""

    def ask_for(self, letter: str) -> None:
        """Play this version or the reference, in place of whatever plays."""
        if self.is_playing and not self._confirmed and (letter in self.marks or letter == LABELLED_REFERENCE):
            self.wanted = letter

    def halt(self) -> None:
        """Stop the clip that plays, and go back to the page."""
        self.wanted = ""

    def mark(self, letter: str, position: float) -> None:
        if letter == self.chosen and self.can_score:
            super().mark(letter, round(min(TRAVEL, max(0.0, position))))

    def nudge(self, steps: int) -> None:
        if self.can_score:
            super().nudge(steps)

    def choose(self, letter: str) -> None:
        """A version is chosen only by playing it, so that no score goes to another than the one just seen."""
