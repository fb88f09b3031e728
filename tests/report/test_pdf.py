from midgrey.report.pdf import Box, Style, pdf_pages
from support.pdfs import page_texts


def test_a_name_can_be_searched_for_letter_by_letter(tmp_path):
    with pdf_pages(tmp_path / "a.pdf", "Title") as pages:
        pages.begin()
        pages.label(Box(20, 20, 100, 10), "Verification 1-4ff14f", Style())
    assert page_texts(tmp_path / "a.pdf") == ["Verification 1-4ff14f"]
