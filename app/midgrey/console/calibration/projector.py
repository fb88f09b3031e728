"""Keeps one test pattern on the viewers' monitor, from a process of its own."""

from PySide6.QtCore import QObject, QProcess, Signal

from midgrey.tasks.calibration.patterns import pattern_command
from midgrey.video.formats import VideoFormat


class Projector(QObject):
    """Starts and stops the process that shows a test pattern."""

    changed = Signal()
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.pattern = ""
        self._process: QProcess | None = None

    def show(self, pattern: str, format: VideoFormat | None) -> None:
        self.stop()
        program, *arguments = pattern_command(pattern, format)
        self.pattern, self._process = pattern, QProcess(self)
        self._process.finished.connect(self._ended)
        self._process.start(program, arguments)
        self.changed.emit()

    def stop(self) -> None:
        """Stop showing the pattern.

        The screen or the card is free when this returns.
        """
        if self._process:
            self._process.finished.disconnect(self._ended)
            self._process.kill()
            self._process.waitForFinished()
            self._forget()

    def _ended(self, status: int) -> None:
        assert self._process is not None
        complaint = bytes(self._process.readAllStandardError().data()).decode(errors="replace").strip()
        self._forget()
        if status:
            self.failed.emit(
                complaint or "The pattern could not be shown. Check the picture's output in Room."
            )

    def _forget(self) -> None:
        assert self._process is not None
        self._process.deleteLater()
        self.pattern, self._process = "", None
        self.changed.emit()
