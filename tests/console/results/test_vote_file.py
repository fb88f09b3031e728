from functools import partial

import pandas as pd
from PySide6.QtGui import QDesktopServices

from midgrey.console.results import vote_file
from support.vote_shapes import MEANS, VIEWERS, by_stimulus


def test_a_vote_file_is_previewed_corrected_and_analysed_with_no_study(open_console, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toLocalFile()) or True)
    path = tmp_path / "lab.csv"
    path.write_text(by_stimulus(f"video,bitrate,{VIEWERS},viewer6", "{name},{h},{votes},1"))
    console = open_console()
    console.click("Analyse a vote file")
    console.choose(path)
    console.settle()
    dialog = console.dialog
    assert "24 votes by 6 viewers on 4 stimuli" in console.text()
    assert "bitrate was not read as votes" in dialog.notice.text() and "--" not in dialog.notice.text()

    def ground(column):
        return dialog.table.item(1, column).background().color().name()

    assert len({ground(0), ground(1), ground(2)}) == 3 and ground(2) == ground(7)
    monkeypatch.setattr(vote_file, "in_subprocess", partial)
    console.pick("Role of column H", "Not read")
    console.settle()
    assert "20 votes by 5 viewers" in console.text() and ground(7) == ground(1)

    console.click("Analyse…")
    console.choose(tmp_path)
    console.settle()
    assert list(pd.read_csv(tmp_path / "lab results" / "scores.csv")["mean"].sort_values()) == sorted(MEANS)
    assert opened == [str(tmp_path / "lab results" / "report.html")]


def test_an_option_in_a_message_becomes_the_field_that_does_its_work():
    said = vote_file.in_console_words("Use --missing -1 if so, or --scale BOTTOM:TOP, or --rows viewers.")
    assert said == "Use “Not rated” (-1) if so, or “Scale”, or “Each row is”."
