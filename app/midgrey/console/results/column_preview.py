"""A vote file's first rows, with each column in the colour of its role and a list to change that role."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from midgrey.console.kit import theme
from midgrey.console.kit.forms import Choice
from midgrey.console.kit.tables import dress
from midgrey.exchange.vote_files.choices import ROLES, UNREAD
from midgrey.tasks.results.preview import Preview

_SERIES = {"score": 2, "choice": 2, "subject": 0, "stimulus": 1, "source": 1, "hrc": 3, "against": 3}
_OTHER_ROLE = 4
_MOST_COLUMNS = 300  # each has a widget
_COLUMN_WIDTH = 128


def colour_of(role: str) -> QColor:
    """The colour of a role. Columns that are not read are grey."""
    colours = theme.colours()
    return QColor(colours.muted if role in UNREAD else colours.series[_SERIES.get(role, _OTHER_ROLE)])


class ColumnPreview(QTableWidget):
    """The table of the preview. Its first row holds the lists of roles."""

    role_chosen = Signal(str, str)
    """A column's letter, and its new role."""

    def __init__(self) -> None:
        super().__init__()
        dress(self, "Preview of the file")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.horizontalHeader().setStretchLastSection(False)
        self.horizontalHeader().setDefaultSectionSize(_COLUMN_WIDTH)

    def show_preview(self, preview: Preview) -> None:
        """A file of a fixed layout has no roles to choose, and is shown as it stands."""
        columns, across = preview.columns[:_MOST_COLUMNS], self.horizontalScrollBar().value()
        first = 1 if columns else 0
        self.setRowCount(0)
        self.setColumnCount(min(max(map(len, preview.sample), default=len(columns)), _MOST_COLUMNS))
        self.setRowCount(first + len(preview.sample))
        self.setHorizontalHeaderLabels([column.heading or f"Column {column.letter}" for column in columns])
        self.horizontalHeader().setVisible(bool(columns))
        for at, column in enumerate(columns):
            roles = Choice(f"Role of column {column.letter}")
            found = {column.role: UNREAD[column.role]} if column.role in UNREAD else {}
            chosen = {role: words for role, words in ROLES.items() if role != "choice" or column.role == role}
            roles.offer({**chosen, **found, "ignored": UNREAD["ignored"]}, column.role)
            roles.view().setMinimumWidth(roles.view().sizeHintForColumn(0) + 24)
            roles.currentIndexChanged.connect(partial(self._choose, column.letter, roles))
            self.setCellWidget(0, at, roles)
            self.setRowHeight(0, roles.sizeHint().height() + 4)
        for row, cells in enumerate(preview.sample, first):
            for at, text in enumerate(cells[:_MOST_COLUMNS]):
                self.setItem(row, at, _item(text, columns[at].role if at < len(columns) else ""))
        self.horizontalScrollBar().setValue(across)

    def _choose(self, letter: str, roles: Choice, _: int) -> None:
        self.role_chosen.emit(letter, roles.value)


def _item(text: str, role: str) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    if role:
        ground = colour_of(role)
        ground.setAlpha(16 if role in UNREAD else 56)
        item.setBackground(ground)
        item.setForeground(theme.ink("muted" if role in UNREAD else "text"))
    return item
