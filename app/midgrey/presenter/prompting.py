"""Putting prompts to the seats before or after the sessions, when no trial is on the screen."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from midgrey.display.base import GREY, Card, Picture
from midgrey.presenter import live, watch
from midgrey.presenter.rig import Rig
from midgrey.presenter.session import Stopped
from midgrey.presenter.sitting import Sitting
from midgrey.study.prompts import Prompt, Reply

_REPORT_SECONDS = 0.08


class Prompting:
    """Keeps the picture, the windows and the operator served while viewers answer.

    `ask` puts one prompt to one seat. To ask several at once, use `rig.prompters` and call `frame` in a loop.
    """

    def __init__(
        self, sitting: Sitting, rig: Rig, publisher: watch.StatePublisher, signalled: Callable[[], bool]
    ) -> None:
        self.sitting, self.rig, self._publisher, self._signalled = sitting, rig, publisher, signalled
        self.in_flight = 0
        """Frames that the display has not yet reported. The next session takes them over."""
        self.notes: list[str] = []
        """For the operator, beside the devices' alarms."""
        self._reported = float("-inf")

    def ask(self, seat: int, prompt: Prompt, content: Card | Picture = GREY) -> Reply | None:
        """Show `content` until a seat of `rig.prompters` replies. None if the operator goes on without that."""
        prompter = self.rig.prompters[seat]
        prompter.ask(prompt)
        try:
            while (reply := prompter.reply()) is None and self.frame([seat], prompt.heading, content):
                pass
            return reply
        finally:
            prompter.ask(None)

    def frame(self, answering: Collection[int], title: str, content: Card | Picture = GREY) -> bool:
        """Show one frame, and return whether to go on waiting for these seats. Raises `Stopped`."""
        rig, rate = self.rig, self.sitting.parts[0].to_play[0].rate
        rig.pump()
        rig.sound.giving(None, rate, None)  # it pairs each report with the frame that it was told of
        rig.display.show(content, rate)
        self.in_flight += 1
        for shown in rig.display.reports():
            rig.sound.shown(shown)
            self.in_flight -= 1
        # Enter and clicks in the room belong to the prompts, so there only the operator's chord goes on.
        keys = [rig.commands.popleft()[0] for _ in range(len(rig.commands))]
        sent = [self._publisher.commands.popleft()[0] for _ in range(len(self._publisher.commands))]
        if self._signalled() or "stop" in (*keys, *sent):
            raise Stopped
        if rig.display.now() - self._reported > _REPORT_SECONDS:
            self._report(sorted(answering), title)
        return not ("begin" in sent or "resume" in keys)

    def end(self, stage: live.Stage) -> None:
        """Tell the operator that nobody is being asked any more."""
        self._publisher.state = replace(self._publisher.state, stage=stage, message="", answering=[])

    def _report(self, answering: Sequence[int], title: str) -> None:
        rig, seats = self.rig, self.sitting.seats
        self._reported = rig.display.now()
        wired = seats.keys() - set(self.sitting.room.paper)
        states = [
            watch.seat_state(
                seat, subject, wired, rig.sliders, {}, seat in rig.prompters and seat not in answering, 0.0
            )
            for seat, subject in seats.items()
        ]
        self._publisher.state = replace(
            self._publisher.state,
            stage="waiting",
            message=title,
            seats=states,
            answering=list(answering),
            alarms=[*(alarm for slider in rig.sliders for alarm in slider.alarms()), *self.notes],
        )
