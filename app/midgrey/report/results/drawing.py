"""The look of the plots, and drawing one as SVG."""

import io
import math
import re
import warnings
from dataclasses import replace
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from midgrey.progress import Progress, silent
from midgrey.report.results.document import Block, Document, Drawing, Palette, Plot, Section

OPENING = '<svg class="midgrey-plot"'  # tells a plot's file from a user's own
WIDTH = 8.0  # inches
_NOT_PRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_FONTS = "Inter, 'Segoe UI', 'Helvetica Neue', Arial, sans-serif"


def drawn(document: Document, progress: Progress = silent) -> Document:
    """A copy of the document with a drawing in place of each plot."""

    def draw(block: Block, done: float) -> Block:
        if not isinstance(block, Plot):
            return block
        progress("Drawing the plots", done)
        return Drawing(block.name, block.caption, block.size, _svg(block, Palette()))

    sections = [
        Section(section.title, [draw(block, number / len(document.sections)) for block in section.blocks])
        for number, section in enumerate(document.sections)
    ]
    return replace(document, sections=sections)


def _svg(plot: Plot, palette: Palette) -> str:
    """Draw a plot as SVG.

    Text stays text, so the reader's own fonts draw any script.
    """
    style: dict[Any, Any] = {
        "svg.fonttype": "none",
        "svg.hashsalt": plot.name,
        "text.parse_math": False,
        "text.usetex": False,
        "font.family": "DejaVu Sans",
        "font.size": 8.5,
        "axes.titlesize": 9,
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.edgecolor": palette.muted,
        "axes.linewidth": 0.6,
        "grid.color": palette.grid,
        "grid.linewidth": 0.6,
        "legend.frameon": False,
        "legend.fontsize": 8,
        **dict.fromkeys(("xtick.major.size", "ytick.major.size"), 0),
        **dict.fromkeys(("text.color", "axes.labelcolor"), palette.ink),
        **dict.fromkeys(("xtick.color", "ytick.color"), palette.muted),
    }
    out = io.StringIO()
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(plot.size, dpi=72, layout=(layout := ConstrainedLayoutEngine()))
        FigureCanvasSVG(figure)
        plot.draw(figure, palette)
        layout.execute(figure)
        figure.set_layout_engine(None)  # or saving would draw everything twice
        metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(out, format="svg", dpi=150, transparent=True, metadata=metadata)
    svg = out.getvalue()
    svg = re.sub(r'<g id="[^"]*"', "<g", OPENING + svg.partition("<svg")[2])  # a page holds several plots
    return re.sub(r"(<text [^>]*?)'DejaVu Sans'", rf"\1{_FONTS}", svg)


def label(name: str, most: int = 28) -> str:
    """Shorten a user's name for something so that it fits a plot.

    Names often differ at their ends, so the middle is cut.
    """
    name = _NOT_PRINTABLE.sub(" ", name)
    return name if len(name) <= most else f"{name[: most // 2]}…{name[1 - most // 2 :]}"


def _columns(count: int) -> int:
    return 3 if count in (5, 6, 9) else min(count, 4)


def grid_size(count: int, aspect: float) -> tuple[float, float]:
    """The size of a plot of small panels, each `aspect` times as high as it is wide."""
    columns = _columns(count)
    return WIDTH, 0.35 + aspect * WIDTH / max(columns, 3) * math.ceil(count / columns)


def grid_of(figure: Figure, count: int) -> list[Axes]:
    columns = _columns(count)
    layout = figure.add_gridspec(math.ceil(count / columns), columns)
    return [figure.add_subplot(layout[divmod(index, columns)]) for index in range(count)]
