"""The foot of the window: passing news, and the progress of long work."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QStatusBar

from midgrey.console.kit.jobs import Job, Jobs
from midgrey.console.kit.widgets import Line, boxed, button, label, progress_bar, row

_NEWS_MS = 8000


class StatusBar(QStatusBar):
    """Shows passing news, and a running job's progress with a Cancel button."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__(sizeGripEnabled=False)
        self._jobs = jobs
        self._words, self._bar = label(role="muted"), progress_bar("Progress")
        self._bar.setFixedWidth(180)
        cancel = button("Cancel", self._cancel, "Give up this piece of work", "quiet")
        self._work = boxed(row(self._words, self._bar, cancel))
        self.news, self._fading = Line(role="muted"), QTimer(self, singleShot=True, interval=_NEWS_MS)
        self._fading.timeout.connect(lambda: self.news.setText(""))
        self.addWidget(self.news, 1)
        self.addPermanentWidget(self._work)
        self._work.hide()
        self.setContentsMargins(16, 0, 8, 0)
        self.setFixedHeight(self.fontMetrics().height() + 12)
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._show_work)
        jobs.changed.connect(self._watch)

    def say(self, news: str) -> None:
        self.news.setText(news)
        self._fading.start()

    def _job(self) -> Job | None:
        return next((job for job in reversed(self._jobs.running) if job.title), None)

    def _watch(self) -> None:
        # The bar waits for the timer's first tick, so that quick work does not flash.
        if self._job() is None:
            self._timer.stop()
            self._work.hide()
        elif not self._timer.isActive():
            self._timer.start()

    def _show_work(self) -> None:
        if job := self._job():
            self._words.setText(job.label[:80])
            self._bar.setMaximum(1000 if job.fraction else 0)  # with no measure, it sweeps
            self._bar.setValue(round(1000 * job.fraction))
            self._work.show()

    def _cancel(self) -> None:
        if job := self._job():
            job.cancel()
