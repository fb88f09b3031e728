import numpy as np
import psutil
import soundfile

from midgrey.room.settings import default_room_path
from support.console import quick_study
from support.pulse import NullSink
from support.tapes import tape_sound, write_room
from support.tones import slider_tone


def test_tapes_are_rendered_listened_for_and_added_from_a_capture(
    open_console, tmp_path, monkeypatch, request
):
    study = quick_study(
        tmp_path / "study", "ntia-hdtv", sources=1, hrcs=1, frames=26, design={"randomizations": 1}
    )
    console = open_console(study.folder)
    console.open("run", "Tapes")
    console.click("Listen")
    assert "listening needs a sound card" in console.text()

    console.click("Render…", settle=False)
    console.choose(tmp_path)
    assert "Wrote 1 tape" in console.text()

    default_room_path().parent.mkdir(exist_ok=True)
    write_room(default_room_path(), ["1A"])
    with NullSink() as card:
        for name, value in card.variables.items():
            monkeypatch.setenv(name, value)
        console.click("Listen")
        listener = psutil.Process(console.study_model.live.pid)
        request.addfinalizer(lambda: listener.is_running() and listener.kill())
        console.open("run", "Session")
        console.wait(lambda: "Play session 1 of randomization 1 from its start" in console.text())
        assert "slider 1A has no tone" in console.text()
        console.click("Stop…")
        console.click("Stop the session")
        console.wait(lambda: not console.study_model.in_session)

    code = tape_sound(tmp_path / "T_r1_session1.mkv")[-5 * 48000 :]
    soundfile.write(tmp_path / "a.wav", np.stack([slider_tone(0 * code + 40, 48000), code], axis=1), 48000)
    console.open("run", "Tapes")
    assert "Still to be shown: trials 1 to 2" in console.text()
    console.click("Add a capture…", settle=False)
    console.choose(tmp_path / "a.wav")
    assert "stored 4 votes on 2 trials, none missing. The session is complete." in console.text()


def test_rendering_gives_way_to_a_session(open_console, tmp_path):
    study = quick_study(tmp_path / "study", sources=2, hrcs=2)
    console = open_console(study.folder)
    console.open("run", "Tapes")
    console.click("Render…", settle=False)
    console.dialog.fileSelected.emit(str(tmp_path))  # no event may pass before the session starts
    console.study_model.session_starting.emit()
    console.dialog.reject()
    console.settle()
    assert "Rendering was stopped" in console.text()
    assert not list(tmp_path.glob("*session*.mkv"))
