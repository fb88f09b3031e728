"""Plays the patterns by which a room's sound is set up."""

from functools import partial

from PySide6.QtWidgets import QGridLayout

from midgrey.console.calibration.projector import Projector
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.widgets import STRETCH, Card, Notice, button, column, label
from midgrey.tasks.calibration.patterns import clips_format
from midgrey.tasks.calibration.sound_patterns import SOUND_PATTERNS
from midgrey.video.formats import VideoFormat


class SoundChecksPanel(Panel):
    """The tab with the line-up tone, the channel checks, and the flash with a beep."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.projector, self.notice, grid = Projector(self), Notice(), QGridLayout()
        self._buttons = {}
        for line, (name, pattern) in enumerate(SOUND_PATTERNS.items()):
            self._buttons[name] = each = button(
                pattern.title, partial(self._toggle, name), "Start or stop it"
            )
            each.setCheckable(True)
            grid.addWidget(each, line, 0)
            grid.addWidget(label(pattern.purpose, "small", wrap=True), line, 1)
        grid.setColumnStretch(1, 1)
        grid.setHorizontalSpacing(14)
        hint = "Turn the volume down first. The loudspeakers and their latency are set under Room, Sound."
        column(self.notice, Card("Sound checks", grid, hint=hint), STRETCH, on=self)
        self.projector.changed.connect(self._show_playing)
        self.projector.failed.connect(self.notice.fail)

    def _toggle(self, name: str) -> None:
        study = self.study
        if name == self.projector.pattern:
            self.projector.stop()
        else:
            self.notice.clear()
            self.run(lambda _: clips_format(study), partial(self._start, name))
        self._show_playing()

    def _start(self, name: str, format: VideoFormat | None) -> None:
        if self.study_model.in_session:
            self.notice.fail("A session has the room. Play the check when it is over.")
        else:
            self.projector.show(name, format)

    def _show_playing(self) -> None:
        for name, each in self._buttons.items():
            each.setChecked(name == self.projector.pattern)
