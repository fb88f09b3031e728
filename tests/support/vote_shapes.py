"""One small panel's made-up votes, and the means to write them in other labs' shapes."""

import zipfile
from html import escape
from statistics import mean, stdev

import openpyxl
import xlwt

from midgrey import api

VOTES = {
    ("mill", "low"): [2, 1, 2, 3, 2],
    ("mill", "high"): [5, 4, 4, 5, 4],
    ("quay", "low"): [1, 2, 1, 1, 2],
    ("quay", "high"): [4, 4, 3, 5, 4],
}
MEANS = [2.0, 4.4, 1.4, 4.0]
VIEWERS = "viewer1,viewer2,viewer3,viewer4,viewer5"
CLIPS = "mill_low,mill_high,quay_low,quay_high"
GRADES = {1: "Bad", 2: "Poor", 3: "Fair", 4: "Good", 5: "Excellent"}


def by_stimulus(head, line, tail=""):
    """A table with a row a stimulus. `line` is formatted with that stimulus' names, votes and summaries."""
    lines = [
        line.format(
            src=src, hrc=hrc, name=f"{src}_{hrc}", n=n, s=1 + (n > 2), h=2 - n % 2, votes=",".join(map(str, votes)),
            mos=mean(votes), sd=round(stdev(votes), 3), counts=",".join(str(votes.count(g)) for g in GRADES),
        )
        for n, ((src, hrc), votes) in enumerate(VOTES.items(), 1)
    ]  # fmt: skip
    return "\n".join(filter(None, [head, *lines, tail])) + "\n"


def by_viewer(head, line, word=str):
    rows = enumerate(zip(*VOTES.values(), strict=True), 1)
    return "\n".join([head, *(line.format(v=v, votes=",".join(map(word, own))) for v, own in rows)]) + "\n"


def by_vote(head, line):
    lines = [
        line.format(src=src, hrc=hrc, name=f"{src}_{hrc}", n=n, s=1 + (n > 2), h=2 - n % 2, v=v, vote=vote)
        for n, ((src, hrc), votes) in enumerate(VOTES.items(), 1)
        for v, vote in enumerate(votes, 1)
    ]
    return "\n".join(filter(None, [head, *lines])) + "\n"


PLAIN = by_stimulus(f"video,{VIEWERS}", "{name},{votes}")


def read(folder, text, name="votes.csv", **options):
    (folder / name).write_text(text, encoding="utf-8")
    return api.read_votes(folder / name, **options)


def means(votes):
    """Each stimulus' mean over the votes that count, in the file's order."""
    counting = votes[votes.kind == "test"]
    return [round(each, 3) for each in counting.groupby(["source", "hrc"], sort=False).score.mean()]


def workbook(path, **sheets):
    """Comma-separated texts as the sheets of an .xlsx, .xls or .ods file, with numbers stored as numbers."""
    rows = {
        name: [list(map(_typed, line.split(","))) for line in text.splitlines()]
        for name, text in sheets.items()
    }
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, rows)
    return path


def _typed(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def _xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def _xls(path, sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                sheet.write(r, c, value)
    book.save(str(path))


def _ods(path, sheets):
    def cell(value):
        if isinstance(value, float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        text = f'<table:table-cell office:value-type="string"><text:p>{escape(value or "")}</text:p>'
        return f"{text}</table:table-cell>" if value else "<table:table-cell/>"

    # LibreOffice pads each row, and each sheet, with repeats of an empty cell.
    pad = '<table:table-cell table:number-columns-repeated="1000"/>'
    end = f'<table:table-row table:number-rows-repeated="1048000">{pad}</table:table-row>'
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}{pad}</table:table-row>" for row in rows)
        + f"{end}</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as parts:
        parts.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        parts.writestr("META-INF/manifest.xml", "<manifest/>")
        parts.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
