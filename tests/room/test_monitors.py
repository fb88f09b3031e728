import json

import pytest

from midgrey.errors import MidgreyError
from midgrey.room import monitor_checks, monitors
from midgrey.room.monitor_form import ENTRIES, STEPS
from midgrey.video.patterns import PATTERNS
from support.monitors import ANALOGUE, GOOD


def failed(readings):
    return [check.name for check in monitor_checks.checks(readings) if not check.passed]


@pytest.mark.parametrize(
    ("change", "check"),
    [
        ({"white": 78, "background": 11}, "Peak white"),
        ({"greatest": 72}, "Greatest white ÷ peak white"),
        ({"black": 1.0}, "Black ÷ peak white"),
        ({"inactive": 1.41}, "Inactive screen ÷ peak white"),
        ({"background": 5}, "Background ÷ peak white"),
        ({"background": 14}, "Background ÷ peak white"),
        ({"background_x": 0.4476, "background_y": 0.4074}, "Background colour"),
        ({"level_48_x": 0.2831, "level_48_y": 0.2971}, "Colour of level 48"),
        ({"stated_red_x": 0.708, "stated_red_y": 0.292}, "Red primary, as stated"),
        ({"green_x": 0.17, "green_y": 0.797}, "Green primary, as measured"),
        ({"angle": 31}, "Widest viewing angle"),
        ({"level_208": 70}, "Each grey step is brighter than the last"),
        ({"clean": False}, "The screen is clean"),
    ],
)
def test_each_check_fails_on_its_own_fault(change, check):
    assert monitor_checks.verdict(GOOD) == "passes"
    assert (failed(GOOD | change), monitor_checks.verdict(GOOD | change)) == ([check], "fails")


def test_a_lab_may_aim_at_another_white():
    assert failed(GOOD | {"white": 100, "background": 15, "aim_white": 100}) == []


def test_chromaticities_are_compared_in_cie_1976():
    # Illuminant A lies at u′v′ 0.2560, 0.5243, and D65 at 0.1978, 0.4683.
    assert monitor_checks.uv_distance((0.44757, 0.40745), (0.3127, 0.329)) == pytest.approx(0.0807, abs=2e-4)


def test_the_gamma_comes_back_from_three_levels_or_more():
    assert monitor_checks.fit_gamma(GOOD).gamma == pytest.approx(2.4, abs=0.002)
    square_law = {"black": 1, "level_48": 1 + 32**2, "level_80": 1 + 64**2, "level_144": 1 + 128**2}
    assert monitor_checks.fit_gamma(square_law).gamma == pytest.approx(2)
    assert monitor_checks.fit_gamma(square_law | {"level_48": 1}) is None


def test_an_analogue_path_brings_its_own_mandatory_readings():
    assert len(monitor_checks.missing(GOOD | {"analogue": True})) == 6 + 3
    assert monitor_checks.verdict(GOOD | ANALOGUE) == "passes"
    assert len(monitor_checks.missing(GOOD | ANALOGUE | {"rgb": True})) == 2 * 6
    assert monitor_checks.frequency_response(ANALOGUE)["G or Y"][5.75] == pytest.approx(-6.02, abs=0.01)


def test_the_form_names_only_patterns_that_exist_and_no_key_twice():
    named = {name for step in STEPS for name in step.patterns} | {each.pattern for each in ENTRIES.values()}
    assert named - {""} == set(PATTERNS)
    assert len(ENTRIES) == sum(len(step.entries) for step in STEPS)


def test_each_monitor_has_its_own_verification_and_the_earlier_ones_are_kept(tmp_path):
    room = tmp_path / "room.toml"
    assert monitors.current_verifications(room) == []
    first = monitors.add("Left", GOOD | {"angle": 40}, room)
    right = monitors.add("../Rechts ü", {"white": 70}, room)
    again = monitors.add("Left", GOOD, room)
    current = json.loads(json.dumps(monitors.current_verifications(room)))
    assert [(each["id"], each["verdict"]) for each in current] == [
        (again.id, "passes"),
        (right.id, "incomplete"),
    ]
    monitors.add("Left", {}, room, retired=True)
    assert list(monitors.current(room)) == ["../Rechts ü"]
    assert monitors.history(room)[:3] == [first, right, again]
    assert monitors.history(tmp_path / "other.toml") == monitors.history() == []


@pytest.mark.parametrize("readings", [{"white": 0}, {"red_x": 64}, {"check_top_left_48": 3}, {"white": "70"}])
def test_an_impossible_reading_is_not_stored(readings):
    with pytest.raises(MidgreyError) as caught:
        monitors.add("Left", readings)
    assert caught.value.field in readings and monitors.history() == []


def test_a_damaged_verification_is_named():
    monitors.add("Left", GOOD)
    (monitors.folder() / "0001.json").write_text("{")
    with pytest.raises(MidgreyError, match=r"0001\.json: this verification is damaged"):
        monitors.current_verifications()
