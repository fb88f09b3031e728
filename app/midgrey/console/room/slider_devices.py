"""The slider devices that are in the room's file, or plugged in."""

from PySide6.QtCore import Qt, Signal

from midgrey.console.kit.tables import Cell, Table
from midgrey.console.kit.widgets import Card, Notice, button, label
from midgrey.devices.raw import Found
from midgrey.devices.rig import Device, SliderRig

_KINDS = {
    "joystick": "Joystick",
    "midi": "MIDI",
    "serial": "Serial",
    "tone": "Tone",
    "screen": "On screen",
    "phone": "Phones",
}
_MOST_ROWS = 8


class DevicesCard(Card):
    """The card that lists the slider devices and their states."""

    search_wanted = Signal()

    def __init__(self) -> None:
        self.table = Table("Slider devices", ("Kind", "Device", "State", "Sliders"))
        self._missing = label("", "small", wrap=True)
        self.faults = Notice()
        super().__init__("Devices", self.table, self.faults, self._missing)
        self.extra: list[Found] = []
        """Those that the operator has asked for."""
        self._closed: list[Found] = []
        self._use = button("Use this device", self._use_chosen, "Open the chosen port or sound input too")
        self.header.addWidget(self._use)
        self.header.addWidget(button("Look again", self.search_wanted.emit, "After plugging a new device in"))
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.selectionModel().selectionChanged.connect(self._offer)
        self.show_rig(None)

    def show_rig(self, rig: SliderRig | None) -> None:
        devices = rig.devices if rig else []
        opened = [device.found for device in devices]
        self._closed = [each for each in rig.present if each not in opened] if rig else []
        rows = [*map(_row, devices), *map(_closed_row, self._closed)]
        if rows != self.table.rows:
            self.table.set_rows(rows)
            lines = min(len(rows), _MOST_ROWS) * self.table.verticalHeader().defaultSectionSize()
            self.table.setFixedHeight(self.table.horizontalHeader().sizeHint().height() + lines + 4)
        self.table.setVisible(bool(rows))
        faults = "\n".join(dict.fromkeys(device.fault for device in devices if device.fault))
        if faults != self.faults.text():
            self.faults.say(
                faults,
                "bad" if any(each.fault and each.settings.seat_letters for each in devices) else "warning",
            )
        notes = list(rig.faults.values()) if rig else []
        self._missing.setText("\n".join(["No device was found.", *notes] if rig and not rows else notes))
        self._missing.setVisible(bool(self._missing.text()))
        self._offer()

    def _chosen(self) -> Found | None:
        first_closed = len(self.table.rows) - len(self._closed)
        places = [index.row() - first_closed for index in self.table.selectionModel().selectedRows()]
        return next((self._closed[place] for place in places if place >= 0), None)

    def _offer(self) -> None:
        self._use.setVisible(bool(self._closed))
        self._use.setEnabled(self._chosen() is not None)

    def _use_chosen(self) -> None:
        if chosen := self._chosen():
            self.extra.append(chosen)
            self.search_wanted.emit()


def _row(device: Device) -> tuple[object, ...]:
    settings = device.settings
    if device.fault:
        state = Cell("No signal", "bad" if settings.seat_letters else "warning", icon="fault")
    else:
        state = Cell("Connected" if device.slider else "Ready", "good", icon="done")
    name = Cell(settings.device, tip=_details(device.found)) if device.found else settings.device
    return (
        _KINDS[settings.kind],
        name,
        state,
        " ".join(filter(None, settings.channels)) or Cell("None", "muted"),
    )


def _closed_row(found: Found) -> tuple[object, ...]:
    name = Cell(found.device, "muted", _details(found))
    return Cell(_KINDS[found.kind], "muted"), name, Cell("Not in use", "muted"), ""


def _details(found: Found) -> str:
    marks = {"": found.description, "Serial number ": found.serial_number, "Socket ": found.socket}
    return "\n".join([found.device, *(name + value for name, value in marks.items() if value)])
