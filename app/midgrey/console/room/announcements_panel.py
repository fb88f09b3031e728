"""Whether trials are announced aloud, by which voice and through which output. A change is saved at once."""

from midgrey.console.kit.forms import Entry
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.widgets import STRETCH, Card, button, row
from midgrey.console.room.sound_panel import OUTPUT, SoundForm
from midgrey.room.settings import load_room
from midgrey.tasks.room.sliders import say_sample

_ENTRIES = (
    Entry("sound.announce", "Announce trials", hint="In the study's language, during each grey"),
    OUTPUT,
    Entry(
        "sound.recordings",
        "Recordings",
        hint="A folder with A.wav, B.wav, 1.wav, 2.wav and so on. Leave it empty for the system's voice",
        wide=True,
    ),
)


class AnnouncementsPanel(SoundForm):
    """The tab that sets up spoken announcements."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self._listen = button("Listen", self._say, "Announce a first trial now, to set the volume")
        hint = "Viewers who vote on paper look down, so each trial's number, A and B can be spoken."
        self.lay_out(Card("Announcements", self.form.grid(_ENTRIES), row(self._listen, STRETCH), hint=hint))

    def _say(self) -> None:
        language = self.study.settings.language
        self._listen.setEnabled(False)
        # In turn, so that it hears of a change that is still being saved.
        job = self.change(
            lambda _: say_sample(load_room().sound, language),
            lambda _: self.show_fault(None),
            self.show_fault,
        )
        job.ended.connect(lambda: self._listen.setEnabled(True))
