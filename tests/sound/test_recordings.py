import contextlib

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from midgrey.errors import MidgreyError
from midgrey.sound.recordings import Recorder, open_recording

SOUND = np.random.default_rng(0).uniform(-0.9, 0.9, (3000, 2))


def samples(path):
    return np.concatenate(list(open_recording(path).blocks()))


def written(folder, subtype="PCM_16", kind="WAV"):
    soundfile.write(folder / "sound.wav", SOUND, 11025, subtype, format=kind)
    return folder / "sound.wav"


@pytest.mark.parametrize(
    ("kind", "subtype"),
    [
        ("WAV", "PCM_U8"),
        ("WAV", "PCM_24"),
        ("WAVEX", "PCM_32"),
        ("WAV", "FLOAT"),
        ("RF64", "PCM_16"),
        ("FLAC", "PCM_24"),
    ],
)
def test_any_kind_of_sample(tmp_path, kind, subtype):
    path = written(tmp_path, subtype, kind)
    assert samples(path) == pytest.approx(SOUND, abs=0.01)
    assert open_recording(path).unclosed_from is None


@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24", "FLOAT"])
@pytest.mark.parametrize("claimed", [None, 0, 2400, 0xFFFFFFFF])
def test_a_file_that_a_crash_left_gives_all_that_it_holds(tmp_path, subtype, claimed):
    path = written(tmp_path, subtype)
    data = bytearray(path.read_bytes()[:-1])
    if claimed is not None:
        at = data.index(b"data") + 4
        data[at : at + 4], data[4:8] = claimed.to_bytes(4, "little"), (36).to_bytes(4, "little")
    path.write_bytes(data)
    assert samples(path) == pytest.approx(SOUND[:-1], abs=1e-4)
    assert open_recording(path).unclosed_from


def test_notes_after_the_samples_are_not_sound(tmp_path):
    path = written(tmp_path)
    path.write_bytes(path.read_bytes() + b"LIST\x04\0\0\0INFO")
    assert len(samples(path)) == len(SOUND)


def test_a_capture_is_a_whole_file_after_every_block(tmp_path):
    recorder, block = Recorder(tmp_path / "new.wav", 48000, 2), (SOUND * 32767).astype(np.int16)
    for count in (1, 2):
        recorder.write(block)
        found, rate = soundfile.read(tmp_path / "new.wav", dtype="int16")
        assert rate == 48000
        assert np.array_equal(found, np.tile(block, (count, 1)))
    recorder.close()


@pytest.mark.parametrize(
    ("size", "cause"), [(0, "cannot be read as sound"), (30, "cannot be read"), (44, "no sound")]
)
def test_too_little_of_a_file(tmp_path, size, cause):
    path = written(tmp_path)
    path.write_bytes(path.read_bytes()[:size])
    with pytest.raises(MidgreyError, match=cause):
        open_recording(path)


@settings(max_examples=150)
@given(
    st.dictionaries(st.integers(0, 90), st.integers(0, 255), max_size=4), st.sampled_from(["PCM_16", "FLOAT"])
)
def test_a_damaged_header_is_read_or_refused(tmp_path, changes, subtype):
    path = written(tmp_path, subtype)
    data = bytearray(path.read_bytes())
    for place, byte in changes.items():
        data[place] = byte
    path.write_bytes(data)
    with contextlib.suppress(MidgreyError):
        assert all(np.isfinite(block).all() for block in open_recording(path).blocks())
