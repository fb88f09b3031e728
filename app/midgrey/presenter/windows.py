"""The on-screen scales' windows, and the keyboard that viewer and operator share."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QScreen, QWindow

from midgrey.devices.screen.keyboard import press
from midgrey.devices.screen.onscreen import OnScreenScales
from midgrey.devices.screen.prompt_view import PromptView
from midgrey.devices.screen.scale_view import ScaleView, ScaleWindow
from midgrey.devices.screen.versions import VersionScales
from midgrey.display.base import Display
from midgrey.display.desktop import screen_named
from midgrey.display.geometry import place
from midgrey.display.screen import ScreenDisplay
from midgrey.display.window import cover
from midgrey.errors import MidgreyError
from midgrey.presenter.keys import KeyWatcher, command_of
from midgrey.presenter.live import Command
from midgrey.room.settings import Room
from midgrey.study.languages import languages
from midgrey.study.methods import method_of
from midgrey.study.settings import Settings
from midgrey.video.colour import screen_grey
from midgrey.video.formats import VideoFormat


class Windows:
    """The windows of a run's on-screen scales, and the keyboard that viewer and operator share."""

    def __init__(
        self,
        settings: Settings,
        room: Room,
        screens: Mapping[int, str | None],
        alone: bool,
        display: Display,
        formats: Sequence[VideoFormat],
        command: Callable[[tuple[Command, None]], None] = lambda command: None,
    ) -> None:
        """`screens` has the screen of each seat that votes on one. `alone` is for a group of one viewer."""
        self._settings, self._room, self._alone, self._command = settings, room, alone, command
        self.scales: list[OnScreenScales] = []
        self.warnings: list[str] = []
        self._views: list[ScaleView] = []
        self.prompters: dict[int, PromptView] = {}
        self._own: list[tuple[ScaleWindow, PromptView, QScreen]] = []
        for seat, name in screens.items():
            screen = screen_named(name) if name else None
            if isinstance(display, ScreenDisplay) and screen in (None, display.screen):
                self._share(seat, display, formats)
            else:
                self._open(seat, screen or screen_named("screen:0"), display)
        self._watcher = KeyWatcher(self._key, lambda: command(("begin", None)))

    def pump(self) -> None:
        if len(self._views) == 1:  # several seats have touch screens, and no pointer to hold
            self._views[0].hold_pointer()
        if self._own:
            QGuiApplication.processEvents()
        for window, view, screen in self._own:
            if screen not in QGuiApplication.screens():
                raise MidgreyError(
                    "The scales' screen was unplugged. Plug it in again, and resume the session."
                )
            window.follow(view.layer())

    def close(self) -> None:
        self._watcher.deleteLater()
        for window, _, _ in self._own:
            window.destroy()

    def _share(self, seat: int, display: ScreenDisplay, formats: Sequence[VideoFormat]) -> None:
        if not self._alone:
            raise MidgreyError(
                f"Seat {seat} would vote on the picture's own screen, where the rest of the group can see the marks. "
                'Give the scales another screen (votes = "screen:0" under [display] in room.toml), '
                "or the seat a slider."
            )
        view = self._view(seat, display.window, display.grey, display, shared=True)
        display.overlay = self.prompters[seat].layer
        for format in formats if self.scales[-1].continuous else ():
            box = place(format, *display.window.pixels, self._room.display.scaling)
            if box.left + box.width > view.page.bounds.left():
                raise MidgreyError(
                    f"There is no room for the scale beside a picture {box.width} pixels wide. Give it another "
                    'screen (votes = "screen:0" under [display] in room.toml), or use a slider.'
                )

    def _open(self, seat: int, screen: QScreen, display: Display) -> None:
        grey = screen_grey(self._settings.picture.grey)
        window = ScaleWindow(grey)
        window.setScreen(screen)
        cover(window, screen)
        self._view(seat, window, grey, display, shared=False)
        self._own.append((window, self.prompters[seat], screen))

    def _view(self, seat: int, window: QWindow, grey: int, display: Display, shared: bool) -> ScaleView:
        settings = self._settings
        method = method_of(settings)
        kind = VersionScales if method.on_request else OnScreenScales
        self.scales.append(kind(seat, method, shared, display.now))
        view = ScaleView(
            self.scales[-1],
            languages()[settings.language],
            window,
            grey,
            self._room.display.scale_dpi,
        )
        self._views.append(view)
        self.prompters[seat] = PromptView(window, grey, shared, view.layer, display.now)
        if (centimetres := view.page.centimetres) and abs(centimetres - 10) > 0.2:
            self.warnings.append(
                f"The scales are {centimetres:.1f} cm long, not 10, since their screen is too small. "
                "If it reports its size wrongly, set scale_dpi under [display] in room.toml."
            )
        return view

    def _key(self, event: QKeyEvent) -> None:
        if command := command_of(event):
            self._command((command, None))
        if any(view.prompt and view.prompt.buttons for view in self.prompters.values()):
            # There is one keyboard. It goes to the seat that last touched its prompt, and at first to the first.
            max(self.prompters.values(), key=lambda view: view.touched_at).key(event)
        elif self.scales and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            press(self.scales[0], event)  # there is one keyboard, and it is the first seat's
