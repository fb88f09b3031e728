"""The look of the plots, and drawing one as SVG."""

import io
import math
import re
import threading
import warnings
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from midgrey.report.results.document import Plot

WIDTH = 8.0  # inches
_RC_PARAMS = threading.Lock()  # they are global, and the console draws on several threads
_NOT_PRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_FONTS = "Inter, 'Segoe UI', 'Helvetica Neue', Arial, sans-serif"


@dataclass(frozen=True)
class Palette:
    ink: str = "#1d2329"
    muted: str = "#66717c"
    grid: str = "#e4e8ec"
    accent: str = "#1f5fa8"
    alert: str = "#c2410c"
    # Okabe and Ito's colours, which viewers with any kind of colour vision can tell apart, and two more
    series: tuple[str, ...] = (
        "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a5fb5", "#8c7a2b",
    )  # fmt: skip


def svg(plot: Plot, palette: Palette) -> str:
    """Text stays text in it, so the reader's own fonts draw any script."""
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
    with _RC_PARAMS, matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(plot.size, layout="constrained")
        plot.draw(figure, palette)
        metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(out, format="svg", transparent=True, metadata=metadata)
    drawn = out.getvalue()
    drawn = re.sub(r'<g id="[^"]*"', "<g", drawn[drawn.index("<svg") :])  # a page holds several plots
    return re.sub(r"(<text [^>]*?)'DejaVu Sans'", rf"\1{_FONTS}", drawn)


def label(name: str, most: int = 28) -> str:
    """A user's name as a plot can hold it. Names often differ at their ends, so the middle goes."""
    name = _NOT_PRINTABLE.sub(" ", name)
    return name if len(name) <= most else f"{name[: most // 2]}…{name[1 - most // 2 :]}"


def grid_size(count: int, columns: int, row_height: float) -> tuple[float, float]:
    return WIDTH, 0.35 + row_height * math.ceil(count / columns)


def grid_of(figure: Figure, count: int, columns: int) -> list[Axes]:
    across = min(count, columns)
    layout = figure.add_gridspec(math.ceil(count / across), across)
    return [figure.add_subplot(layout[divmod(index, across)]) for index in range(count)]
