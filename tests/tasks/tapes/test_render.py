import re
from dataclasses import replace
from fractions import Fraction

import av
import numpy as np
import pytest

from midgrey.errors import MidgreyError
from midgrey.exchange.edl import Edit, EditList, write_cmx
from midgrey.progress import Cancelled
from midgrey.tasks.tapes.render import render_study
from midgrey.video.formats import PIXELS
from midgrey.video.packing import Planes
from midgrey.video.reading import open_clip, read_planes
from midgrey.video.writing import write_clip
from support.commands import midgrey
from support.studies import clip_id, make_study, read_csv
from support.tapes import tape_codes, tape_lumas, tape_sound
from support.tones import libltc_read

CMX_EVENT = re.compile(r"(\d{3})  (\S+) +V     C        ((?:\d\d:\d\d:\d\d[:;]\d\d ?){4})")


def test_a_dscqs_tape_holds_the_plan_where_its_lists_and_its_time_code_say(tmp_path):
    study = make_study(tmp_path / "s", sources=2, size=(320, 144), rate="30000/1001", design={"sessions": 2})
    done = midgrey("render", study.folder, "--out", tmp_path / "out", "--leader", 1)
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        f"T_r1_session{session}.{kind}" for session in (1, 2) for kind in ("csv", "edl", "mkv")
    ]
    assert "01:00:00;00" in done.stdout

    tape = tmp_path / "out" / "T_r1_session2.mkv"
    expected = [None] * 30
    for trial in (row for row in read_csv(study.folder / "plan.csv") if row["session"] == "2"):
        for letter in 2 * trial["order"]:
            clip = clip_id(trial["source"], "ref" if letter == "S" else trial["hrc"])
            expected += [None] * 2 + [(clip, frame) for frame in range(5)]
        expected += [None] * 6
    codes = tape_codes(tape)
    assert codes == expected + [None] * 60

    heard = libltc_read(tape_sound(tape), 48000, 29.97)
    frame_at = {label: start / 1601.6 for label, start, _ in heard}
    assert len(heard) >= len(codes) - 2
    assert frame_at["01:00:00;00"] == pytest.approx(30, abs=0.01)
    table, events = (
        read_csv(tape.with_suffix(".csv")),
        CMX_EVENT.findall(tape.with_suffix(".edl").read_text()),
    )
    assert [row["content"] for row in table[:5]] == ["bars", "pluge", "grey-scale", "slate", "page"]
    assert [row["record_out"] for row in table[:-1]] == [row["record_in"] for row in table[1:]]
    for row, (_, reel, labels) in zip(table, events, strict=True):
        assert labels.split() == [row[key] for key in ("source_in", "source_out", "record_in", "record_out")]
        if reel != "AX":
            source, hrc = re.fullmatch(r"clips/src(\d)_(?:hrc)?(\w+)\.y4m", row["content"]).groups()
            assert codes[round(frame_at[row["record_in"]])] == (clip_id(source, hrc), 0)
    assert "FCM: DROP FRAME" in tape.with_suffix(".edl").read_text()


def test_pictures_are_lossless_and_trimmed_and_keep_their_field_order(tmp_path):
    study = make_study(tmp_path, "ntia-hdtv", sources=1, hrcs=1, rate="50", frames=6, material={"trim": 1})
    rng, clips = np.random.default_rng(0), {}
    for hrc in ("ref", "1"):
        path = study.clip_path("1", hrc)
        format = replace(open_clip(path).format, pixels=PIXELS["yuv422p10le"], scan="bff")
        shapes = ((96, 320), (96, 160), (96, 160))
        clips[hrc] = [
            Planes(*(rng.integers(4, 1020, shape, np.uint16) for shape in shapes)) for _ in range(6)
        ]
        write_clip(path, format, clips[hrc])
    (tape,) = render_study(study, tmp_path / "out", randomization=2, leader=0)
    order = [row["hrc"] for row in read_csv(tmp_path / "plan.csv") if row["randomization"] == "2"]
    played = open_clip(tape.video)
    assert (played.format.scan, played.format.rate, played.length) == ("bff", 50, 108)
    for ours, theirs in zip(
        read_planes(played, 0, 8), (p for hrc in order for p in clips[hrc][1:5]), strict=True
    ):
        assert all(map(np.array_equal, ours, theirs))
    assert (tape.end, tape.warnings) == ("01:00:00:04", [])
    assert libltc_read(tape_sound(tape.video), 48000, 25)[-1][0] == "01:00:02:02"


def test_the_leader_shows_patterns_that_no_border_masks(tmp_path):
    study = make_study(tmp_path, sources=1, hrcs=1, size=(320, 144))
    (tape,) = render_study(study, tmp_path / "out", leader=0.2)
    bars, pluge, _, slate, _, _, _, picture, *_ = tape_lumas(tape.video)
    assert (bars[0, 0], bars[-1, -1], pluge.min()) == (235, 16, 12)
    assert slate.max() > slate[0, 0] == 79
    assert (picture[:14] == 79).all()
    with av.open(str(tape.video)) as file:
        assert file.metadata["TIMECODE"] == "00:59:59:20"


def test_a_fault_or_a_cancel_leaves_no_part_of_a_tape(tmp_path):
    def cancel(label, done):
        if done > 0.3:
            raise Cancelled

    study = make_study(tmp_path, sources=2)
    with pytest.raises(Cancelled):
        render_study(study, tmp_path / "out", leader=0, progress=cancel)
    with pytest.raises(MidgreyError, match="no such session"):
        render_study(study, tmp_path / "out", session=4)
    study.clip_path("2", "2").unlink()
    with pytest.raises(MidgreyError, match="the clip is missing"):
        render_study(study, tmp_path / "out")
    assert not list((tmp_path / "out").iterdir())


def test_a_long_list_goes_on_in_a_second_file_and_a_name_stays_on_its_line(tmp_path):
    edits = [Edit(n, 1, "clips/köln\n001.yuv", "clip", clip_start=0) for n in range(1001)]
    paths = write_cmx(tmp_path / "t.edl", EditList("T", edits, Fraction(25), Fraction(25), 0))
    assert [len(CMX_EVENT.findall(path.read_text("ascii"))) for path in paths] == [999, 2]
    assert "* FROM CLIP NAME: k_ln_001.yuv\n" in paths[1].read_text()
    write_cmx(tmp_path / "t.edl", EditList("T", edits[:5], Fraction(25), Fraction(25), 0))
    assert list(tmp_path.iterdir()) == [tmp_path / "t.edl"]
