"""The room's sliders: finding, assigning, calibrating and watching them. Each step is saved at once."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QLineEdit

from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.widgets import STRETCH, Card, Notice, boxed, button, column, label, row, scrolling
from midgrey.console.room.slider_devices import DevicesCard
from midgrey.console.room.slider_meters import Meters
from midgrey.devices.assignment import Assignment, names_of, read_end, unassign
from midgrey.devices.rig import SliderRig
from midgrey.errors import MidgreyError
from midgrey.room.settings import save_sliders
from midgrey.study.logs import SeatLetter
from midgrey.tasks.room import sliders as tasks


class SliderPanel(Panel):
    """The tab that finds, assigns, calibrates and watches the sliders.

    It holds the devices only while it is in view and no session runs.
    """

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.rig: SliderRig | None = None
        self._keeper, self._turn, self._writes = tasks.RigKeeper(), 0, 0
        self._assignment: Assignment | None = None
        self._calibrating: list[SeatLetter] = []
        self._bottoms: dict[SeatLetter, float] = {}
        self.notice, self.meters, self.devices = Notice(), Meters(), DevicesCard()
        self._seats = QLineEdit(placeholderText="1-6")
        self._seats.setAccessibleName("Seat numbers")
        self._seats.setMaximumWidth(110)
        self._prompt, self._hint = label("", "heading", wrap=True), label("", "muted", wrap=True)
        self._next = button("Next", partial(self._try, self._take_end), "They are all there", "primary")
        self._skip = button("Skip", self._skip_slider, "Leave this scale as it is")
        step = row(self._prompt, self._next, self._skip, button("Stop", self._end_step))
        step.setStretch(0, 1)
        self._step = boxed(step)
        self._tools = boxed(
            row(
                label("Seats"),
                self._seats,
                button("Assign", partial(self._try, self._assign), "Move each slider when asked", "primary"),
                button(
                    "Calibrate", partial(self._try, self._calibrate), "Move them to the bottom and the top"
                ),
                button("Remove", partial(self._try, self._remove), "Take the sliders off these seats"),
                STRETCH,
            )
        )
        seats = Card("Assign and calibrate", self._tools, self._step, self._hint, self.meters)
        self._area = scrolling(column(seats, self.devices, STRETCH))
        column(self.notice, self._area, STRETCH, on=self).setStretch(1, 1000)
        self._timer = QTimer(self, interval=33)
        self._timer.timeout.connect(self._look)
        self.devices.search_wanted.connect(self._open)
        study_model.session_changed.connect(self._open)

    def refresh(self) -> None:
        stored = {table for table in self.overview.room.sliders if table.seat_letters}
        if not self._writes and (self.rig is None or stored != set(tasks.tables_of(self.rig))):
            self._open()

    def release(self) -> None:
        self._drop()
        self._keeper.request(None)()

    def showEvent(self, event: QShowEvent) -> None:
        turn = self._turn
        super().showEvent(event)
        if turn == self._turn and self.rig is None:
            self._open()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._open(wanted=False)

    def _open(self, wanted: bool = True) -> None:
        self._drop()
        if self.study_model.in_session:
            self.notice.say("A session is running, and has the sliders. The Run page shows them.")
        else:
            self.notice.fail(self.overview.room_fault)
        wanted = wanted and self.isVisible() and not (self.study_model.in_session or self.overview.room_fault)
        self._area.setVisible(wanted)
        work = self._keeper.request(self.overview.room if wanted else None, tuple(self.devices.extra))
        self.run(lambda _: work(), partial(self._opened, self._turn))

    def _opened(self, turn: int, rig: SliderRig | None) -> None:
        if turn == self._turn and rig:
            self.rig = rig
            if not self._seats.isModified():
                self._seats.setText(tasks.likely_seats(self.overview.room, self.overview.viewers))
            self._timer.start()
            self._look()

    def _drop(self) -> None:
        self._timer.stop()
        self.rig, self._turn = None, self._turn + 1
        self._end_step()

    def _try(self, step: Callable[[SliderRig], None]) -> None:
        if self.rig:
            self.notice.clear()
            try:
                step(self.rig)
            except MidgreyError as error:
                self.notice.fail(error)
            self._look()

    def _assign(self, rig: SliderRig) -> None:
        seats, letters = tasks.parse_seats(self._seats.text()), self.study.method.letters
        self._assignment = tasks.begin_assignment(rig, self.overview.room, seats, letters)

    def _calibrate(self, rig: SliderRig) -> None:
        self._calibrating = tasks.seat_letters_of(rig, tasks.parse_seats(self._seats.text()))

    def _remove(self, rig: SliderRig) -> None:
        seat_letters = tasks.seat_letters_of(rig, tasks.parse_seats(self._seats.text()))
        unassign(rig, seat_letters)
        self._store(rig, f"Removed {names_of(seat_letters)}.")

    def _take_end(self, rig: SliderRig) -> None:
        end = read_end(rig, self._calibrating)
        if not self._bottoms:
            self._bottoms = end
            return
        news, fault = tasks.finish_calibration(rig, self._bottoms, end)
        self._end_step()
        self.notice.fail(f"{fault} {news}".strip() if fault else "")
        if news:
            self._store(rig, "" if fault else news)

    def _skip_slider(self) -> None:
        if self._assignment:
            self._assignment.skip()
            self._look()

    def _end_step(self) -> None:
        self._assignment, self._calibrating, self._bottoms = None, [], {}
        self._look()

    def _store(self, rig: SliderRig, news: str) -> None:
        tables = tasks.tables_of(rig)

        def done(_: object) -> None:
            self._writes -= 1
            if news:
                self.notice.say(news, "good")

        def failed(error: MidgreyError) -> None:
            self._writes -= 1
            self.study_model.fail(error)  # the reload that follows puts back what the file says

        self._writes += 1
        self.change(lambda _: save_sliders(tables), done, failed)

    def _look(self) -> None:
        if self.rig and self._assignment:
            news = self._assignment.look() if self._assignment.wanted else ""
            if news:
                self._store(
                    self.rig, news if self._assignment.wanted else f"{news} Now calibrate the sliders."
                )
            if not self._assignment.wanted:
                self._assignment = None
        self._show_step()
        wanted = (
            [self._assignment.wanted] if self._assignment and self._assignment.wanted else self._calibrating
        )
        self.meters.show_positions(self.rig.positions() if self.rig else {}, wanted)
        self.devices.show_rig(self.rig)

    def _show_step(self) -> None:
        prompt, hint = "", "Looking for devices…" if self.rig is None else ""
        if self._assignment:
            prompt, hint = self._assignment.request, self._assignment.hint
        elif self._calibrating:
            prompt = f"Move each marked slider to the very {'top (Excellent)' if self._bottoms else 'bottom (Bad)'}."
        elif self.rig and not (self.rig.places() or self.overview.room.phone_seats):
            hint = (
                "No slider is assigned yet, so seat 1 votes on screen. Plug the sliders in, and press Assign."
            )
        begins = bool(prompt) and self._step.isHidden()
        self._prompt.setText(prompt)
        self._hint.setText(hint)
        self._hint.setVisible(bool(hint))
        self._step.setVisible(bool(prompt))
        self._next.setVisible(bool(self._calibrating))
        self._skip.setVisible(self._assignment is not None)
        if begins:
            (self._next if self._calibrating else self._skip).setFocus()
        self._tools.setVisible(not prompt)
        self._tools.setEnabled(self.rig is not None)
