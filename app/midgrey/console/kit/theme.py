"""Light and dark colours, and the icons and style sheet made from them."""

from dataclasses import asdict, dataclass
from functools import cache
from string import Template
from typing import Literal

from PySide6.QtCore import QByteArray, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QWidget

from midgrey.files import resource

Tone = Literal["text", "muted", "accent", "good", "warning", "bad"]


@dataclass(frozen=True)
class Colours:
    """The colours of one theme."""

    window: str
    side: str
    card: str
    field: str
    raised: str
    line: str
    edge: str
    text: str
    muted: str
    faint: str
    accent: str
    fill: str
    """The accent as a ground under white text."""
    good: str
    warning: str
    bad: str
    series: tuple[str, ...]
    """For the lines of a plot."""


THEMES = {
    "dark": Colours(
        window="#1a1b1e", side="#141517", card="#222428", field="#18191c", raised="#2e3137", line="#303339",
        edge="#464a53", text="#dfe1e5", muted="#9ba1ab", faint="#666b75", accent="#7fb0ff", fill="#3568c4",
        good="#63c793", warning="#e5b454", bad="#f58b84",
        series=("#7fb0ff", "#e5b454", "#63c793", "#e08fd0", "#66ccd6", "#f58b84"),
    ),
    "light": Colours(
        window="#f4f5f7", side="#e9ebef", card="#ffffff", field="#ffffff", raised="#f1f2f5", line="#dddfe5",
        edge="#bfc4cd", text="#1d2026", muted="#59616e", faint="#9aa1ac", accent="#1f5bc4", fill="#2563cf",
        good="#14703f", warning="#855700", bad="#b8281f",
        series=("#1f5bc4", "#b36b00", "#14703f", "#a8389a", "#0a7c88", "#b8281f"),
    ),
}  # fmt: skip
_WASHED: tuple[Tone, ...] = ("muted", "accent", "good", "warning", "bad")
_current = "dark"


def colours() -> Colours:
    """The current theme's colours.

    Ask at each paint, and keep none: the theme can change.
    """
    return THEMES[_current]


def ink(tone: Tone) -> QColor:
    """The current theme's colour for a tone."""
    return QColor(getattr(colours(), tone))


def wash(tone: Tone) -> QColor:
    """A faint ground in the tone's colour."""
    colour = ink(tone)
    colour.setAlpha(34 if _current == "dark" else 24)
    return colour


def icon(name: str, tone: Tone = "muted") -> QIcon:
    """One of the drawings in resources/console/icons.svg."""
    return _icon(name, ink(tone).name())


def set_up(application: QApplication) -> None:
    application.setStyle("Fusion")
    font = application.font()
    if font.family() == "Sans Serif":  # no desktop has chosen one
        font.setFamilies(["Inter", "Noto Sans", "Sans Serif"])
    font.setPointSizeF(max(font.pointSizeF(), 10))
    application.setFont(font)
    application.setWindowIcon(QIcon(str(resource("icon.svg"))))


def choose(name: str) -> None:
    """Make a theme the current one.

    Each part of the window then takes it up through `wear`.
    """
    global _current
    _current = name
    QApplication.setPalette(_palette(colours()))


def wear(widget: QWidget) -> None:
    """Style a part of the window. One sheet on all of it would restyle every hidden page at a change of theme."""
    if widget.property("theme") != _current:
        widget.setProperty("theme", _current)
        widget.setStyleSheet(_sheet(_current))


@cache
def _sheet(name: str) -> str:
    points = QApplication.font().pointSizeF()
    sizes = {"small": 0.9, "heading": 1.1, "title": 1.7, "figure": 2.1, "giant": 6}
    return Template(resource("console", "style.qss").read_text(encoding="utf-8")).substitute(
        asdict(THEMES[name]),
        **{f"{tone}_wash": wash(tone).name(QColor.NameFormat.HexArgb) for tone in _WASHED},
        **{role: f"{points * size:.1f}pt" for role, size in sizes.items()},
        selected=_mixed(QColor(THEMES[name].card), wash("accent")).name(),
        images=resource("console").as_posix(),
    )


def _mixed(ground: QColor, over: QColor) -> QColor:
    """Blend two colours.

    Qt paints a selected row more than once, so its colour has to be opaque.
    """
    share = over.alphaF()
    parts = ((ground.red(), over.red()), (ground.green(), over.green()), (ground.blue(), over.blue()))
    return QColor(*(round(under + share * (above - under)) for under, above in parts))


@cache
def _icon(name: str, colour: str) -> QIcon:
    drawings = resource("console", "icons.svg").read_bytes().replace(b"currentColor", colour.encode())
    renderer, pixmap = QSvgRenderer(QByteArray(drawings)), QPixmap(72, 72)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.scale(3, 3)
        renderer.render(painter, name, QRectF(0, 0, 24, 24))
    return QIcon(pixmap)


def _palette(theme: Colours) -> QPalette:
    palette, role = QPalette(QColor(theme.raised), QColor(theme.window)), QPalette.ColorRole
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for roles, colour in (
        (texts, theme.text),
        ((role.Base, role.ToolTipBase), theme.card),
        ((role.AlternateBase,), theme.raised),
        ((role.PlaceholderText,), theme.muted),
        ((role.Highlight, role.Accent), theme.fill),
        ((role.HighlightedText,), "#ffffff"),
        ((role.Link,), theme.accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.faint))
    return palette
