"""The menu bar, which also holds the shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import Literal, Protocol

from PySide6.QtGui import QAction, QActionGroup, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from midgrey import __version__
from midgrey.console.kit import dialogs, theme
from midgrey.console.shell.diagnostics import diagnostics
from midgrey.console.shell.pages import PAGES
from midgrey.tasks.study.preferences import Preferences

_ABOUT = (
    "Subjective video quality tests in the lab, from clips to report.\n\n"
    "Free software under the GNU General Public License, version 3 or later."
)
_GLOSSARY = """\
Source: an unprocessed clip.
HRC (hypothetical reference circuit): one way of processing it, such as a codec at a bit rate.
Trial: one source through one HRC, shown and voted on.
Stabilization: the trials that open a session. Their votes do not count.
Group: the viewers who sit together, each in a seat."""


class Commands(Protocol):
    """What the menus can ask the console to do."""

    preferences: Preferences

    def new_study(self) -> None: ...
    def choose_clips(self) -> None: ...
    def try_demo(self) -> None: ...
    def analyse_vote_file(self) -> None: ...
    def choose_study(self) -> None: ...
    def open_study(self, folder: str) -> None: ...
    def close_study(self) -> None: ...
    def save(self) -> None: ...
    def reload(self) -> None: ...
    def reveal_study(self) -> None: ...
    def go(self, page: str) -> None: ...
    def steer(self, command: Literal["pause", "replay", "stop"]) -> None: ...
    def set_theme(self, name: str) -> None: ...


class Menus:
    """The window's File, View, Session and Help menus."""

    def __init__(self, window: QMainWindow, commands: Commands) -> None:
        self._commands = commands
        file, view, self._session, help_ = map(
            window.menuBar().addMenu, ("&File", "&View", "&Session", "&Help")
        )
        _add(file, "Start from a &folder of clips…", commands.choose_clips, "Ctrl+Shift+N")
        _add(file, "&New study…", commands.new_study, "Ctrl+N")
        _add(file, "&Open a study…", commands.choose_study, "Ctrl+O")
        self._recent = file.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        _add(file, "Try the &demo…", commands.try_demo)
        _add(file, "&Analyse a vote file…", commands.analyse_vote_file)
        file.addSeparator()
        self._of_a_study = [
            _add(file, "&Save", commands.save, "Ctrl+S"),
            _add(file, "Re&load", commands.reload, "F5"),
            _add(file, "Show the study's &folder", commands.reveal_study),
            _add(file, "&Close the study", commands.close_study, "Ctrl+W"),
        ]
        file.addSeparator()
        _add(file, "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

        for number, page in enumerate(PAGES, 1):
            keys = f"Ctrl+{number}" if number < 10 else ""
            self._of_a_study.append(_add(view, page.title, partial(commands.go, page.key), keys))
        view.addSeparator()
        themes = QActionGroup(window)
        for name in theme.THEMES:
            action = _add(view, f"&{name.title()} theme", partial(commands.set_theme, name))
            action.setCheckable(True)
            action.setChecked(name == commands.preferences.theme)
            themes.addAction(action)

        self._of_a_session = [
            _add(self._session, "&Pause or go on", partial(commands.steer, "pause"), "Ctrl+P"),
            _add(self._session, "&Replay the trial", partial(commands.steer, "replay"), "Ctrl+R"),
            _add(self._session, "&Stop…", partial(commands.steer, "stop"), "Ctrl+."),
        ]
        _add(help_, "&Words used here", lambda: dialogs.tell(window, "Words used here", _glossary()), "F1")
        _add(help_, "&Copy diagnostics", lambda: QGuiApplication.clipboard().setText(diagnostics()))
        about = _add(help_, "&About Midgrey", partial(dialogs.tell, window, f"Midgrey {__version__}", _ABOUT))
        about.setMenuRole(QAction.MenuRole.AboutRole)

    def enable(self, has_study: bool, is_playing: bool) -> None:
        for action in self._of_a_study:
            action.setEnabled(has_study)
        for action in self._of_a_session:
            action.setEnabled(is_playing)
        self._recent.setEnabled(bool(self._commands.preferences.recent))

    def _list_recent(self) -> None:
        self._recent.clear()
        for folder in self._commands.preferences.recent:
            _add(self._recent, folder.replace("&", "&&"), partial(self._commands.open_study, folder))


def _glossary() -> str:
    from midgrey.study.methods import METHODS  # it loads NumPy, for which the first window does not wait

    return "\n".join(
        [_GLOSSARY, *(f"{each.abbreviation}: viewers {each.summary}." for each in METHODS.values())]
    )


def _add(menu: QMenu, text: str, triggered: Callable[[], object], keys: str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: triggered())
    return action
