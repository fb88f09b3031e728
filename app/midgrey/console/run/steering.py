"""The operator's commands to a running presenter, from a button or from the menu."""

from PySide6.QtWidgets import QWidget

from midgrey.console.kit import dialogs
from midgrey.console.kit.study_model import StudyModel
from midgrey.presenter.live import Command, send

_STOPPING = (
    "The votes so far are kept. When you resume, the session goes on from the trial that was cut short."
)


def steer(study_model: StudyModel, command: Command, parent: QWidget, trial: int | None = None) -> None:
    """Send the operator's command to the running presenter.

    "pause" also goes on after a pause, and "stop" asks first.
    """
    if command == "pause" and study_model.live and study_model.live.stage == "paused":
        command = "resume"
    folder = study_model.folder

    def deliver() -> None:
        study_model.jobs.start(study_model, lambda _: send(folder, command, trial), None, study_model.fail)

    if command == "stop":
        dialogs.ask(parent, "Stop this session?", _STOPPING, "Stop the session", deliver, "Go on")
    else:
        deliver()
