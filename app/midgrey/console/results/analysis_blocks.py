"""A report's findings, tables and plots as widgets."""

from PySide6.QtCore import QByteArray, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from midgrey.console.kit.tables import Cell, Table
from midgrey.console.kit.theme import Colours
from midgrey.console.kit.widgets import Card, Figure, Notice, Role, boxed, label, row
from midgrey.report.results import document
from midgrey.report.results.document import Block, Document, Drawing, Palette

_PIXELS_AN_INCH = 200  # about twice what is shown, so that the picture stays sharp on any screen
_WIDEST = 820
_ROWS_IN_VIEW = 12


def findings(report: Document) -> list[QWidget]:
    """The widgets for a report's key figures, findings and cautions."""
    figures = Card(
        "", row(*(Figure(name[0].upper() + name[1:], value) for value, name in report.key_figures))
    )
    sentences = [_prose(text, "body" if number else "strong") for number, text in enumerate(report.findings)]
    cautions = list(report.cautions)
    if report.is_simulated:
        cautions.insert(0, "The votes are simulated, and say nothing about the clips.")
    widgets: list[QWidget] = [figures, Card("Findings", *sentences)]
    if report.guesses:
        guessed = Notice()
        widgets.insert(0, boxed(row(guessed)))
        advice = "To read a file otherwise, choose Analyse a vote file in the File menu."
        guessed.say(
            "\n".join([*(each.partition(" If that is wrong")[0] for each in report.guesses), advice]),
            "warning",
        )
    if cautions:
        notice = Notice()
        box = boxed(row(notice))
        notice.say("\n".join(cautions), "warning")
        widgets.append(box)
    return widgets


def widget_of(block: Block) -> QWidget:
    if isinstance(block, document.Table):
        footnote = [_prose(block.footnote, "muted")] if block.footnote else []
        return Card(block.caption, _Table(block) if block.headings else _facts(block), *footnote)
    if isinstance(block, Drawing):
        return Card("", Picture(block), _prose(block.caption, "muted"))
    return _prose(str(block))


def _prose(text: str, role: Role = "body") -> QLabel:
    made = label(text, role, wrap=True)
    made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return made


class _Table(Table):
    """A table of the report, as a widget."""

    def __init__(self, table: document.Table) -> None:
        numeric = [place for place, is_number in enumerate(table.numeric) if is_number]
        super().__init__(table.caption, table.headings, numeric)
        self.horizontalHeader().setStretchLastSection(not table.numeric[-1])
        self._cells = [
            [Cell(text, "accent" if number in table.marked else "text") for text in cells]
            for number, cells in enumerate(table.rows)
        ]

    def showEvent(self, event: QShowEvent) -> None:
        """Only now are the style's fonts and padding known."""
        super().showEvent(event)
        self.set_rows(self._cells)
        self.fit_height(_ROWS_IN_VIEW)
        self.setFixedHeight(self.height() + self.horizontalScrollBar().sizeHint().height())


def _facts(table: document.Table) -> QGridLayout:
    grid = QGridLayout()
    grid.setColumnStretch(1, 1)
    grid.setColumnMinimumWidth(0, 130)
    grid.setHorizontalSpacing(18)
    for number, (name, value) in enumerate(table.rows):
        grid.addWidget(label(name, "muted"), number, 0, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(_prose(value), number, 1)
    return grid


def rendered(drawing: Drawing, colours: Colours) -> QImage:
    """Render a plot as an image in the theme's colours.

    Too slow for the window's thread.
    """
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

    def show_image(self, image: QImage) -> None:
        self.image = image
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.setFixedHeight(round(min(self.width(), _WIDEST) * self.drawing.size[1] / self.drawing.size[0]))

    def paintEvent(self, event: QPaintEvent) -> None:
        width = min(self.width(), _WIDEST)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(QRectF((self.width() - width) / 2, 0, width, self.height()), self.image)
