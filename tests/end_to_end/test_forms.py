"""Viewers answer the consent page and the questionnaires in real browsers, through a kill and a resume."""

import json
import subprocess
from contextlib import contextmanager

import pytest

from midgrey.presenter import live
from midgrey.study.folder import load_study
from midgrey.tasks.viewers.enrolling import enrolled
from midgrey.tasks.viewers.erasing import erase
from support.browsers import chromium, phones_at
from support.commands import MIDGREY, midgrey
from support.studies import make_study, read_csv
from support.waiting import until
from support.wifi import free_port

pytestmark = pytest.mark.realtime
FORMS = """
[forms]
consent = "consent.txt"
before = [{name = "age", kind = "age"}, {name = "gender", kind = "gender"}]
after = [
    {name = "tired", kind = "scale", text = "How tired are you?", ends = ["Fresh", "Worn out"]},
    {name = "remarks", kind = "text", text = "Any remarks?"},
]
"""
REMARK = '=1+1, "très" <b>flou</b>'


@contextmanager
def presenter(folder, screen):
    live.forget(folder)
    command = [*MIDGREY, "run", folder, "--group", "1", "--yes"]
    with subprocess.Popen(command, env=screen.env, stdin=subprocess.DEVNULL) as process:
        try:
            answering(folder)
            yield process
        finally:
            process.kill()


def answering(folder, *seats):
    def state():
        found = live.read_state(folder)
        return found and found.answering and (not seats or found.answering == list(seats))

    until(state)


def tap(phone, *labels):
    for label in labels:
        phone.page.get_by_role("button", name=label, exact=True).tap()


def test_one_viewer_answers_all_and_one_declines(screen, tmp_path):
    timing = {"gap": 0.2, "vote": 20, "until_confirmed": True}
    make_study(tmp_path, "acr", seats=2, rate="5", sources=2, hrcs=1, frames=2, timing=timing)
    with (tmp_path / "study.toml").open("a", encoding="utf-8") as file:
        file.write(FORMS)
    (tmp_path / "consent.txt").write_text(
        "We keep your votes <b>for a year</b>.\n\nYou may leave at any time."
    )
    midgrey("sliders", "phones", "--seats", "1-2", "--address", f"127.0.0.1:{free_port()}")
    links = json.loads(midgrey("sliders", "links", "--json").stdout)
    with chromium() as browser, presenter(tmp_path, screen) as first, phones_at(browser, links) as phones:
        one, two = phones[1], phones[2]
        one.sees("<b>for a year</b>")
        tap(one, "I agree")
        one.page.locator("input").fill("340")
        tap(one, "Confirm")
        one.sees("At most 120.")
        one.page.locator("input").fill("34")
        one.page.screenshot(path=tmp_path / "age.png")
        tap(one, "Confirm")
        one.sees("your gender")
        first.kill()
        first.wait()
        with presenter(tmp_path, screen) as second:
            two.page.reload()  # a tap on the dead presenter's page would rightly count for nothing
            tap(two, "I do not agree")
            two.sees("Is that your decision?")
            tap(two, "I do not agree")
            answering(tmp_path, 1)
            one.sees("Question 2 of 2")
            tap(one, "Female", "Confirm")
            state = until(lambda: (found := live.read_state(tmp_path)).trials and found)
            assert [each.seat for each in state.seats] == [1]
            for trial in range(1, state.trials + 1):
                one.sees_scales(f"Round {trial}")
                two.sees("You are not taking part.")
                one.press("Good")
                one.press("Confirm")
            tap(one, "5 \N{EN DASH} Worn out")
            one.page.screenshot(path=tmp_path / "scale.png")
            tap(one, "Confirm")
            one.page.locator("textarea").fill(REMARK)
            tap(one, "Confirm")
            assert second.wait(30) == 0
    midgrey("export", tmp_path)
    rows = read_csv(tmp_path / "export" / "answers.csv")
    assert [(row["viewer"], row["question"], row["answer"]) for row in rows] == [
        ("1", "consent", "agreed"),
        ("1", "age", "34"),
        ("2", "consent", "declined"),
        ("1", "gender", "female"),
        ("1", "tired", "5"),
        ("1", "remarks", f"'{REMARK}"),
    ]
    assert {row["viewer"] for row in read_csv(tmp_path / "export" / "votes.csv")} == {"1"}
    study = load_study(tmp_path)
    assert (enrolled(study)[0].age, enrolled(study)[0].gender) == (34, 2)
    erase(study, 1)
    assert [row["viewer"] for row in read_csv(tmp_path / "export" / "answers.csv")] == ["2"]
    assert not any(b"flou" in path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
