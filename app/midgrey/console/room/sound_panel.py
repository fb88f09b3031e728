"""The room's sound output and its loudspeakers. A change is saved at once."""

from midgrey.console.kit.forms import Entry
from midgrey.console.kit.room_panel import RoomPanel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.widgets import STRETCH, Card, column
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room, save_room
from midgrey.tasks.room.sliders import sound_outputs

_USUAL = {None: "The system's own"}
OUTPUT = Entry(
    "sound.output", "Sound output", _USUAL, "Clips, announcements, time code and the carrier share it"
)
_ENTRIES = (
    OUTPUT,
    Entry(
        "sound.speakers",
        "Loudspeakers",
        hint="The outputs of left and right, such as 3, 4; or of L, R, C, LFE, Ls and Rs. Empty takes the first",
    ),
    Entry(
        "sound.latency_ms",
        "Sound latency, ms",
        hint="From the card to the ear. Raise it if the beep follows the flash, under Calibration",
    ),
    Entry("sound.buffer_ms", "Buffer, ms", hint="Raise it if trials are flagged for gaps in their sound"),
)


class SoundForm(RoomPanel):
    """The base class of the tabs with one card of the room's sound settings, among them `OUTPUT`."""

    def lay_out(self, card: Card) -> None:
        self._outputs: list[str] = []
        self._card = card
        column(self.notice, card, STRETCH, on=self)
        self.run(lambda _: sound_outputs(), self._offer, self.notice.fail)

    def refresh(self) -> None:
        self.form.fields[OUTPUT.key].choices = _USUAL | {name: name for name in self._outputs}
        self.form.show(self.overview.room)
        self._card.setEnabled(not (self.study_model.in_session or self.overview.room_fault))
        if self.overview.room_fault:
            self.notice.fail(self.overview.room_fault)

    def save(self) -> None:
        changes = self.form.changes

        def done(_: Room) -> None:
            self.form.saved(changes)
            self.show_fault(None)
            self.study_model.say("The room is saved.")

        if changes:
            self.change(lambda _: save_room(changes), done, self.show_fault)

    def show_fault(self, error: MidgreyError | None) -> None:
        self.notice.fail("" if self.form.blame(error) or error is None else error)

    def _offer(self, outputs: list[str]) -> None:
        self._outputs = outputs
        self.refresh()


class SoundPanel(SoundForm):
    """The tab that says where the clips' sound goes."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        hint = "For studies that play it: see Material, Files and format."
        self.lay_out(Card("The clips' sound", self.form.grid(_ENTRIES), hint=hint))
