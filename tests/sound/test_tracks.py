"""Tracks as real encoders and containers leave them, and what a study makes of them."""

from fractions import Fraction

import av
import numpy as np
import pytest
import soundfile

from midgrey.errors import MidgreyError
from midgrey.sound.study_tracks import StudyTracks
from midgrey.sound.tracks import open_track
from midgrey.study.clips import inspect_clips
from midgrey.tasks.run.preparing import Request, prepare_sitting
from midgrey.tasks.tapes.render import render_study
from support.sounds import RATE, noise, place_of, sound_study
from support.studies import clip_id, read_csv
from support.tapes import tape_sound


def chirp(rate):
    return 0.5 * np.sin(2 * np.pi * (200 + 10000 * (times := np.arange(rate // 10) / rate)) * times)


def encode(path, codec, rate, layout="stereo", sound_from=0.0, picture_from=0.0, hole=False):
    """A second of picture, with a chirp that is due 0.6 s after its first frame."""
    samples = np.zeros(rate, np.float32)
    at = round((0.6 + picture_from - sound_from) * rate)
    samples[at : at + rate // 10] = chirp(rate)
    with av.open(path, "w") as file:
        video = file.add_stream("libx264", 25, width=64, height=64)
        audio = file.add_stream(codec, rate, layout=layout) if codec else None
        for number in range(25):
            picture = av.VideoFrame.from_ndarray(np.full((96, 64), number, np.uint8), "yuv420p")
            picture.pts = number + round(25 * picture_from)
            file.mux(video.encode(picture))
        for first in range(0, rate, rate // 10) if audio else ():
            planes = np.tile(samples[first : first + rate // 10], (av.AudioLayout(layout).nb_channels, 1))
            block = av.AudioFrame.from_ndarray(planes, "fltp", layout)
            block.sample_rate, block.time_base = rate, Fraction(1, rate)
            block.pts = first + round(sound_from * rate)
            if not (hole and first == rate // 5):
                file.mux(audio.encode(block))
        file.mux([*video.encode(), *(audio.encode() if audio else ())])
    return path


@pytest.mark.parametrize(
    ("name", "codec", "rate", "options"),
    [
        ("a.mp4", "aac", 48000, {}),
        ("a.mp4", "aac", 44100, {"sound_from": 0.2}),
        ("a.mp4", "ac3", 48000, {"layout": "5.1"}),
        ("a.mp4", "libmp3lame", 44100, {"layout": "mono"}),
        ("a.mkv", "aac", 48000, {"picture_from": 0.2}),
        ("a.mkv", "libopus", 48000, {}),
        ("a.mkv", "flac", 96000, {"sound_from": 0.3}),
        ("a.mkv", "pcm_s16le", 32000, {"hole": True}),
        ("a.ts", "aac", 48000, {}),
        ("a.ts", "mp2", 48000, {"sound_from": 0.1}),
        ("a.mov", "pcm_s24le", 48000, {"layout": "5.1(side)"}),
        ("a.avi", "pcm_s16le", 22050, {}),
    ],
)
def test_priming_offsets_and_holes_are_allowed_for(tmp_path, name, codec, rate, options):
    track = open_track(encode(tmp_path / name, codec, rate, **options))
    found = place_of(chirp(rate), track.read(0, track.length)[:, 0])
    assert (track.rate, track.start + found / rate) == (rate, pytest.approx(0.6, abs=0.0015))


def test_a_wav_file_stands_in_keeps_its_24_bits_and_is_read_again_once_changed(tmp_path):
    clip = encode(tmp_path / "a.mp4", None, RATE)
    assert open_track(clip) is None
    for seed in (1, 2):
        samples = np.random.default_rng(seed).integers(-(2**23), 2**23, (1000 * seed, 2), np.int32)
        soundfile.write(tmp_path / "a.wav", samples << 8, RATE, "PCM_24")
        assert np.array_equal(open_track(clip).read(0, len(samples)) * 2**23, samples)


def test_what_cannot_be_played_is_refused(tmp_path):
    soundfile.write(tmp_path / "a.wav", noise(1, 0.1, 4), RATE)
    with pytest.raises(MidgreyError, match="Convert it to mono, stereo or"):
        open_track(tmp_path / "a.yuv")
    (tmp_path / "a.wav").write_bytes(b"RIFF and no more")
    with pytest.raises(MidgreyError, match="its sound does not decode"):
        open_track(tmp_path / "a.yuv")


def write_tone(study, hrc, dbfs, seconds=1):
    """BS.1770 is built so that 1 kHz on both channels reads its own level in dBFS."""
    tone = 10 ** (dbfs / 20) * np.sin(2 * np.pi * np.arange(round(seconds * RATE)) / 48)
    soundfile.write(study.clip_path("1", hrc).with_suffix(".wav"), np.stack([tone, tone], 1), RATE, "FLOAT")


def tracks_of(study):
    return StudyTracks(study, inspect_clips(study, [("1", hrc) for hrc in study.settings.material.hrcs])[0])


def test_a_study_names_each_track_that_is_missing_or_wrong(tmp_path):
    study = sound_study(tmp_path, hrcs=5)
    for hrc, *tone in (("ref", -23), ("1", -22.2), ("2", -24.3), ("3", -23, 0.8), ("4", -np.inf)):
        write_tone(study, hrc, *tone)
    study.clip_path("1", "5").with_suffix(".wav").unlink()
    softer, short, silent = tracks_of(study).warnings()
    assert "hrc2.wav: it is 1.3 LU softer than its source src1_ref.wav (-24.3 against -23.0 LUFS)" in softer
    assert "hrc3.wav: its sound lasts 0.80 s and its picture 1.00 s" in short
    assert "hrc4.wav: its sound is silent" in silent
    with pytest.raises(MidgreyError, match=r"hrc5\.y4m: it has no sound track.*Put src1_hrc5\.wav beside it"):
        prepare_sitting(study, Request(1))


def test_levels_change_if_the_study_asks_but_never_so_that_they_clip(tmp_path):
    study = sound_study(tmp_path, hrcs=2, material={"loudness": -20})
    write_tone(study, "1", -26)
    spike = noise(1, 1, level=100)
    spike[100] = 30000
    soundfile.write(study.clip_path("1", "2").with_suffix(".wav"), spike, RATE)
    tracks = tracks_of(study)
    assert tracks.tracks["1", "1"].read(0, RATE).max() == pytest.approx(0.1, rel=0.01)
    assert "hrc2.wav: its peaks would clip at -20 LUFS" in tracks.faults[0]


def test_a_tape_has_the_sound_on_its_frames_beside_the_same_time_code(tmp_path):
    study, silent = (
        sound_study(tmp_path / str(on), frames=5, material={"sound": on}) for on in (True, False)
    )
    tape, plain = (render_study(each, each.folder, 1, 1, leader=0.4)[0].video for each in (study, silent))
    assert np.array_equal(tape_sound(tape), tape_sound(plain))
    with av.open(plain) as file:
        assert len(file.streams.audio) == 1
    with av.open(tape) as file:
        assert file.streams.best("audio").metadata["title"] == "Sound"
        heard = np.concatenate([each.to_ndarray().reshape(-1, 2) for each in file.decode(audio=1)]) >> 16
    order = read_csv(study.folder / "plan.csv")[0]["order"]
    for index, letter in enumerate(2 * order):
        first = (10 + 2 + 7 * index) * 1920  # the leader, and a grey of two frames before each clip
        sound = noise(clip_id(1, "ref" if letter == "S" else 1), 0.2)
        assert np.array_equal(heard[first + 240 : first + 9360], sound[240:-240])
        heard[first : first + 9600] = 0
    assert not heard.any()
