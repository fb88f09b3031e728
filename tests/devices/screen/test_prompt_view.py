"""Prompts at a screen, answered by mouse and keys."""

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QWindow
from PySide6.QtTest import QTest

from midgrey.devices.screen.prompt_view import PromptView
from midgrey.study.prompts import Prompt, Reply


class Seat:
    def __init__(self):
        self.time, self.window = 0.0, QWindow()
        self.window.resize(1280, 720)
        self.window.create()
        self.view = PromptView(self.window, 73, True, lambda: None, lambda: self.time)

    def read(self, prompt):
        self.view.ask(prompt)
        self.time += 1

    def key(self, key, text=""):
        self.view.key(QKeyEvent(QEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, text))

    def click(self, part):
        QTest.mouseClick(self.window, Qt.MouseButton.LeftButton, pos=part[0].center())


@pytest.fixture
def seat():
    made = Seat()
    yield made
    made.window.destroy()


def test_a_stray_enter_or_a_double_click_gives_no_consent(seat):
    seat.view.ask(Prompt("A long text of the lab's own. " * 120, ("I agree", "I do not agree")))
    seat.click(seat.view.page.buttons[0])
    seat.time += 1
    seat.key(Qt.Key.Key_Return)
    assert seat.view.reply() is None
    assert seat.view.layer()[0].rect().contains(seat.view.page.buttons[1][0])
    seat.click(seat.view.page.buttons[1])
    assert seat.view.reply() == Reply(1)


def test_an_option_is_chosen_and_then_confirmed(seat):
    seat.read(Prompt("Which?", ("Confirm", "Skip"), options=("a", "b", "c")))
    seat.key(Qt.Key.Key_Return)
    assert seat.view.reply() is None
    seat.click(seat.view.page.options[1])
    seat.key(Qt.Key.Key_Down)
    seat.key(Qt.Key.Key_Return)
    assert seat.view.reply() == Reply(0, 2)


def test_typing_can_be_corrected(seat):
    seat.read(Prompt("Remarks?", ("Confirm",), entry="text"))
    for character in "é xy":
        seat.key(Qt.Key.Key_unknown, character)
    seat.key(Qt.Key.Key_Backspace)
    seat.key(Qt.Key.Key_Return)
    assert seat.view.reply() == Reply(0, None, "é x")
