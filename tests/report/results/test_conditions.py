from midgrey.report.results.conditions import conditions
from midgrey.room.monitors import add, current_verifications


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


def test_a_screens_measured_timing_is_given():
    display = {"vertical_sync": True, "refresh_hz": 59.94, "reported_refresh_hz": 144.0}
    known = display | {"queued_swaps": 2, "log_uncertainty_ms": 5}
    assert dict(conditions("T", [{"display": known}]).rows)["Timing"] == (
        "The refresh was measured at 59.94 Hz, and the system reports 144 Hz. The driver queues 2 swaps. "
        "The frame log may be off by up to 5 ms."
    )
    assert "not known" in dict(conditions("T", [{"display": known | {"queued_swaps": None}}]).rows)["Timing"]


def test_a_session_played_elsewhere_says_so():
    assert "without Midgrey" in dict(conditions("T", [{"elsewhere": True}]).rows)["Display"]
