import json
import subprocess

from support.commands import MIDGREY, midgrey
from support.studies import make_study


def test_check_passes_a_sound_study_and_finds_each_fault_of_a_spoilt_one(screen, tmp_path):
    study = make_study(tmp_path, rate="2")
    done = subprocess.run([*MIDGREY, "check", tmp_path, "--json"], env=screen.env, capture_output=True)
    found = json.loads(done.stdout)
    failed = [each["name"] for each in found if each["result"] == "failed"]
    assert (done.returncode, failed) in ((0, []), (1, ["Pace"]))  # a busy host rightly fails the pace
    results = {each["name"]: each["result"] for each in found}
    assert (results["Clips"], results["Disk"], results["Monitors"]) == ("ok", "ok", "warning")
    assert "Pace" in results
    assert any("no working vertical sync" in each["detail"] for each in found)

    study.clip_path("1", "1").unlink()
    study.clip_path("2", "ref").write_bytes(study.clip_path("2", "ref").read_bytes()[:-9])
    (tmp_path / "room.toml").write_text(
        f'[display]\noutput = "screen:4"\n[[sliders]]\nkind = "serial"\ndevice = "{tmp_path}/port"\nchannels = ["1A"]'
    )
    found = json.loads(
        midgrey(
            "check", tmp_path, "--json", "--room", tmp_path / "room.toml", status=1, env=screen.env
        ).stdout
    )
    assert [each["name"] for each in found if each["result"] == "failed"] == [
        "Clips",
        "Clips",
        "Viewers",
        "Display",
        "Sliders",
    ]


def test_check_finds_scales_that_a_session_would_refuse(screen, tmp_path):
    make_study(tmp_path, "ntia-hdtv", sources=2, hrcs=1, frames=1, size=(1280, 96), rate="1")
    assert "no room for the scale" in midgrey("check", tmp_path, status=1, env=screen.env).stderr
