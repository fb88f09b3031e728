"""Whether trials are announced aloud, by which voice and through which output. A change is saved at once."""

from midgrey.console.kit.forms import Entry
from midgrey.console.kit.room_panel import RoomPanel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.widgets import STRETCH, Card, button, column, row
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room, load_room, save_room
from midgrey.tasks.room.sliders import say_sample, sound_outputs

_USUAL = {None: "The system's own"}
_ENTRIES = (
    Entry("sound.announce", "Announce trials", hint="In the study's language, during each grey"),
    Entry("sound.output", "Sound output", _USUAL, "Tone sliders' carrier and time code use it too"),
    Entry(
        "sound.recordings",
        "Recordings",
        hint="A folder with A.wav, B.wav, 1.wav, 2.wav and so on. Leave it empty for the system's voice",
        wide=True,
    ),
)


class AnnouncementsPanel(RoomPanel):
    """The tab that sets up spoken announcements."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self._outputs: list[str] = []
        self._listen = button("Listen", self._say, "Announce a first trial now, to set the volume")
        self._card = Card(
            "Announcements",
            self.form.grid(_ENTRIES),
            row(self._listen, STRETCH),
            hint="Viewers who vote on paper look down, so each trial's number, A and B can be spoken.",
        )
        column(self.notice, self._card, STRETCH, on=self)
        self.run(lambda _: sound_outputs(), self._offer, self.notice.fail)

    def refresh(self) -> None:
        self.form.fields["sound.output"].choices = _USUAL | {name: name for name in self._outputs}
        self.form.show(self.overview.room)
        self._card.setEnabled(not (self.study_model.in_session or self.overview.room_fault))
        if self.overview.room_fault:
            self.notice.fail(self.overview.room_fault)

    def save(self) -> None:
        changes = self.form.changes

        def done(_: Room) -> None:
            self.form.saved(changes)
            self._show(None)
            self.study_model.say("The room is saved.")

        if changes:
            self.change(lambda _: save_room(changes), done, self._show)

    def _offer(self, outputs: list[str]) -> None:
        self._outputs = outputs
        self.refresh()

    def _say(self) -> None:
        language = self.study.settings.language
        self._listen.setEnabled(False)
        # In turn, so that it hears of a change that is still being saved.
        job = self.change(
            lambda _: say_sample(load_room().sound, language), lambda _: self._show(None), self._show
        )
        job.ended.connect(lambda: self._listen.setEnabled(True))

    def _show(self, error: MidgreyError | None) -> None:
        self.notice.fail("" if self.form.blame(error) or error is None else error)
