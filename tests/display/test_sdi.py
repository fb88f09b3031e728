"""The real pydecklink binding, over a stand-in for the card's driver that records the wire."""

import os
import subprocess
import sys
import zlib
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest

from midgrey.record.file import reading
from midgrey.video.formats import FormatHint
from midgrey.video.packing import Planes, pack, split, unpack
from midgrey.video.reading import open_clip
from support import witness
from support.commands import midgrey
from support.hdr import PQ_CODES, room_file
from support.pulse import NullSink
from support.sounds import Ear, noise, sound_study
from support.studies import clip_id, make_study, read_csv

pytestmark = pytest.mark.skipif(sys.version_info < (3, 12), reason="pydecklink needs Python 3.12")
PAL = FormatHint(format="625/50").headerless()


@pytest.fixture(scope="module")
def driver(tmp_path_factory):
    folder, source = tmp_path_factory.mktemp("driver"), Path(witness.__file__).with_name("decklink_standin.c")
    subprocess.run(
        [
            "gcc",
            "-std=c11",
            "-O2",
            "-shared",
            "-fPIC",
            "-pthread",
            source,
            "-o",
            folder / "libDeckLinkAPI.so",
        ],
        check=True,
    )
    return folder


@pytest.fixture
def card(driver, tmp_path):
    return os.environ | {"LD_LIBRARY_PATH": str(driver), "STANDIN_LOG": str(tmp_path / "log")}


def wire(path, format):
    """The pictures on the wire, less the repeats of one slot in the next."""
    slots = np.memmap(path, np.uint8, "r").reshape(-1, format.frame_bytes)
    return [unpack(split(np.array(next(run)), format), format) for _, run in groupby(slots, zlib.crc32)]


@pytest.mark.parametrize(
    ("size", "rate", "scan", "pixels", "mode"),
    [
        ("720x486", "29.97", "bff", "uyvy422", "NTSC"),
        ("720x576", "25", "tff", "v210", "PAL"),
        ("1280x720", "59.94", "progressive", "v210", "720p59.94"),
        ("1920x1080", "25", "tff", "uyvy422", "1080i50"),
        ("1920x1080", "25", "progressive", "v210", "1080p25"),
        ("3840x2160", "25", "progressive", "uyvy422", "2160p25"),
    ],
)
def test_a_file_in_the_cards_format_reaches_the_wire_byte_for_byte(
    card, tmp_path, size, rate, scan, pixels, mode
):
    # Three frames fit in the preroll, so however slow the machine, none can be late.
    count = FormatHint(size=size, pixels=pixels).headerless().frame_bytes
    frames = [np.random.default_rng(n).bytes(count) for n in range(3)]
    (tmp_path / "a.yuv").write_bytes(b"".join(frames))
    flags = ("--size", size, "--rate", rate, "--scan", scan, "--pixels", pixels)
    midgrey("play", tmp_path / "a.yuv", *flags, "--output", "sdi:0", env=card)
    head, *slots = (line.split() for line in (tmp_path / "log").read_text().splitlines())
    assert head[1] == mode
    assert [(state, int(crc, 16)) for _, _, state, crc in slots[:3]] == [
        ("shown", zlib.crc32(each)) for each in frames
    ]


def test_another_format_is_centred_with_its_luma_untouched_and_its_colour_converted(card, tmp_path):
    hint = FormatHint(size="640x360", rate="50")  # BT.601, and the smallest mode at this rate is BT.709
    luma = np.random.default_rng(0).integers(16, 236, (360, 640))
    chroma = np.full((180, 320), 128)
    red = [np.full_like(like, code) for like, code in ((luma, 81), (chroma, 90), (chroma, 240))]
    frames = (pack(Planes(*planes), hint.headerless()) for planes in ((luma, chroma, chroma), red))
    (tmp_path / "a.yuv").write_bytes(b"".join(array.tobytes() for frame in frames for array in frame))
    play = ("play", tmp_path / "a.yuv", "--size", hint.size, "--rate", 50, "--output", "sdi:0")
    midgrey(*play, env=card | {"STANDIN_WIRE": str(tmp_path / "wire")})
    grey, coloured, *_ = wire(tmp_path / "wire", FormatHint(size="1280x720", pixels="uyvy422").headerless())
    assert np.array_equal(grey.y[180:540, 320:960], luma)
    assert set(grey.y[:180].flat) == {79}
    assert [int(plane[360, 300 if plane.shape[1] < 1280 else 600]) for plane in coloured] == pytest.approx(
        [63, 102, 240], abs=1
    )


def sdi_study(folder):
    study = make_study(
        folder, sources=2, hrcs=1, frames=2, material={"format": "625/50"}, timing={"gap": 0.04, "vote": 0.04}
    )
    for source in "12":
        for hrc in ("ref", "1"):
            frames = []
            for number in range(2):
                luma = np.full((576, 720), 150, np.uint8)
                witness.stamp(luma, clip_id(source, hrc), number)
                frames += pack(Planes(luma, *[np.full((576, 360), 100, np.uint8)] * 2), PAL)
            study.clip_path(source, hrc).with_suffix(".yuv").write_bytes(
                b"".join(map(np.ndarray.tobytes, frames))
            )
    study.settings_path.write_text(study.settings_path.read_text().replace(".y4m", ".yuv"))
    return ("run", folder, "--group", 1, "--simulate", "--output", "sdi:0")


@pytest.mark.realtime
def test_a_session_goes_out_with_captions_and_mask_and_the_cards_drop_is_logged(card, tmp_path):
    run = sdi_study(tmp_path)
    midgrey(*run, env=card | {"STANDIN_WIRE": str(tmp_path / "wire")})
    pictures = wire(tmp_path / "wire", PAL)
    clips = [each for each in pictures if each.cb[288, 100] == 100]
    midgrey("export", tmp_path)
    log = read_csv(tmp_path / "export" / "frames.csv")
    assert len(clips) >= 16 - sum(int(row["dropped"]) for row in log) > 0
    for each in clips:
        assert (each.y == 79).sum() == 720 * 576 - 692 * 548
        assert (each.cb == 128).sum() == 360 * 576 - 346 * 548
    assert any(each.y.max() > 150 and set(each.cb.flat) == {128} for each in pictures)


@pytest.mark.realtime
def test_the_cards_drops_enter_the_frame_log(card, tmp_path):
    run = sdi_study(tmp_path)
    study = tmp_path / "study.toml"
    study.write_text(study.read_text().replace("gap = 0.04", "gap = 0.4"))
    assert "dropped frames" in midgrey(*run, env=card | {"STANDIN_DROP": "40"}).stderr
    midgrey("export", tmp_path)
    assert int(read_csv(tmp_path / "export" / "frames.csv")[0]["dropped"]) >= 1


def test_an_unplugged_card_stops_the_session_which_resumes(card, tmp_path):
    run = sdi_study(tmp_path)
    assert "stopped answering" in midgrey(*run, status=1, env=card | {"STANDIN_UNPLUG": "10"}).stderr
    assert "finished" in midgrey(*run, env=card).stdout
    midgrey("export", tmp_path)
    assert len([row for row in read_csv(tmp_path / "export" / "votes.csv") if row["score"]]) == 4


def test_no_driver_no_card_and_no_mode(card, tmp_path):
    witness.write_clip(tmp_path / "a.y4m", 1, (320, 96), "24", 1)
    play = ("play", tmp_path / "a.y4m", "--output", "sdi:0")
    assert "no DeckLink driver" in midgrey(*play, status=1).stderr
    assert "finds no card" in midgrey(*play, status=1, env=card | {"STANDIN_NO_CARD": "1"}).stderr
    assert (
        "at 24 fps in uyvy422. Convert the clips to one that it has: 525i59.94, 625i50"
        in midgrey(*play, status=1, env=card).stderr
    )


def test_an_hdr_clips_codes_reach_the_wire_unchanged_on_a_grey_of_five(card, tmp_path):
    hint = FormatHint(size="640x360", rate="50", pixels="yuv420p10le")
    luma = np.random.default_rng(0).integers(4, 1020, (360, 640))
    planes = Planes(luma, np.full((180, 320), 300), np.full((180, 320), 700))
    (tmp_path / "a.yuv").write_bytes(b"".join(each.tobytes() for each in pack(planes, hint.headerless())))
    flags = ("--size", hint.size, "--rate", 50, "--pixels", hint.pixels, "--transfer", "pq")
    room = room_file(tmp_path, "pq", output="sdi:0")
    midgrey(
        "play",
        tmp_path / "a.yuv",
        *flags,
        "--room",
        room,
        env=card | {"STANDIN_WIRE": str(tmp_path / "wire")},
    )
    sent, *_ = wire(tmp_path / "wire", FormatHint(size="1280x720", pixels="v210").headerless())
    assert np.array_equal(sent.y[180:540, 320:960], luma)
    assert [set(each[180:540, 160:480].flat) for each in sent[1:]] == [{300}, {700}]
    assert set(sent.y[:180].flat) == {PQ_CODES[5]}


def test_two_halves_share_each_frame_on_the_wire_and_two_wholes_that_no_mode_holds_are_refused(
    card, tmp_path
):
    design = {"side_by_side": True, "half": "centre", "randomizations": 1}
    brisk = {"timing": {"gap": 0, "vote": 0.04}, "sources": 1, "hrcs": 1, "frames": 3}
    make_study(tmp_path, "dcr", size=(1920, 1080), design=design, **brisk)
    (tmp_path / "room.toml").write_text('[display]\noutput = "sdi:0"\nsdi_mode = "1080p25"\nscaling = "fit"')
    run = ("run", tmp_path, "--group", 1, "--simulate", "--room", tmp_path / "room.toml")
    halves = (tmp_path / "study.toml").read_text()
    (tmp_path / "study.toml").write_text(halves.replace("centre", "whole"))
    assert "need 3840x1080 pixels, and the screen has 1920x1080" in midgrey(*run, status=1, env=card).stderr
    (tmp_path / "study.toml").write_text(halves)
    midgrey(*run, env=card | {"STANDIN_WIRE": str(tmp_path / "wire")})
    pictures = wire(tmp_path / "wire", FormatHint(size="1920x1080", pixels="uyvy422").headerless())
    clips = [open_clip(tmp_path / "clips" / f"src1_{name}.y4m").frames() for name in ("ref", "hrc1")]
    expected = [np.hstack([frame[0][:, 480:1440] for frame in both]) for both in zip(*clips, strict=True)]
    shown = [each.y for each in pictures if each.y.std() > 30]
    assert shown  # a busy host may make the card drop one
    assert all(any(np.array_equal(luma, each) for each in expected) for luma in shown)


@pytest.mark.realtime
def test_sound_goes_through_the_sound_card_in_time_with_the_playhead(card, tmp_path):
    design = {"hidden_reference": False, "source_gap": 0, "hrc_run": 0}
    sound_study(tmp_path, "acr", size=(720, 576), design=design)
    (room := tmp_path / "room.toml").write_text(
        'paper = [1]\n[display]\noutput = "sdi:0"\n[sound]\noutput = "loop"\nbuffer_ms = 300'
    )
    with NullSink() as sink, Ear(sink) as ear:
        midgrey("run", tmp_path, "--group", 1, "--yes", "--room", room, env=card | sink.variables)
    with reading(tmp_path) as record:  # the stand-in's log has no times, so the playhead's word is taken
        ((seen,),) = record.execute("SELECT due FROM frames WHERE number = 2 + 10")
    assert abs(ear.delay(noise(clip_id(1, 1), 1), 10 / 25, seen)) < 0.02
