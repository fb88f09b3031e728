"""`midgrey pairs`: the time that all pairs and their subsets would take."""

import json

import pytest

from support.commands import midgrey
from support.studies import make_study, read_csv


def test_each_offer_has_its_time_and_the_one_chosen_is_planned(tmp_path):
    shape = {"sources": 3, "hrcs": 6, "frames": 10, "rate": "1", "size": (256, 16)}
    make_study(tmp_path, "pc", design={"randomizations": 1}, timing={"gap": 1, "vote": 10}, **shape)
    offers = json.loads(midgrey("pairs", tmp_path, "--json").stdout)
    assert [(each["comparisons"], each["is_chosen"]) for each in offers] == [
        *((count, False) for count in (5, 6, 9, 12)),
        (15, True),
    ]
    for each in offers:  # 1 s of grey, two clips of 10 s with 2 s between them, and 10 s to vote
        assert each["minutes"] == pytest.approx(3 * each["comparisons"] * 33 / 60)
    midgrey("pairs", tmp_path, "--use", 7)
    printed = midgrey("plan", tmp_path).stdout
    assert [line.split() for line in printed.splitlines() if "chosen" in line] == [
        ["7", "21", "1", "11.6", "chosen"]
    ]
    assert len(read_csv(tmp_path / "plan.csv")) == 21
    assert "Give at least 5" in midgrey("pairs", tmp_path, "--use", 4, status=1).stderr


def test_another_method_has_no_pairs_to_choose(tmp_path):
    make_study(tmp_path, "dcr", frames=1, design={"randomizations": 1})
    assert "DCR has no pairs to choose among" in midgrey("pairs", tmp_path, status=1).stderr
