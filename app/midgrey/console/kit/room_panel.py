"""A form over room.toml, saved whenever a field is left."""

from midgrey.console.kit.forms import Form
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.widgets import Notice
from midgrey.room.settings import Room


class RoomPanel(Panel):
    """The base class of the panels that edit room.toml."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.form, self.notice = Form(self, Room), Notice()
        self.form.settled.connect(self.save)
        study_model.session_changed.connect(self.refresh)

    def unsaved(self) -> str:
        titles = self.form.changed_titles
        return f"the room's {', '.join(titles)}" if titles else ""
