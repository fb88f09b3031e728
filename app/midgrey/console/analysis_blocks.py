"""A report's findings, tables and plots as widgets."""

from PySide6.QtCore import QByteArray, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QWidget

from midgrey.console.tables import Cell, Table
from midgrey.console.theme import Colours
from midgrey.console.widgets import Card, Figure, Notice, Role, boxed, label, row
from midgrey.report.results import document
from midgrey.report.results.document import Block, Document, Drawing, Palette

_PIXELS_AN_INCH = 200  # about twice what is shown, so that the picture stays sharp on any screen
_WIDEST = 900
_ROWS_IN_VIEW = 12


def findings(report: Document) -> list[QWidget]:
    figures = Card(
        "", row(*(Figure(name[0].upper() + name[1:], value) for value, name in report.key_figures))
    )
    sentences = [_prose(text, "body" if number else "strong") for number, text in enumerate(report.findings)]
    cautions = [
        "The votes are simulated, and say nothing about the clips."
    ] * report.is_simulated + report.cautions
    widgets: list[QWidget] = [figures, Card("Findings", *sentences)]
    if cautions:
        notice = Notice()
        box = boxed(row(notice))
        notice.say("\n".join(cautions), "warning")
        widgets.append(box)
    return widgets


def widget_of(block: Block) -> QWidget:
    if isinstance(block, document.Table):
        footnote = [_prose(block.footnote, "muted")] if block.footnote else []
        return Card(block.caption, _table(block) if block.headings else _facts(block), *footnote)
    if isinstance(block, Drawing):
        return Card("", Picture(block), _prose(block.caption, "muted"))
    return _prose(str(block))


def _prose(text: str, role: Role = "body") -> QLabel:
    made = label(text, role, wrap=True)
    made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return made


def _table(table: document.Table) -> Table:
    view = Table(
        table.caption, table.headings, [place for place, is_number in enumerate(table.numeric) if is_number]
    )
    view.set_rows(
        [Cell(text, "accent") for text in cells] if number in table.marked else cells
        for number, cells in enumerate(table.rows)
    )
    view.fit_height(_ROWS_IN_VIEW)
    if view.horizontalHeader().length() > 700:  # it may need a scroll bar
        view.setFixedHeight(view.height() + view.horizontalScrollBar().sizeHint().height())
    if table.numeric[-1]:  # or the last column's figures would stand far from the rest
        view.horizontalHeader().setStretchLastSection(False)
    return view


def _facts(table: document.Table) -> QGridLayout:
    grid = QGridLayout()
    grid.setColumnStretch(1, 1)
    grid.setHorizontalSpacing(18)
    for number, (name, value) in enumerate(table.rows):
        grid.addWidget(label(name, "muted"), number, 0, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(_prose(value), number, 1)
    return grid


def rendered(drawing: Drawing, colours: Colours) -> QImage:
    """In the theme's colours. Too slow for the window's thread."""
    paper, svg = Palette(), drawing.svg
    swaps = {
        paper.ink: colours.text,
        paper.muted: colours.muted,
        paper.grid: colours.line,
        paper.accent: colours.accent,
        paper.alert: colours.bad,
    }
    for old, new in swaps.items():
        svg = svg.replace(f": {old}", f": {new}")
    width, height = (round(side * _PIXELS_AN_INCH) for side in drawing.size)
    image = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(QByteArray(svg.encode())).render(painter)
    return image


class Picture(QWidget):
    """Keeps a plot's place and shape until its image arrives."""

    def __init__(self, drawing: Drawing) -> None:
        super().__init__()
        self.drawing, self.image = drawing, QImage()
        self.setAccessibleName(drawing.caption)
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def show_image(self, image: QImage) -> None:
        self.image = image
        self.update()

    def heightForWidth(self, width: int) -> int:
        return round(min(width, _WIDEST) * self.drawing.size[1] / self.drawing.size[0])

    def sizeHint(self) -> QSize:
        return QSize(400, self.heightForWidth(self.width()))

    def paintEvent(self, event: QPaintEvent) -> None:
        width = min(self.width(), _WIDEST)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(
                QRectF((self.width() - width) / 2, 0, width, self.heightForWidth(width)), self.image
            )
