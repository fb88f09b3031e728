"""From `new` to `export` as a new user would, on real footage, with an outside witness at the screen."""

import subprocess

import pytest

from midgrey.presenter import live
from support.commands import MIDGREY, midgrey
from support.footage import code_footage
from support.studies import clip_id, make_study, read_csv, read_dat
from support.waiting import until

pytestmark = pytest.mark.realtime
FRAMES, RATE = 4, 10  # slow enough that a busy machine cannot hide a frame from the witness
FOOTAGE = {1: "bikes.mp4", 2: "bigbuckbunny.mp4"}
BIT_RATES = {"ref": 8_000_000, 1: 150_000, 2: 600_000}


def code_clips(folder):
    folder.mkdir()
    for source, name in FOOTAGE.items():
        for hrc, bit_rate in BIT_RATES.items():
            path = folder / f"src{source}_{'ref' if hrc == 'ref' else f'hrc{hrc}'}.mp4"
            code_footage(path, name, clip_id(source, hrc), (640, 272), RATE, FRAMES, bit_rate)


def opinion(clip):
    """A different score for every clip."""
    return 50 + 10 * (clip // 16) - 3 * (clip % 16)


def keys_for(score):
    return ["Prior"] * 2 + ["Down"] * (70 - score)


def event_kinds(study):
    """Without the flags of playback, which a busy host rightly earns."""
    rows = read_csv(study / "export" / "events.csv")
    flags = ("wrong length", "dropped frames")
    return [row["kind"] for row in rows if row["kind"] not in flags and "Replay it" not in row["detail"]]


def sit(screen, study, kill_in_trial=None):
    """Vote on what the witness saw, not on what the plan says. Returns the clips seen."""
    voted = 0

    def viewer(showings, on_show):
        nonlocal voted
        if len(showings) // 4 + 1 == kill_in_trial and len(showings) % 4 == 2:
            presenter.kill()
        elif (
            len(showings) == 4 * (voted + 1)
            and not on_show
            and screen.rgb[360, 560:720].max() > 150
            and screen.rgb[200, 560:720].max() == 200
        ):
            a, b = (opinion(each.clip) for each in showings[-2:])
            stray = ["Escape", "p", "q", "r", "space", "Return", "alt+F4"]
            subprocess.Popen(
                ["xdotool", "key", *stray, *keys_for(a), "Right", *keys_for(b), "Return"], env=screen.env
            )
            voted += 1

    presenter = subprocess.Popen([*MIDGREY, "run", study, "--group", "1", "--yes"], env=screen.env)
    showings = screen.watch(presenter, 120, viewer)
    assert presenter.returncode == (-9 if kill_in_trial else 0)
    whole = showings[:-1] if kill_in_trial else showings
    assert [each.frames for each in whole] == [list(range(FRAMES))] * len(whole)
    return [each.clip for each in showings]


def test_votes_typed_land_on_their_clips_across_a_kill_and_a_resume(screen, tmp_path):
    study = tmp_path / "my study"
    code_clips(tmp_path / "clips")
    midgrey("new", study, "--preset", "vqeg-phase1", "--clips", tmp_path / "clips")
    text = (study / "study.toml").read_text()
    for line, ours in (
        ("sessions = 3", 1),
        ("stabilization = 5", 1),
        ("gap = 2.0", 0.1),
        ("vote = 6.0", 0.1),
    ):
        text = text.replace(f"# {line}", f"{line.split()[0]} = {ours}")
    (study / "study.toml").write_text(text)
    midgrey("plan", study)
    (tmp_path / "viewers.csv").write_text("subject,group,seat,age,gender\n1,1,1,34,f\n")
    midgrey("enroll", study, tmp_path / "viewers.csv")
    trials = [
        [clip_id(row["source"], "ref" if letter == "S" else row["hrc"]) for letter in row["order"] * 2]
        for row in read_csv(study / "plan.csv")
    ]

    assert sit(screen, study, kill_in_trial=4) == [*trials[0], *trials[1], *trials[2], *trials[3][:2]]
    assert live.read_state(study).stage == "failed"
    until(lambda: screen.read() is None)  # or the dead window's last frame would count as a showing
    assert sit(screen, study) == [*trials[0], *trials[3], *trials[4]]

    midgrey("export", study)
    pairs = [(1, 1), (1, 2), (2, 1), (2, 2)]
    for name, clips in (("source", [(s, "ref") for s, _ in pairs]), ("processed", pairs)):
        headings, row = read_dat(study / "export" / f"sorted_{name}.dat")
        assert headings[4:] == [f"S{s}HRC{h}" for s, h in pairs]
        assert row == ["101011", "01", "34", "2", *(f"{opinion(clip_id(*each))}.0" for each in clips)]
    assert set(event_kinds(study)) == {"warning"}


def test_pages_the_mouse_and_the_operators_keys(screen, tmp_path):
    make_study(tmp_path, sources=1, hrcs=2, frames=1, rate="2", timing={"gap": 0, "vote": 0.1})
    (tmp_path / "room.toml").write_text("[display]\nscale_dpi = 101.6")  # 400 pixels to 10 cm

    def act(*arguments):
        subprocess.run(["xdotool", *map(str, arguments)], env=screen.env, check=True)

    def wait_for(**fields):
        until(lambda: (state := live.read_state(tmp_path)) and fields.items() <= vars(state).items())

    command = [*MIDGREY, "run", tmp_path, "--group", "1", "--room", tmp_path / "room.toml"]
    with subprocess.Popen(command, env=screen.env, stdin=subprocess.DEVNULL) as presenter:
        try:
            wait_for(stage="waiting", message="Welcome")
            act("key", "Return")
            wait_for(stage="waiting", message="Part 1 of 1")
            act("key", "ctrl+shift+p", "mousemove", 5, 5, "click", 1)
            wait_for(stage="paused")
            midgrey("control", tmp_path, "resume")
            wait_for(phase="vote")
            until(lambda: (screen.rgb[:, 590, 1] == 200).sum() >= 400)
            line = (screen.rgb[140:, 590, 1] == 200).nonzero()[0][:402] + 140
            assert line[-1] - line[0] == 401  # 10 cm, and the thickness of its end marks
            top = line[0] + 1
            act("mousemove", 590, top + 100, "click", 1, "mousemove", 690, top, "mousedown", 1)
            act("mousemove", 800, top + 360, "mouseup", 1, "mousemove", 640, top + 455, "click", 1)
            wait_for(trial=2, phase="vote")
            act("key", "ctrl+shift+q")
            assert presenter.wait(60) == 0
        finally:
            presenter.kill()
    midgrey("export", tmp_path)
    assert read_dat(tmp_path / "export" / "raw.dat")[2][1:] == ["75.0", "10.0", "NaN", "NaN"]
    actions = [kind for kind in event_kinds(tmp_path) if kind not in ("warning", "begin")]
    assert actions == ["pause", "resume", "stop"]
