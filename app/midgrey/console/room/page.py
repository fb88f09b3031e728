"""The Room step: which screen shows what, and how the picture is shown. A change is saved at once."""

from functools import partial

from PySide6.QtGui import QGuiApplication

from midgrey.console.kit.forms import Choices, Entry
from midgrey.console.kit.room_panel import RoomPanel
from midgrey.console.kit.screens import NameCard, ScreenRow
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.widgets import STRETCH, Card, boxed, clear, column, scrolling
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room, save_room
from midgrey.tasks.room.outputs import picture_output, scales_output, unplugged

_SDI_OUTPUTS = 4
_OUTPUTS = (
    Entry("display.output", "Picture", {None: ""}, "A second monitor for the picture hangs on a splitter"),
    Entry(
        "display.votes",
        "On-screen scales",
        {None: ""},
        "Only a viewer who sits alone can vote on the picture's screen",
    ),
    Entry("paper", "Paper seats", hint="The seats that vote in booklets, such as 4, 5, 6"),
)
_PICTURE = (
    Entry("display.interlaced", "Interlaced clips", {"fields": "Field by field", "woven": "Woven"}),
    Entry(
        "display.scaling",
        "Scaling",
        {"off": "One to one", "aspect": "Correct the shape", "fit": "Fill the screen"},
        "Any scaling changes the picture, and is recorded with the session",
    ),
    Entry(
        "display.renderer",
        "Drawn by",
        {"auto": "Whichever is better", "opengl": "The graphics card", "cpu": "The processor"},
        "The processor needs no driver, but has no vertical sync",
    ),
    Entry("display.levels", "Levels", {"expand": "Expand to 0–255", "video": "Keep video levels"}),
    Entry(
        "display.range",
        "Monitor's range",
        {None: "Not stated", "sdr": "SDR", "pq": "HDR, PQ", "hlg": "HDR, HLG"},
        "Set the monitor to it by hand. Clips of another range are then refused",
    ),
    Entry("display.background_light", "HDR grey, cd/m²"),
    Entry("display.text_light", "HDR text, cd/m²"),
    Entry("display.patch_light", "HDR patch, cd/m²"),
    Entry("display.hlg_peak", "HLG peak, cd/m²"),
    Entry("display.latency_ms", "Latency, ms", hint="The monitor's own delay, where you have measured it"),
    Entry("display.photodiode", "Photodiode patch"),
    Entry(
        "display.scale_dpi", "Pixels an inch", hint="Of the scales' screen, if it reports its size wrongly"
    ),
)
_SDI = (
    Entry("display.sdi_mode", "Mode", hint="Such as 1080i50. Leave it empty for the clips' own"),
    Entry(
        "display.sdi_pixels",
        "Pixels",
        {None: "As the clips", "uyvy422": "8 bits, UYVY", "v210": "10 bits, v210"},
        "What goes on the wire",
    ),
)


class RoomPage(RoomPanel):
    """The tab that sets up the screens and the picture."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self._screens = column(gap=8)
        self._refused = False
        screens = Card("Screens", self._screens, self.form.grid(_OUTPUTS))
        picture, self._sdi = Card("Picture", self.form.grid(_PICTURE)), Card("SDI", self.form.grid(_SDI))
        self._cards = boxed(column(screens, self._sdi, picture, STRETCH))
        column(self.notice, scrolling(column(self._cards)), on=self)

    def refresh(self) -> None:
        room, screens = self.overview.room, QGuiApplication.screens()
        clear(self._screens)
        for number, screen in enumerate(screens):
            self._screens.addWidget(
                ScreenRow(number, screen, self._uses(number), partial(self._identify, number))
            )
        self.form.fields["display.output"].choices = {
            None: "The last screen",
            **_screen_choices(len(screens), room.display.output),
            **{f"sdi:{number}": f"SDI card {number}" for number in range(_SDI_OUTPUTS)},
            "none": "None",
        }
        self.form.fields["display.votes"].choices = {
            None: "With the picture",
            **_screen_choices(len(screens), room.display.votes),
        }
        self.form.show(room)
        self._sdi.setVisible(picture_output(room, len(screens)).startswith("sdi"))
        self._cards.setEnabled(not (self.study_model.in_session or self.overview.room_fault))
        if not self._refused:
            self._show_faults()

    def save(self) -> None:
        changes = self.form.changes

        def done(_: Room) -> None:
            self._refused = False
            self.form.saved(changes)
            self.study_model.say("The room is saved.")

        if changes:
            self.change(lambda _: save_room(changes), done, self._refuse)
        else:
            self._refused = False
            self._show_faults()

    def release(self) -> None:
        for card in self.findChildren(NameCard):
            card.close()

    def _refuse(self, error: MidgreyError) -> None:
        self._refused = True
        self.notice.fail("" if self.form.blame(error) else error)

    def _show_faults(self) -> None:
        self.form.blame(None)
        for key, fault in unplugged(self.overview.room, self.study_model.screens).items():
            self.form.fields[key].blame(fault)
        if self.study_model.in_session:
            self.notice.say("A session is running. The room can be changed when it is over.")
        else:
            self.notice.fail(self.overview.room_fault)

    def _uses(self, number: int) -> list[str]:
        room, screens = self.overview.room, QGuiApplication.screens()
        uses = {
            "Picture": picture_output(room, len(screens)) == f"screen:{number}",
            "Scales": scales_output(room, len(screens)) == f"screen:{number}",
            "This console": screens[number] == self.screen(),
        }
        return [use for use, holds in uses.items() if holds]

    def _identify(self, number: int) -> None:
        NameCard(self, number, QGuiApplication.screens()[number], self._uses(number)).show()


def _screen_choices(count: int, chosen: str | None) -> Choices:
    choices = {f"screen:{number}": f"Screen {number}" for number in range(count)}
    if chosen and chosen.startswith("screen"):
        choices.setdefault(chosen, f"Screen {chosen.partition(':')[2]} (unplugged)")
    return choices
