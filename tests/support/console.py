"""The console as an operator uses it: by what is on the screen, with the mouse and the keyboard."""

from PySide6.QtCore import QEvent, QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLabel,
    QLineEdit,
    QWidget,
)

from midgrey.console.shell.app import open_window
from midgrey.console.shell.pages import PAGES
from support.studies import make_study

LEFT = Qt.MouseButton.LeftButton


def quick_study(folder, *arguments, design=(), **options):
    """With no order rules: a tiny matrix cannot meet them, and the planner would spend a second trying."""
    rules = dict.fromkeys(("source_gap", "hrc_run", "order_run", "succession"), 0)
    return make_study(folder, *arguments, design=rules | dict(design), **options)


class Console:
    def __init__(self, qtbot, study=None):
        self.qtbot = qtbot
        self.window = open_window(QApplication.instance(), study)
        self.window.resize(1280, 690)  # a 1280x720 screen, less the title bar
        qtbot.waitExposed(self.window)
        self.window.activateWindow()
        self.settle()

    @property
    def study_model(self):
        return self.window.workspace.study_model

    @property
    def dialog(self):
        """The topmost one that is open."""
        return next((each for each in reversed(self.window.findChildren(QDialog)) if each.isVisible()), None)

    def wait(self, condition, seconds=120):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=1000 * seconds)

    def settle(self):
        """Wait until the background jobs, and those that they start, have ended."""
        for _ in range(2):
            QApplication.processEvents()
            self.wait(lambda: not self.window.jobs.running)

    def open(self, page, tab=None):
        """Click a step in the side bar, and a tab by its title, and return the panel."""
        workspace, place = self.window.workspace, [each.key for each in PAGES].index(page)
        steps = workspace.side_bar.list
        QTest.mouseClick(steps.viewport(), LEFT, pos=steps.visualItemRect(steps.item(place)).center())
        if len(PAGES[place].tabs) > 1:
            index = [each.title for each in PAGES[place].tabs].index(tab) if tab else 0
            QApplication.processEvents()
            QTest.mouseClick(workspace.tabs, LEFT, pos=workspace.tabs.tabRect(index).center())
        self.settle()
        return workspace.panel

    def find(self, name, kind=QWidget):
        """The visible widget with this accessible name, or the button with this text; else None."""
        for each in (self.dialog or self.window).findChildren(kind):
            text = each.text().replace("&", "") if isinstance(each, QAbstractButton) else None
            if each.isVisible() and name in (text, each.accessibleName()):
                return each
        return None

    def click(self, name, settle=True):
        """Press a button, as soon as it is there to be pressed."""
        self.wait(lambda: (found := self.find(name, QAbstractButton)) and found.isEnabled(), 60)
        found = self.find(name, QAbstractButton)
        spot = found.rect().center()
        if found.isCheckable():
            spot.setX(8)  # a check box takes no click beyond its text
        QTest.mouseClick(found, LEFT, pos=spot)
        if settle:
            self.settle()

    def click_cell(self, table, row, column, twice=False):
        spot = table.visualRect(table.model().index(row, column)).center()
        QTest.mouseClick(table.viewport(), LEFT, pos=spot)
        if twice:
            QTest.mouseDClick(table.viewport(), LEFT, pos=spot)

    def pick(self, name, words):
        """Choose the entry of a drop-down list that has these words in it."""
        choice = self.find(name, QComboBox)
        place = choice.findText(words, Qt.MatchFlag.MatchContains)
        assert place >= 0
        choice.setCurrentIndex(place)
        choice.activated.emit(place)
        self.settle()

    def type(self, name, text):
        """Replace a field's text, and leave the field."""
        field = self.find(name, QLineEdit)
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, str(text))
        QTest.keyClick(field, Qt.Key.Key_Tab)
        self.settle()

    def type_number(self, name, number):
        """Replace a spin box's number, as after a double click on it."""
        box = self.find(name)
        box.selectAll()
        QTest.keyClicks(box, str(number))

    def choose(self, path):
        """Answer the file chooser that is open."""
        self.wait(lambda: isinstance(self.dialog, QFileDialog))
        field = self.dialog.findChild(QLineEdit, "fileNameEdit")
        field.setText(str(path))
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.settle()

    def text(self):
        """All that the visible labels say."""
        labels = (self.dialog or self.window).findChildren(QLabel)
        return "\n".join(getattr(each, "whole", each.text()) for each in labels if each.isVisible())

    def close(self):
        """End the test: whatever is unsaved is discarded."""
        while self.dialog:
            self.dialog.reject()
        if not self.window.close():
            self.click("Discard")
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def drop(self, path):
        """Drag a file or a folder onto the window, and let go."""
        dragged = QMimeData()
        dragged.setUrls([QUrl.fromLocalFile(path)])
        details = (QPointF(40, 200), Qt.DropAction.CopyAction, dragged, LEFT, Qt.KeyboardModifier.NoModifier)
        for event in (QDragEnterEvent(*details), QDropEvent(*details)):
            QApplication.sendEvent(self.window, event)
        self.settle()
