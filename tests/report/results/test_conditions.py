from midgrey.report.results.conditions import conditions
from midgrey.study.monitors import add, current_verifications


def test_the_room_is_told_in_words_and_runs_that_differ_give_each_value():
    add("Left", {"model": "BVM-20", "white": 70.0, "black": 9.0})
    run = {
        "display": {"output": "screen DP-1", "size": "1920x1080", "refresh_hz": 50.0, "vertical_sync": False},
        "monitors": current_verifications(),
        "sliders": [{"kind": "serial", "device": "COM3"}],
    }
    rows = dict(conditions("T", [run, run, run | {"sliders": [], "paper_seats": [1, 2]}]).rows)
    assert rows["Display"] == "screen DP-1, 1920x1080 pixels, 50 Hz, not locked to the refresh."
    assert rows["Voting"] == "By serial sliders (COM3); On paper in seat 1 and 2."
    assert (
        rows["Monitor Left"].startswith("BVM-20. Verified on 2")
        and "(failed; the aim is" in rows["Monitor Left"]
    )


def test_a_session_played_elsewhere_says_so():
    assert "without Midgrey" in dict(conditions("T", [{"elsewhere": True}]).rows)["Display"]
