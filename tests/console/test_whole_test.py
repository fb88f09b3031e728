"""The console with real presenter processes, on a screen of their own."""

import os
import signal

from midgrey.presenter.live import read_state
from midgrey.tasks.run.status import study_status
from support import witness
from support.console import quick_study
from support.studies import clip_id, read_csv, read_dat


def begin(console):
    """Turn the opening pages."""
    console.wait(lambda: console.study_model.live and console.study_model.live.stage == "waiting")
    while (page := console.study_model.live).stage == "waiting":
        console.click("Begin")
        console.wait(lambda: console.study_model.live.message != page.message)


def await_vote(console, trial):
    console.wait(lambda: (console.study_model.live.trial, console.study_model.live.phase) == (trial, "vote"))


def vote(console, viewer, trial):
    """A gets 50 + the trial's number, and B 40."""
    await_vote(console, trial)
    viewer(*["Up"] * trial, "Right", "Next", "Return")


def test_clicks_alone_lead_from_an_empty_folder_to_dat_files(open_console, viewer, tmp_path):
    folder, clips = tmp_path / "T", tmp_path / "clips"
    for each in (folder, clips):
        each.mkdir()
    for source in (1, 2):
        for hrc, name in (("ref", "ref"), (1, "hrc1"), (2, "hrc2")):
            witness.write_clip(clips / f"src{source}_{name}.y4m", clip_id(source, hrc), (320, 96), "10", 1)
    console = open_console()

    console.click("New study")
    console.click("Browse: Study folder")
    console.choose(folder)
    console.click("Create")
    console.click("Choose a folder…")
    console.choose(clips)
    assert "2 sources × 2 HRCs" in console.text()

    console.open("study")
    for name, value in {"Sessions": 1, "Stabilization trials": 0, "Gap, s": 0, "Voting time, s": 0.1}.items():
        console.type(name, value)
    console.click("Save")
    console.click("Next: Plan  →")
    console.click("Make the plan")
    console.click("Next: Viewers  →")
    console.click("Add a viewer")
    console.click("Save")
    console.click("Next: Run  →")
    console.click("Start group 1")
    begin(console)
    for trial in range(1, 5):
        vote(console, viewer, trial)
    console.wait(lambda: console.study_model.live.message)
    viewer("Return")  # past the closing page
    console.wait(lambda: "Group 1, session 1 is complete" in console.text())
    console.click("Next: Results  →")
    console.click("Export")

    expected = {
        f"S{row['source']}HRC{row['hrc']}": (10 + int(row["trial"])) * (1 if row["order"] == "SP" else -1)
        for row in read_csv(folder / "plan.csv")
    }
    headings, votes = read_dat(folder / "export" / "sorted_difference.dat")
    assert dict(zip(headings[4:], map(float, votes[4:]), strict=True)) == expected
    assert {"raw.dat", "subjects.dat"} <= {path.name for path in (folder / "export").iterdir()}
    assert console.study_model.steps["results"].state == "done"


def test_a_session_outlives_its_console_and_resumes_after_its_presenter_dies(open_console, viewer, tmp_path):
    study = quick_study(
        tmp_path / "T", sources=2, hrcs=2, frames=1, rate="10", timing={"gap": 0, "vote": 0.1}
    )
    console = open_console(study.folder)
    console.click("Start group 1")
    begin(console)
    await_vote(console, 1)
    assert console.window.close()
    viewer("Up", "Right", "Next", "Return")
    console.wait(lambda: read_state(study.folder).trial == 2)

    console = open_console(study.folder)
    await_vote(console, 2)
    assert "2 of 4" in console.text()
    os.kill(console.study_model.live.pid, signal.SIGKILL)
    console.wait(lambda: "was cut short" in console.text() and "signal 9" in console.text())
    assert study_status(study).viewers[0].voted == 1

    console.click("Resume")
    begin(console)
    await_vote(console, 2)
    console.click("Pause")
    vote(console, viewer, 2)
    console.wait(lambda: console.study_model.live.stage == "paused")
    console.click("Go on")
    await_vote(console, 3)
    console.click("Stop…")
    console.click("Stop the session")
    console.wait(lambda: "was stopped" in console.text())
    console.settle()
    assert console.study_model.overview.status.viewers[0].voted == 2
    assert console.find("Resume group 1")


def test_the_check_shows_its_findings(open_console, viewer, tmp_path):
    study = quick_study(tmp_path / "T", sources=2, hrcs=1)
    study.clip_path("2", "1").unlink()
    console = open_console(study.folder)
    panel = console.open("run", "Check")
    console.click("Check now")
    assert "failed" in panel.notice.text()
    assert "src2_hrc1.y4m" in console.text()


def test_a_double_click_plays_the_clip_and_leaves_it_in(open_console, viewer, screen, tmp_path):
    study = quick_study(tmp_path / "T", sources=2, hrcs=2, frames=600, rate="10")
    console = open_console(study.folder)
    matrix = console.open("material").matrix
    console.click_cell(matrix, 1, 2, twice=True)
    console.wait(screen.read)
    assert screen.read()[0] == clip_id(2, 2)
    console.click("Cancel")
    assert not console.study_model.in_session
    assert "pairs" not in study.settings_path.read_text()
