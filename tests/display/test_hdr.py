"""An HDR monitor gets the clips' own codes, and nothing that would dazzle. Judged on the screen and on the wire."""

import json
import subprocess
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from midgrey.material.doubts import source_doubts
from midgrey.room import monitor_checks, monitors
from midgrey.tasks.material.thumbnails import thumbnail
from midgrey.video.formats import PIXELS, FormatHint, VideoFormat
from midgrey.video.packing import Planes
from midgrey.video.patterns import pattern_clip
from midgrey.video.reading import open_clip
from midgrey.video.writing import write_clip
from support import witness
from support.commands import MIDGREY, midgrey
from support.hdr import PQ_CODES, make_pq_study, room_file
from support.waiting import until

FORMAT = VideoFormat(96, 64, Fraction(25), PIXELS["yuv444p10le"], transfer="pq")
PICTURE = np.s_[88:152, 112:208]


@pytest.fixture(scope="module")
def deep():
    with witness.Screen((320, 240), depth=30) as screen:
        yield screen


@pytest.mark.parametrize("renderer", ["opengl", "cpu"])
@pytest.mark.parametrize(("transfer", "levels", "grey"), [("pq", "expand", 254), ("hlg", "video", 231)])
def test_a_ten_bit_screen_gets_bt_2020_on_a_grey_of_five(deep, tmp_path, renderer, transfer, levels, grey):
    y, cb, cr = codes = np.random.default_rng(0).integers(64, 940, (3, 64, 96)).astype("<u2")
    (tmp_path / "a.yuv").write_bytes(codes.tobytes())
    luma, blue, red = (y - 64.0) / 876, (cb - 512.0) / 896, (cr - 512.0) / 896
    rgb = np.stack([luma + 1.4746 * red, luma - 0.16455 * blue - 0.57135 * red, luma + 1.8814 * blue], -1)
    expected = (rgb * 1023 if levels == "expand" else 64 + 876 * rgb).clip(0, 1023)
    room = room_file(tmp_path, transfer, renderer=renderer, levels=levels)
    hint = ("--size", "96x64", "--pixels", "yuv444p10le", "--transfer", transfer)

    def seen():
        return deep.words[..., None] >> [20, 10, 0] & 1023

    with subprocess.Popen(
        [*MIDGREY, "play", tmp_path / "a.yuv", *hint, "--loop", "0", "--room", room], env=deep.env
    ) as player:
        try:
            until(lambda: np.abs(seen()[PICTURE] - expected).max() <= 1)
            assert set(seen()[:80].flat) == {grey}
        finally:
            player.kill()


def test_another_range_and_eight_bits_are_refused(screen, tmp_path):
    make_pq_study(tmp_path)
    for monitor, cause in (("sdr", "is PQ"), ("hlg", "set to HLG"), ("pq", "needs 10 bits a colour")):
        room = room_file(tmp_path, monitor)
        assert (
            cause
            in midgrey(
                "run", tmp_path, "--group", 1, "--yes", "--room", room, status=1, env=screen.env
            ).stderr
        )
    findings = json.loads(
        midgrey("check", tmp_path, "--json", "--room", room, status=1, env=screen.env).stdout
    )
    assert any(each["result"] == "failed" and "needs 10 bits" in each["detail"] for each in findings)


def test_check_gives_each_clips_light_beside_the_monitors_peak(tmp_path):
    study, room = make_pq_study(tmp_path), room_file(tmp_path, "pq", output="none")
    monitors.add("HDR", {"hdr": True, "hdr_peak": 600}, room)
    luma = np.full((96, 320), PQ_CODES[100], "<u2")
    luma[5, 5] = PQ_CODES[1000]
    chroma = np.full((48, 160), 512, "<u2")
    clip = study.clip_path("1", "1")
    write_clip(clip, open_clip(clip).format, [Planes(luma, chroma, chroma)] * 3)
    findings = json.loads(midgrey("check", tmp_path, "--json", "--room", room, status=None).stdout)
    light = {each["detail"].split()[0]: each for each in findings if each["name"] == "Light"}
    assert [name for name, each in light.items() if each["result"] == "warning"] == [clip.name]
    assert "peaks at 1,004 cd/m², with a mean of 99.9. The monitor gives 600" in light[clip.name]["detail"]


def test_other_primaries_than_the_sources_are_named(tmp_path):
    flat = [Planes(*np.full((3, 64, 96), 512, "<u2"))]
    write_clip(tmp_path / "a.mkv", FORMAT, flat)
    source = open_clip(tmp_path / "a.mkv").format
    assert (source.transfer, source.matrix, source.primaries) == ("pq", "bt2020", "BT.2020")
    (doubt,) = source_doubts(replace(source, primaries="P3"), source)
    assert doubt.cause == "the primaries are P3, and the source's are BT.2020"


def test_a_thumbnail_shows_reference_white_as_nearly_white(tmp_path):
    chroma = np.full((64, 96), 512, "<u2")
    write_clip(tmp_path / "a.mkv", FORMAT, [Planes(np.full_like(chroma, PQ_CODES[203]), chroma, chroma)])
    assert 205 < thumbnail(open_clip(tmp_path / "a.mkv"), 8).min() < 235  # unmapped, it would be 148


def test_the_patterns_have_their_codes():
    format = FormatHint(size="1920x1080", pixels="yuv422p10le", transfer="pq").headerless()

    def lumas(name):
        return set(np.unique(next(pattern_clip(name, format).planes()).y))

    assert lumas("hdr-pluge") == {48, 64, 80, 399}
    assert lumas("hdr-peak") == {64, 940}
    assert set(PQ_CODES.values()) < lumas("hdr-staircase")
    assert lumas("white") == {PQ_CODES[203]}


def test_a_monitor_is_judged_by_bt_2100():
    readings = {"hdr": True, "hdr_peak": 2000, "hdr_black": 0.05, "hdr_background": 5, "light_203": 343}
    failed = [each.name for each in monitor_checks.checks(readings) if not each.passed]
    assert failed == ["HDR black", "Step of 203 cd/m²"]
    # BT.2408 has 75% HLG at 343 cd/m² on a monitor of 2,000.
    assert [
        each.name for each in monitor_checks.checks(readings | {"hlg": True}) if not each.passed
    ] == failed[:1]
    assert "White, as set" not in monitor_checks.missing(readings)
