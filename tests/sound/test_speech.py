import sys

import numpy as np
import pytest
import soundfile

from midgrey.errors import MidgreyError
from midgrey.sound import speech
from midgrey.study.languages import languages


def test_the_synthesizer_speaks_each_language_in_its_own_way():
    spoken = [speech.prepare(["27", "A", "B"], language, None, 16000) for language in languages()]
    assert len({words["27"].tobytes() for words in spoken}) == len(languages())
    for words in spoken:
        assert 0.1 < words["A"].size / 16000 < words["27"].size / 16000 < 1.6
        assert words["A"].tobytes() != words["B"].tobytes()


def test_a_recording_is_trimmed_and_resampled(tmp_path):
    tone = 0.1 * np.sin(2 * np.pi * 500 * np.arange(4000) / 8000)
    (tmp_path / "de").mkdir()
    soundfile.write(
        tmp_path / "de" / "07.FLAC", np.pad(np.stack([tone, tone], 1), ((9000, 9000), (0, 0))), 8000
    )
    word = speech.prepare(["7"], "de", tmp_path, 48000)["7"]
    assert word.size / 48000 == pytest.approx(0.5, abs=0.05)
    assert np.abs(np.fft.rfft(word, 48000)).argmax() == 500


def test_faults_name_the_file_and_the_fix(tmp_path, monkeypatch):
    def fault(*words, folder=tmp_path):
        with pytest.raises(MidgreyError) as caught:
            speech.prepare(words, "en", folder, 48000)
        return str(caught.value)

    (tmp_path / "a.wav").write_text("not sound")
    soundfile.write(tmp_path / "B.wav", np.zeros(800), 8000)
    assert "no such folder" in fault("A", folder=tmp_path / "gone")
    assert "lacks 2.wav, 10.wav" in fault("A", "10", "2")
    assert "a.wav: it cannot be read as sound" in fault("A")
    assert "B.wav: it is silent" in fault("B")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "Install the package espeak-ng" in fault("A", folder=None)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has LD_LIBRARY_PATH")
def test_the_synthesizer_does_not_load_a_bundles_libraries(tmp_path, monkeypatch):
    (tmp_path / "libc.so.6").write_text("not this system's")
    monkeypatch.setenv("LD_LIBRARY_PATH", f"{tmp_path}:{tmp_path}:/usr/local/lib")
    with pytest.raises(MidgreyError, match="could not speak"):
        speech.prepare(["A"], "en", None, 16000)
    monkeypatch.setattr(sys, "_MEIPASS", str(tmp_path), raising=False)
    assert speech.prepare(["A"], "en", None, 16000)["A"].size
