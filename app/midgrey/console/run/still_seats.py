"""The question about a seat whose slider never moved."""

from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.widgets import Notice, button, column
from midgrey.tasks.run.amending import answer_for_still_seat


class StillSeatQuestion(Panel):
    """Asks, of one seat after another, whether it was empty. It takes no room while there is none."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.notice = Notice(
            button("The seat was empty", lambda: self._answer(True), "Take its votes out, for a make-up"),
            button(
                "The viewer sat there", lambda: self._answer(False), "Keep its votes; the report flags them"
            ),
        )
        column(self.notice, on=self)

    def refresh(self) -> None:
        seats = self.overview.status.still_seats
        self.notice.say(f"{seats[0]} Was the seat empty?" if seats else "", "warning")
        self.notice.setEnabled(True)

    def _answer(self, was_empty: bool) -> None:
        study, seat = self.study, self.overview.status.still_seats[0]
        self.notice.setEnabled(False)  # or a double click would answer for the next seat too
        self.change(lambda _: answer_for_still_seat(study, seat, was_empty))
