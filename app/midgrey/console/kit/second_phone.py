"""The question that a second phone on one seat puts to the operator."""

from functools import partial

from PySide6.QtWidgets import QWidget

from midgrey.console.kit.widgets import button, column, label, row
from midgrey.devices.phone.links import decide
from midgrey.errors import MidgreyError


class SecondPhone(QWidget):
    """Two buttons, to be shown while another phone asks for a seat."""

    def __init__(self, seat: int) -> None:
        super().__init__()
        self._seat, self._words = seat, label("A second phone asks for this seat.", "small", wrap=True)
        admit = button(
            "Admit", partial(self._decide, True), "It takes the seat, and the first phone loses it"
        )
        refuse = button("Turn away", partial(self._decide, False), "The first phone keeps the seat")
        column(self._words, row(admit, refuse, gap=4), on=self, gap=4)
        self.hide()

    def _decide(self, admit: bool) -> None:
        try:
            decide(self._seat, admit)
        except MidgreyError as error:
            self._words.setText(str(error))
