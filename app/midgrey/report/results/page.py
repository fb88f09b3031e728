"""A report as one self-contained HTML page, with its plots also as SVG files."""

from datetime import date
from pathlib import Path

import jinja2

from midgrey import __version__
from midgrey.files import resource, write_text
from midgrey.progress import Progress, silent
from midgrey.report.results.document import Document, Drawing, Table
from midgrey.report.results.drawing import drawn

PAGE = "report.html"
FIGURES = "figures"
PLOT_NAMES = (
    "hrcs", "heat_map", "traces", "viewers", "labs", "context", "models", "classification", "pairs",
    "pairs_by_source", "categories", "encoders", "differences",
)  # fmt: skip


def write_page(document: Document, folder: Path, progress: Progress = silent) -> None:
    """Write the report into a folder as an HTML page, and each plot as an SVG file."""
    document = drawn(document, progress)
    for block in (block for section in document.sections for block in section.blocks):
        if isinstance(block, Drawing):
            write_text(folder / FIGURES / f"{block.name}.svg", block.svg)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(resource("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests |= {"table": lambda x: isinstance(x, Table), "plot": lambda x: isinstance(x, Drawing)}
    page = environment.get_template(PAGE).render(document=document, version=__version__, today=date.today())
    write_text(folder / PAGE, page)
