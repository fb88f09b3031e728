"""On-screen scales in a real window, worked by Qt's own key, mouse and touch events."""

from types import SimpleNamespace

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QRect, QSize, Qt
from PySide6.QtGui import QCursor, QGuiApplication
from PySide6.QtTest import QTest

from midgrey import clock
from midgrey.devices.screen.keyboard import press
from midgrey.devices.screen.onscreen import OnScreenScales
from midgrey.devices.screen.scale_view import ScaleView, ScaleWindow, page_for
from midgrey.presenter.keys import KeyWatcher
from midgrey.study.followers import Cue
from midgrey.study.languages import languages
from midgrey.study.scale import Scale
from midgrey.study.timeline import Segment, Voting

FIVE = Scale(1, 5, step=1)
ELEVEN = Scale(0, 10, step=1, labelled=(9, 7, 5, 3, 1))
COMPARISON = Scale(-3, 3, step=1, labels="comparison")
CHOICE = Scale(0, 1, step=1, labels="choice")


class Seat:
    def __init__(self, scale, letters="A", continuous=False):
        self.scale, self.time = scale, 100.0
        method = SimpleNamespace(scale=scale, letters=letters, continuous=continuous)
        self.scales = OnScreenScales(1, method, False, lambda: self.time)
        self.window = ScaleWindow(128)
        self.window.resize(1280, 720)
        self.view = ScaleView(self.scales, languages()["en"], self.window, 128, 100)
        self.open_trial(1)

    def open_trial(self, number):
        timeline = SimpleNamespace(trial=SimpleNamespace(number=number))
        self.scales.cue(Cue(self.time, timeline, Segment("vote", 1, voting=Voting.ALL), opens_trial=True))

    def keys(self, names, modifier=Qt.KeyboardModifier.NoModifier):
        watcher = KeyWatcher(lambda event: press(self.scales, event))
        try:
            for name in names.split():
                if name == "wait":
                    self.time += 2
                else:
                    QTest.keyClick(self.window, Qt.Key[f"Key_{name}"], modifier)
        finally:
            QCoreApplication.instance().removeEventFilter(watcher)

    def confirmed(self):
        return [self.scale.score_at(each.position) for each in self.scales.poll(0) if each.confirmed]


@pytest.mark.parametrize(
    ("scale", "keys", "votes"),
    [
        (FIVE, "4", [4]),
        (FIVE, "4 2", [2]),
        (FIVE, "7", []),
        (FIVE, "Up", [3]),
        (FIVE, "4 Up Up", [5]),
        (ELEVEN, "1 0", [10]),
        (ELEVEN, "1 wait 0", [0]),
        (ELEVEN, "1 1", [1]),
        (COMPARISON, "Minus wait 2", [-2]),
        (COMPARISON, "Minus 2 2", [2]),
        (COMPARISON, "Minus Plus 3", [3]),
        (COMPARISON, "Minus", []),
        (CHOICE, "Left", [1]),
        (CHOICE, "Right", [0]),
        (CHOICE, "2 1", [1]),
        (Scale(), "4 PageUp Down", [59]),
    ],
)
def test_keys_then_enter(scale, keys, votes):
    seat = Seat(scale)
    seat.keys(f"{keys} Return")
    assert seat.confirmed() == pytest.approx(votes)


@pytest.mark.parametrize("key", ["2", "Down"])
def test_the_keypad_types_digits_with_num_lock_on_or_off(key):
    seat = Seat(FIVE)
    seat.keys(f"{key} Enter", Qt.KeyboardModifier.KeypadModifier)
    assert seat.confirmed() == [2]


def test_neither_a_mark_nor_a_digit_stands_over():
    seat = Seat(ELEVEN)
    seat.keys("1")
    seat.open_trial(2)
    seat.keys("Return 0 Return")
    assert seat.confirmed() == [0]


def test_a_finger_picks_a_grade_and_confirms_it():
    seat, finger = Seat(FIVE), QTest.createTouchDevice()
    seat.window.show()
    assert QTest.qWaitForWindowExposed(seat.window)
    for box in (seat.view.page.buttons["A"][1], seat.view.page.button):
        QTest.touchEvent(seat.window, finger).press(0, box.center().toPoint(), seat.window).commit()
        QTest.touchEvent(seat.window, finger).release(0, box.center().toPoint(), seat.window).commit()
    seat.window.destroy()
    assert seat.confirmed() == [4]


@pytest.mark.parametrize(("platform", "is_taken_off"), [("wayland", True), ("xcb", False)])
def test_waylands_stale_pointer_does_not_keep_a_mark_standing(monkeypatch, platform, is_taken_off):
    monkeypatch.setattr(QGuiApplication, "platformName", lambda: platform)
    seat, unset = Seat(Scale(), continuous=True), []
    seat.view._scales = SimpleNamespace(continuous=True, is_playing=True, unset=lambda: unset.append(1))
    monkeypatch.setattr(QCursor, "pos", lambda: seat.window.geometry().center())
    monkeypatch.setattr(QCursor, "setPos", lambda place: None)
    monkeypatch.setattr(clock, "now", lambda: seat.time)
    QCoreApplication.sendEvent(seat.window, QEvent(QEvent.Type.Leave))
    seat.time += 1
    seat.view.hold_pointer()
    assert bool(unset) == is_taken_off


@pytest.mark.parametrize("size", [(720, 576), (1280, 720), (1080, 1920), (3840, 2160)])
@pytest.mark.parametrize("dpi", [60, 100, 220])
def test_every_kind_of_page_lies_within_the_screen(size, dpi):
    for seat in (Seat(ELEVEN), Seat(CHOICE), Seat(Scale(), "AB"), Seat(Scale(), continuous=True)):
        page = page_for(seat.scales, languages()["de"], QSize(*size), dpi)
        assert QRect(0, 0, *size).contains(page.bounds)
        assert page.button.isNull() or page.bounds.contains(page.button.toRect())
