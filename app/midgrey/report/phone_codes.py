"""The seats' QR codes, as squares for a screen and as cards to print."""

from collections.abc import Mapping
from pathlib import Path

import segno

from midgrey.report.pdf import Box, Paper, Style, pdf_pages
from midgrey.study.languages import Words

_ACROSS, _DOWN = 2, 3
_MARGIN, _CODE_SIDE = 12.0, 60.0


def qr_squares(link: str) -> list[list[bool]]:
    """The rows of a link's QR code, with the blank border that a camera needs. True is dark."""
    return [[bool(square) for square in row] for row in segno.make_qr(link, error="m").matrix_iter()]


def write_cards(path: Path, links: Mapping[int, str], words: Words, paper: Paper = "a4") -> None:
    """Write a PDF with a card to cut out for each seat."""
    with pdf_pages(path, "Seat codes", paper) as pages:
        width, height = (pages.width - 2 * _MARGIN) / _ACROSS, (pages.height - 2 * _MARGIN) / _DOWN
        for index, (seat, link) in enumerate(links.items()):
            row, column = divmod(index % (_ACROSS * _DOWN), _ACROSS)
            if row == column == 0:
                pages.begin()
            left, top = _MARGIN + column * width, _MARGIN + row * height
            pages.frame(Box(left, top, width, height), 0.1)
            title = words.phone["seat"].format(number=seat)
            pages.label(Box(left, top + 4, width, 10), title, Style(20, bold=True, align="centre"))
            squares = qr_squares(link)
            side, corner = _CODE_SIDE / len(squares), left + (width - _CODE_SIDE) / 2
            for y, line in enumerate(squares):
                for x in (x for x, is_dark in enumerate(line) if is_dark):
                    # A hair too large, or a viewer draws seams between the squares.
                    pages.fill(Box(corner + x * side, top + 14 + y * side, side + 0.02, side + 0.02), "black")
            pages.label(Box(left + 3, top + 15 + _CODE_SIDE, width - 6, 5), link, Style(7, align="centre"))
