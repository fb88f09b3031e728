"""SSCQE samples sit on the frames that were on the screen."""

import os
import pty
import subprocess
import time
import tty

import pytest

from midgrey.presenter import live
from support.commands import MIDGREY, midgrey
from support.studies import clip_id, make_study, read_csv, read_dat
from support.waiting import until


@pytest.mark.realtime
def test_a_slider_that_follows_the_frame_number_is_sampled_on_the_right_frames(screen, tmp_path):
    make_study(tmp_path, "ntia-hdtv", sources=2, hrcs=1, frames=12, rate="6")
    box, port = pty.openpty()
    tty.setraw(port)
    os.set_blocking(box, False)
    (tmp_path / "room.toml").write_text(
        f'[[sliders]]\nkind = "serial"\ndevice = "{os.ttyname(port)}"\nchannels = ["1A"]\n'
        "bottom = 0\ntop = 1000\njitter = 0"
    )
    order = [
        clip_id(row["source"], row["hrc"])
        for row in read_csv(tmp_path / "plan.csv")
        if row["randomization"] == "1"
    ]
    sent = 0.0

    def hand(showings, on_show):
        nonlocal sent
        if time.monotonic() - sent > 0.005:
            sent = time.monotonic()
            frame = 12 * order.index(showings[-1].clip) + showings[-1].frames[-1] if showings else 0
            try:
                os.write(box, b"%d\n" % (10 * frame))
            except BlockingIOError:  # nobody reads yet
                return

    command = [*MIDGREY, "run", tmp_path, "--group", "1", "--yes", "--room", tmp_path / "room.toml"]
    showings = screen.watch(subprocess.Popen(command, env=screen.env), 120, hand)
    assert [(each.clip, each.missed) for each in showings] == [(clip, 0) for clip in order]
    midgrey("export", tmp_path)
    samples = [row for row in read_dat(tmp_path / "export" / "raw_tape01.dat") if row[0].startswith("00:")]
    assert len(samples) == 16
    for code, position in samples:
        seconds, frames = map(int, code.split(":")[2:])
        assert 0 <= 6 * seconds + frames - float(position) <= 1


def test_the_on_screen_scale_follows_the_mouse_with_no_button_held(screen, tmp_path):
    make_study(tmp_path, "ntia-hdtv", sources=1, hrcs=1, frames=5, rate="5")
    (tmp_path / "room.toml").write_text("[display]\nscale_dpi = 101.6")  # 400 pixels, from row 160 to row 560
    command = [*MIDGREY, "run", tmp_path, "--group", "1", "--room", tmp_path / "room.toml"]

    def act(*arguments):
        subprocess.run(["xdotool", *map(str, arguments)], env=screen.env, check=True)

    with subprocess.Popen(command, env=screen.env, stdin=subprocess.DEVNULL) as presenter:
        try:
            until(lambda: (screen.rgb[:, 1200:, 1] == 200).sum(axis=0).max() >= 400)
            act("mousemove", 100, 240)
            until(lambda: screen.rgb[240, 1200:, 1].max() == 245)
            until(lambda: act("key", "Return") or presenter.poll() is not None)
        finally:
            presenter.kill()
    midgrey("export", tmp_path)
    assert [row["score"] for row in read_csv(tmp_path / "export" / "votes.csv")] == ["80.0"] * 4


def test_a_pointer_that_drifts_onto_the_next_screen_is_fetched_back(screen, tmp_path):
    def x(*command):
        return subprocess.check_output(list(map(str, command)), env=screen.env, text=True)

    x("xrandr", "--setmonitor", "left", "640/160x720/180+0+0", "screen")
    x("xrandr", "--setmonitor", "right", "640/160x720/180+640+0", "none")
    make_study(tmp_path, "ntia-hdtv", sources=1, hrcs=1, frames=100, rate="2")
    (tmp_path / "room.toml").write_text(
        '[display]\noutput = "screen:0"\nvotes = "screen:1"\nscale_dpi = 101.6'
    )
    x("xdotool", "mousemove", 900, 300)
    with subprocess.Popen(
        [*MIDGREY, "run", tmp_path, "--group", "1", "--yes", "--room", tmp_path / "room.toml"], env=screen.env
    ) as presenter:
        try:
            until(
                lambda: (
                    (state := live.read_state(tmp_path)) and any("no mark" in each for each in state.alarms)
                )
            )
            x("xdotool", "mousemove", 900, 240)
            until(lambda: live.read_state(tmp_path).seats[0].a == 80)
            x("xdotool", "mousemove", 100, 600)
            until(lambda: x("xdotool", "getmouselocation").startswith("x:960 y:240"))
            x("xdotool", "mousemove_relative", 0, 40)
            until(lambda: live.read_state(tmp_path).seats[0].a == 70)
        finally:
            presenter.kill()
