"""Sessions that another machine plays: rendering their tapes, listening, and adding a recorded capture."""

from pathlib import Path

from PySide6.QtCore import QTimer

from midgrey.console.kit import dialogs
from midgrey.console.kit.forms import Choice
from midgrey.console.kit.jobs import Job
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.subprocess_jobs import in_subprocess
from midgrey.console.kit.widgets import STRETCH, Card, Notice, button, column, row
from midgrey.console.run.seat_plan import SeatPlan
from midgrey.presenter.live import State
from midgrey.study.plan import session_name
from midgrey.tasks.run.launching import offers
from midgrey.tasks.run.presence import subjects_named
from midgrey.tasks.run.status import Status
from midgrey.tasks.tapes.add_capture import Options, add_capture
from midgrey.tasks.tapes.listen import launch_listener
from midgrey.tasks.tapes.render import Rendered, render_study
from midgrey.tasks.tapes.tape_votes import TapeOutcome
from midgrey.words import counted

_LISTENING = "Midgrey is listening. Follow it on the Session tab, and play the tape."
_SOUNDS = "Sound (*.wav *.flac *.aif *.aiff)"


class TapesPanel(Panel):
    """The tab that renders tapes, listens to one, and adds a recorded capture."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.notice, self._sittings = Notice(), Choice("Who is voting")
        self._sittings.setMinimumWidth(280)
        self._sittings.activated.connect(self._show_seats)
        self._seat_plan = SeatPlan()
        self._seat_plan.setFixedSize(280, 140)
        render = button("Render…", self._choose_folder, "Choose a folder for the files")
        self._listen = button("Listen", self._start, "Then play the tape", "primary")
        self._add = button(
            "Add a capture…", self._choose_capture, "A recording of the tones and the time code"
        )
        self._cards = (
            Card(
                "Make the tapes",
                row(render, STRETCH),
                hint="Each session becomes a lossless video file with a leader of test patterns, time code as its "
                "sound, and an edit decision list.",
            ),
            Card(
                "Take the votes",
                row(self._sittings, self._listen, self._add, STRETCH),
                self._seat_plan,
                hint="Lead the player's sound into the tone sliders' sound card. Its time code places each vote, "
                "and a tape of another session is refused.",
            ),
        )
        column(self.notice, *self._cards, STRETCH, on=self)
        self._is_listening = False
        self._rendering: Job | None = None
        study_model.session_changed.connect(self.refresh)

    def refresh(self) -> None:
        if self._is_listening and (last := self.study_model.live) and not self.study_model.is_playing:
            self._is_listening = False
            self.notice.say(last.message, "good" if last.stage == "finished" else "warning")
        sittings = _tape_sittings(self.overview.status)
        self._sittings.offer(sittings, self._sittings.value)
        self._show_seats()
        for each in (self._sittings, self._listen, self._add):
            each.setEnabled(bool(sittings))
        for card in self._cards:
            card.setEnabled(not self.study_model.in_session)

    def _show_seats(self) -> None:
        self._seat_plan.setVisible(self._sittings.value is not None)
        if self._sittings.value:
            status, (group, _, only) = self.overview.status, self._sittings.value
            self._seat_plan.show_group(status, status.group(group), only)

    def release(self) -> None:
        """Cancel the long work: the presenter needs the disk and the processor."""
        if self._rendering and self._rendering.is_running:
            self._rendering.cancel()
            self.notice.say(
                "Rendering was stopped, so as not to disturb the picture. Start it again later.", "warning"
            )

    def _choose_folder(self) -> None:
        def render(folder: Path) -> None:
            def done(tapes: list[Rendered]) -> None:
                warnings = list(dict.fromkeys(warning for each in tapes for warning in each.warnings))
                self._report(f"Wrote {counted(len(tapes), 'tape')} to {folder}.", warnings)

            self.notice.clear()
            work = in_subprocess(render_study, self.study, folder)
            self._rendering = self.run(work, done, self.notice.fail, "Rendering")
            self._rendering.ended.connect(self.study_model.reload)

        dialogs.choose_folder(self, "Where the tapes go", render, self.study.folder)

    def _start(self) -> None:
        def done(state: State) -> None:
            study_model.set_live(state, is_busy=False)
            self.notice.say(_LISTENING, "good")
            self._is_listening = True

        study, study_model, (group, session, _) = self.study, self.study_model, self._sittings.value
        presence = self._seat_plan.presence
        self.notice.clear()
        study_model.set_busy(True)
        job = self.run(
            lambda progress: launch_listener(study, group, session, progress, presence),
            done,
            self.notice.fail,
            "Starting to listen",
        )
        job.ended.connect(lambda: QTimer.singleShot(0, self, lambda: study_model.set_busy(False)))

    def _choose_capture(self) -> None:
        (group, session, _), presence = self._sittings.value, self._seat_plan.presence

        def add(capture: Path, calibration: Path | None = None) -> None:
            def done(outcome: TapeOutcome) -> None:
                self._report(str(outcome), outcome.warnings)

            self.notice.clear()
            work = in_subprocess(
                add_capture,
                self.study,
                capture,
                Options(group, session, calibration=calibration, presence=presence),
            )
            self.change(work, done, self.notice.fail, "Decoding")

        def calibrate(capture: Path) -> None:
            if any(each.kind == "tone" and each.top is not None for each in self.overview.room.sliders):
                add(capture)
            else:
                title = "The calibration: each slider at the bottom, then at the top"
                dialogs.choose_file(self, title, _SOUNDS, lambda path: add(capture, path), capture.parent)

        dialogs.choose_file(self, "The capture", _SOUNDS, calibrate, self.study.folder)

    def _report(self, news: str, warnings: list[str]) -> None:
        self.notice.say("\n".join((news, *warnings)), "warning" if warnings else "good")


def _tape_sittings(status: Status) -> dict[tuple[int, int, tuple[int, ...]], str]:
    """Each group and session that a tape can serve, and each make-up with its viewers. A tape holds one session."""
    found: dict[tuple[int, int, tuple[int, ...]], str] = {}
    for group in status.groups:
        requests = sorted(offers(status, group), key=lambda each: bool(each.session) and group.needs_training)
        for request in requests:
            if request.session is not None and not (request.replay or request.presence.only):
                found[group.group, request.session, ()] = (
                    f"Group {group.group}, {session_name(request.session)}"
                )
        for session in (each.session for each in group.sessions):
            if only := tuple(s for s in group.seats.values() if session in status.viewer(s).missed):
                found[group.group, session, only] = f"Session {session}: make-up for {subjects_named(only)}"
    return found
