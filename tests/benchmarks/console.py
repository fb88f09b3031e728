"""The console's speed: its first window, its longest stall on a large study, and its cost to a presenter."""

import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from itertools import cycle
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit

from midgrey.console.shell.app import keep_responsive, open_window
from midgrey.console.shell.pages import PAGES
from support.commands import MIDGREY
from support.witness import Screen

SESSION = {"sources": 3, "hrcs": 2, "frames": 25, "seats": 6, "size": (720, 576)}
TABS = [(page, index) for page in PAGES for index in range(len(page.tabs))]


def make_studies(folder):
    """In a process of its own, so that the console meets the libraries cold, as it does for an operator."""
    from midgrey.record import read, write
    from midgrey.record.file import writing
    from midgrey.study.timeline import Segment, TrialTimeline
    from midgrey.study.voting import Vote
    from support.studies import make_study

    for name in ("alone", "watched"):
        make_study(folder / name, **SESSION)
    large = {"design": {"sessions": 10}, "files": {"subject_number": "{subject:03}", "last_subject": 999}}
    for name in ("fresh", "voted"):
        study = make_study(folder / name, sources=30, hrcs=30, frames=2, groups=40, seats=5, **large)
    with writing(folder / "voted") as record:
        for group in range(1, 41):
            seats = {seat: 5 * (group - 1) + seat for seat in range(1, 6)}
            for (_, session), trials in read.plan(record).sessions.items():
                run = write.add_run(record, group, session, seats, {}, simulated=True)
                for trial in trials:
                    showing = write.add_showing(
                        record, run, TrialTimeline(trial, 0, Fraction(25), (Segment("A", 1),))
                    )
                    for subject in seats.values():
                        scores = {
                            "source": random.gauss(80, 5),
                            "processed": random.gauss(20 + int(trial.hrc), 5),
                        }
                        votes = [Vote(each, scores[each.shown]) for each in study.method.questions(trial)]
                        write.add_votes(record, showing, subject, votes, "slider")
                    write.complete_showing(record, showing)


def first_window(*arguments):
    """Seconds from the start of the process until the middle of an empty screen is painted."""
    with Screen((1280, 720)) as screen:
        start = time.perf_counter()
        process = subprocess.Popen([*MIDGREY, *arguments], env=screen.env)
        while not screen.rgb[360, 640].any() and process.poll() is None:
            time.sleep(0.005)
        seconds = time.perf_counter() - start
        process.terminate()
        process.wait()
    return seconds


class Stalls:
    """The gaps between the ticks of a 2 ms timer, by the clock and in the window's own processor time."""

    def __init__(self, window):
        self.window, self.worst, self._name = window, {}, ""
        self._timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)

    def during(self, name, action):
        self._name, self._last, self._quiet = name, (time.perf_counter(), time.thread_time()), 0
        self._loop = QEventLoop()
        self._timer.start()
        QTimer.singleShot(0, action)
        self._loop.exec()
        self._timer.stop()

    def _tick(self):
        now = time.perf_counter(), time.thread_time()
        gaps = [1000 * (new - old) for new, old in zip(now, self._last, strict=True)]
        self.worst[self._name] = list(map(max, gaps, self.worst.get(self._name, (0, 0))))
        self._last, self._quiet = now, 0 if self.window.jobs.running else self._quiet + 1
        if self._quiet > 25:
            self._loop.quit()


def visit(stalls, name, page, index):
    """Two clicks: the step, and then its tab."""
    stalls.during(name, lambda: stalls.window.go(page.key))
    stalls.during(name, lambda: stalls.window.workspace.tabs.setCurrentIndex(index))


def press(window, text):
    next(
        each for each in window.findChildren(QAbstractButton) if each.text() == text and each.isVisible()
    ).click()


def tour(stalls, folder):
    window = stalls.window
    stalls.during("open the study", lambda: window.open_study(folder))
    for page, index in TABS:
        visit(stalls, f"{page.title}: {page.tabs[index].title}", page, index)
    for name in ("light", "dark"):
        stalls.during("change the theme", lambda: window.set_theme(name))  # noqa: B023


def edit(stalls):
    window, pages = stalls.window, {page.key: page for page in PAGES}

    def on(key):
        visit(stalls, "return to a page", pages[key], 0)
        return window.workspace.panel

    field = on("study").form.fields["design.sessions"].input
    stalls.during("type a setting", lambda: (QLineEdit.setText(field, "12"), field.editingFinished.emit()))
    stalls.during("save the settings", window.save)
    matrix = on("material").matrix
    stalls.during("scroll the matrix", lambda: matrix.scrollTo(matrix.cells.index(29, 30)))
    stalls.during("leave a pair out", lambda: matrix.toggled.emit(("30", "30")))
    stalls.during("rank a source", lambda: matrix.ranked.emit("30", 0, True))
    on("plan")
    stalls.during("make the plan", lambda: press(window, "Make the plan"))
    on("viewers")
    QApplication.clipboard().setText("\n".join(f"{n + 1}\t{n // 5 + 1}\t{n % 5 + 1}\t33" for n in range(200)))
    stalls.during("paste 200 viewers", lambda: press(window, "Paste"))
    stalls.during("save 200 viewers", window.save)


def frames_lost(folder, screen, stalls=None):
    """Late and dropped frames of one session. With `stalls`, the console goes from page to page all the while."""
    from midgrey.presenter.live import read_state

    command = [*MIDGREY, "run", str(folder), "--group", "1", "--simulate", "--yes"]
    presenter = subprocess.Popen(
        command, env=screen.env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    for page, index in cycle(TABS if stalls else ()):
        if presenter.poll() is not None:
            break
        visit(stalls, "any page, during a session", page, index)
    presenter.wait()
    state = read_state(folder)
    assert state.stage == "finished", state.message
    return f"{state.late} late, {state.dropped} dropped"


def main(folder):
    subprocess.run([sys.executable, "-P", __file__, folder], check=True)
    for name, arguments in (("start page", []), ("large study", [str(folder / "voted")])):
        seconds = [first_window(*arguments) for _ in range(3)]
        print(
            f"First window, {name}: {statistics.median(seconds):.2f} s, at worst {max(seconds):.2f} (limit 2)"
        )
    from support.desktop import lasting_display

    keep_responsive()
    window = open_window(QApplication(["midgrey", "-platform", "xcb", "-display", lasting_display()]))
    stalls = Stalls(window)
    stalls.during("start", lambda: None)
    tour(stalls, folder / "fresh")
    edit(stalls)
    tour(stalls, folder / "voted")
    visit(stalls, "return to a page", PAGES[-1], 0)
    stalls.during("export 360,000 votes", lambda: press(window, "Export"))
    stalls.during("open the study", lambda: window.open_study(folder / "watched"))
    with Screen((1280, 720)) as screen:
        print(f"A session at 720x576, with no console at work: {frames_lost(folder / 'alone', screen)}")
        print(f"The same, with the console in use: {frames_lost(folder / 'watched', screen, stalls)}")
    print(
        "Longest stall with 900 trials and 200 viewers, ms (limit 100): by the clock, and of processor time"
    )
    for name, (clock, processor) in stalls.worst.items():
        print(f"  {name:40}{clock:6.0f}{processor:6.0f}")
    window.close()


if __name__ == "__main__":
    if sys.argv[1:]:
        make_studies(Path(sys.argv[1]))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            os.environ["MIDGREY_HOME"] = scratch
            main(Path(scratch))
