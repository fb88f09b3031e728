from functools import partial

import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox, QTabBar

from midgrey.console.kit.tables import Table
from midgrey.console.results import analysis_panel
from midgrey.console.results.analysis_blocks import Picture
from midgrey.tasks.results.analyze import results_of
from support.console import quick_study
from support.studies import simulate


def test_before_any_vote_the_tab_says_so(open_console, tmp_path):
    console = open_console(quick_study(tmp_path, frames=2).folder)
    console.open("results", "Analysis")
    assert "No votes yet" in console.text()
    assert not console.find("Save and open the report").isEnabled()


def test_the_operator_reads_the_results_chooses_the_screening_and_saves_the_report(
    open_console, tmp_path, monkeypatch
):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toLocalFile()) or True)
    study = simulate(quick_study(tmp_path / "study", frames=2, seats=3))
    console = open_console(study.folder)
    panel = console.open("results", "Analysis")
    assert all(finding in console.text() for finding in results_of([study.folder]).document.findings)
    assert "simulated" in console.text()

    parts = console.find("Parts of the report", QTabBar)
    QTest.mouseClick(parts, Qt.MouseButton.LeftButton, pos=parts.tabRect(1).center())
    console.settle()
    assert {cells[0].text for cells in console.find("Scores by HRC, best first", Table).rows} == {"1", "2"}
    pictures = panel.findChildren(Picture)
    assert len(pictures) == 2 and not any(picture.image.isNull() for picture in pictures)

    # One process of its own has been shown to work. Threads spare the rest their seconds of imports.
    monkeypatch.setattr(analysis_panel, "in_subprocess", partial)
    (tmp_path / "model.csv").write_text(
        "source,hrc,psnr\n" + "".join(f"{s},{h},{s + 5 * h}\n" for s in (1, 2, 3) for h in (1, 2))
    )
    QTest.keyClick(console.find("Screening"), Qt.Key.Key_End)
    console.settle()
    assert "not screened" in panel.document.findings[2]
    console.click("Judge a model…", settle=False)
    console.choose(tmp_path / "model.csv")
    assert "Models" in map(parts.tabText, range(parts.count()))
    console.click("Save and open the report")
    assert opened == [(study.folder / "report" / "report.html").as_posix()]
    assert set(pd.read_csv(study.folder / "report" / "viewers.csv").reason) == {"Kept: not screened."}
    assert set(pd.read_csv(study.folder / "report" / "metrics.csv").model) == {"psnr"}


def test_dv_is_crushed_and_p913_chosen_in_the_console(open_console, tmp_path, monkeypatch):
    monkeypatch.setattr(analysis_panel, "in_subprocess", partial)
    design = {"hidden_reference": True}
    study = simulate(quick_study(tmp_path / "study", "acr", frames=2, seats=3, design=design))
    console = open_console(study.folder)
    panel = console.open("results", "Analysis")
    console.find("Crush DV", QCheckBox).click()
    QTest.keyClick(console.find("Screening"), Qt.Key.Key_P)
    console.settle()
    method = str(next(section for section in panel.document.sections if section.title == "Method"))
    assert "were crushed" in method and "P.913" in method
