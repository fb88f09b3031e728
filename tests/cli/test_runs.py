"""`run` with viewers absent or moved, and `runs`, as an operator types them."""

import json

from support.commands import midgrey
from support.sittings import scores, sit, small_study, untouched

SIMULATED = ("--simulate", "--output", "none")


def test_a_study_is_put_right_and_its_report_says_how(tmp_path):
    study = small_study(tmp_path, groups=2, seats=2)
    said = midgrey("run", tmp_path, "--group", 1, "--absent", 2, "--seat", "1=3", "--seat", "3=1", *SIMULATED)
    assert "Seat 1: subject 3. Seat 3: subject 1." in said.stdout
    assert "--session 1 --only 2" in midgrey("status", tmp_path).stdout
    midgrey("run", tmp_path, "--session", 1, "--only", 2, *SIMULATED)
    listed = json.loads(midgrey("runs", tmp_path, "--json").stdout)
    assert [(each["id"], each["group"], each["session"], each["seats"]) for each in listed] == [
        (1, 1, 1, {"1": 3, "3": 1}),
        (2, 1, 1, {"2": 2}),
    ]
    cast = scores(study)
    refused = midgrey("runs", tmp_path, "--reassign", 2, "2=1", status=1)
    assert "This will replace 12 votes of subject 1." in refused.stderr
    assert scores(study) == cast
    midgrey("runs", tmp_path, "--reassign", 1, "1=3", "3=1", "--reason", "they <b>swapped</b> chairs")
    assert "takes out 12 votes of subject 2" in midgrey("runs", tmp_path, "--void", 2).stdout
    assert scores(study) == {1: cast[3], 3: cast[1]}
    with untouched(2):
        sit(study, 2)
    assert "--reassign 3 4=none" in midgrey("status", tmp_path).stderr
    assert "seat 2 never moved" in midgrey("runs", tmp_path).stdout
    midgrey("analyze", tmp_path, "--out", tmp_path / "report")
    report = (tmp_path / "report" / "report.html").read_text(encoding="utf-8")
    for words in (
        "they &lt;b&gt;swapped",
        "seat 1 was taken by subject 1",
        "voided",
        "(subject 4) never moved",
    ):
        assert words in report


def test_mistyped_viewers_are_named(tmp_path):
    small_study(tmp_path)
    assert (
        "'1:2' is not two numbers" in midgrey("run", tmp_path, "--group", 1, "--seat", "1:2", status=1).stderr
    )
    assert "Give both" in midgrey("runs", tmp_path, "--reassign", 1, status=1).stderr
