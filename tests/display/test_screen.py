"""What reaches the frame buffer of a real X server, through each renderer."""

import pickle
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product
from subprocess import PIPE

import av
import numpy as np
import pytest

from midgrey.video.formats import PIXELS, VideoFormat
from midgrey.video.packing import Planes, pack
from midgrey.video.writing import write_clip
from support import witness
from support.commands import MIDGREY, midgrey
from support.waiting import until

# Shows each clip named on a line of its input, and prints the screen's pixels after each swap.
VIEWER = """
import pickle, sys
from PySide6.QtGui import QImage
from midgrey.display.base import Picture, Surround
from midgrey.display.screen import ScreenDisplay
from midgrey.room.settings import DisplaySettings

settings, border, pictures = pickle.load(sys.stdin.buffer)
display, grabs = ScreenDisplay(DisplaySettings(**settings), Surround(79, border), timed=False), []

def swap_and_grab(swap=display._renderer.swap):
    swap()
    image = display.screen.grabWindow(0).toImage().convertToFormat(QImage.Format.Format_RGB888)
    grabs.append(bytes(image.constBits()))

display._renderer.swap = swap_and_grab
for frame, format in pictures:
    display.show(Picture(frame, format), format.rate)
pickle.dump(grabs, sys.stdout.buffer)
"""
# Another program's black window, which takes the focus and stays until its input ends.
INTRUDER = """
import sys
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

application, window = QApplication([]), QWidget(styleSheet="background: black")
window.showMaximized()
window.activateWindow()
assert QTest.qWaitForWindowActive(window, 30000)
QTest.qWait(200)
print("active", flush=True)
sys.stdin.read()
"""
WEIGHTS = {"bt601": (0.299, 0.114), "bt709": (0.2126, 0.0722), "bt2020": (0.2627, 0.0593)}
BASE = VideoFormat(96, 64, Fraction(25), PIXELS["yuv444p"])
PICTURE = np.s_[88:152, 112:208]


@pytest.fixture(scope="module", params=["opengl", "cpu"])
def shown(request, show):
    return partial(show, renderer=request.param)


@pytest.fixture(scope="module")
def show():
    def show(pictures, border=0, **settings):
        job = pickle.dumps(
            (
                settings,
                border,
                [(pack(planes, format), format) for planes, format in pictures],
            )
        )
        done = subprocess.run(
            [sys.executable, "-c", VIEWER], input=job, env=small.env, stdout=subprocess.PIPE, check=True
        )
        return [
            np.frombuffer(grab, np.uint8).reshape(240, 320, 3).astype(int)
            for grab in pickle.loads(done.stdout)
        ]

    with witness.Screen((320, 240)) as small:
        yield show


def equations(y, cb, cr, matrix="bt601", depth=8, full=False):
    """R'G'B' in 8-bit codes, written out from the recommendations."""
    kr, kb = WEIGHTS[matrix]
    scale, top = 2 ** (depth - 8), 2**depth - 1
    luma = y / top if full else (y / scale - 16) / 219
    blue, red = ((c - 128 * scale) / (top if full else 224 * scale) for c in (cb, cr))
    r, b = luma + 2 * (1 - kr) * red, luma + 2 * (1 - kb) * blue
    return np.clip(np.stack([r, (luma - kr * r - kb * b) / (1 - kr - kb), b], axis=-1), 0, 1) * 255


def planes_of(format, y, cb=128, cr=128):
    shapes = ((format.height, format.width), format.chroma_shape, format.chroma_shape)
    return Planes(
        *(
            np.broadcast_to(v, shape).astype(format.pixels.dtype)
            for v, shape in zip((y, cb, cr), shapes, strict=True)
        )
    )


def test_flat_patches_are_within_a_code_in_every_format(shown):
    rng, cases = np.random.default_rng(0), []
    names = [name for name in PIXELS if not name.startswith("gbr")]
    for name, matrix, full, scan in product(names, WEIGHTS, (False, True), ("progressive", "tff")):
        format = replace(BASE, pixels=PIXELS[name], tagged_matrix=matrix, full_range=full, scan=scan)
        codes = rng.integers(16 << format.pixels.depth - 8, 240 << format.pixels.depth - 8, 3)
        cases.append(
            (planes_of(format, *codes), format, equations(*codes, matrix, format.pixels.depth, full))
        )
    for grab, (_, format, expected) in zip(
        shown([case[:2] for case in cases], interlaced="woven"), cases, strict=True
    ):
        assert np.abs(grab[PICTURE] - expected).max() <= 1, format


def test_one_clip_pixel_is_one_screen_pixel_centred_on_mid_grey(shown):
    luma = np.random.default_rng(1).integers(16, 236, (64, 96))
    formats = [replace(BASE, pixels=PIXELS[name]) for name in ("yuv420p", "uyvy422", "v210", "gbrp")]
    steps = [1 << format.pixels.depth - 8 for format in formats]
    for grab in shown(
        [(planes_of(f, luma * s, 128 * s, 128 * s), f) for f, s in zip(formats, steps, strict=True)]
    ):
        assert np.abs(grab[PICTURE] - ((luma - 16) * 255 / 219)[..., None]).max() <= 1
        grab[PICTURE] = 73
        assert set(grab.flat) == {73}


def test_nothing_of_an_earlier_picture_stays_on_the_screen(shown):
    large = replace(BASE, width=200, height=120)
    sequence = [(large, 235), (large, 16), (BASE, 235), (BASE, 16), (large, 235), (BASE, 235)]
    screens = shown([(planes_of(format, luma), format) for format, luma in sequence])
    for screen, (format, luma) in zip(screens, sequence, strict=True):
        expected = np.full((240, 320, 3), 73)
        expected[PICTURE if format is BASE else np.s_[60:180, 60:260]] = 255 if luma == 235 else 0
        assert np.array_equal(screen, expected)


@pytest.mark.parametrize(("siting", "x", "y"), [("left", 0, 0.5), ("center", 0.5, 0.5), ("topleft", 0, 0)])
def test_chroma_lies_where_its_siting_says(shown, siting, x, y):
    format = replace(BASE, pixels=PIXELS["yuv420p"], siting=siting)
    rows, columns = np.mgrid[:32, :48]
    (grab,) = shown([(planes_of(format, 126, 96 + 16 * (columns % 5), 96 + 16 * (rows % 5)), format)])
    rows, columns = np.mgrid[2:8, 2:8]
    expected = equations(np.full((6, 6), 126), 96 + 8 * (columns - x), 96 + 8 * (rows - y))
    assert np.abs(grab[PICTURE][2:8, 2:8] - expected).max() <= 2


def test_fields_come_one_at_a_time_in_their_order_with_their_own_chroma(shown):
    top, bottom = (200, 90, 160), (60, 170, 100)
    formats = [replace(BASE, pixels=PIXELS["yuv420p"], scan=scan) for scan in ("tff", "bff")]
    stripes = [np.tile([[a], [b]], (count, 1)) for a, b, count in zip(top, bottom, (32, 16, 16), strict=True)]
    grabs = shown([(planes_of(format, *stripes), format) for format in formats])
    for grab, codes in zip(grabs, (top, bottom, bottom, top), strict=True):
        assert np.abs(grab[PICTURE] - equations(*codes)).max() <= 1
    (woven,) = shown([(planes_of(formats[0], *stripes), formats[0])], interlaced="woven")
    assert (
        np.abs(
            woven[PICTURE] - equations(*(each[:2].repeat(96, 1) for each in stripes))[np.arange(64) % 2]
        ).max()
        <= 1
    )


def test_video_levels_the_border_and_the_photodiode(shown):
    first, second = shown([(planes_of(BASE, 12), BASE)] * 2, border=14, levels="video", photodiode=True)
    assert (first[-1, 0, 0], second[-1, 0, 0]) == (255, 0)
    assert (first == 12).all(axis=2).sum() == (96 - 28) * (64 - 28)
    assert set(first[PICTURE][:14].flat) == {79}


def test_scaling_corrects_the_aspect_and_keeps_a_smooth_picture_true(shown):
    format = replace(BASE, pixel_aspect=Fraction(4, 3))

    def wave(x, y):
        return 126 + 50 * np.sin(x / 3) + 40 * np.sin(y / 4)

    for scaling, width, height in (("aspect", 128, 64), ("fit", 320, 160)):
        (grab,) = shown(
            [(planes_of(format, np.rint(wave(*np.meshgrid(range(96), range(64))))), format)], scaling=scaling
        )
        x, y = np.meshgrid(
            (np.arange(width) + 0.5) * 96 / width - 0.5, (np.arange(height) + 0.5) * 64 / height - 0.5
        )
        seen = grab[120 - height // 2 : 120 + height // 2, 160 - width // 2 : 160 + width // 2, 1]
        assert np.abs(seen - (wave(x, y) - 16) * 255 / 219)[10:-10, 10:-10].max() < 2


@pytest.mark.parametrize(("border", "scaling"), [(0, "off"), (3, "off"), (2, "fit")])
def test_the_renderers_agree_on_noise_of_every_format_and_odd_size(show, border, scaling):
    rng, pictures = np.random.default_rng(2), []
    sizes = [(7, 9), (98, 67), (131, 50)] if scaling == "off" else [(131, 50), (402, 301)]
    for name, (width, height), scan in product(PIXELS, sizes, ("progressive", "bff")):
        width += width % 2 * (name in ("uyvy422", "v210"))
        siting = rng.choice(["left", "center", "topleft"]) if not name.startswith("gbr") else "left"
        format = VideoFormat(width, height, Fraction(25), PIXELS[name], scan, siting=str(siting))
        step, shapes = 1 << format.pixels.depth - 8, [(height, width), *[format.chroma_shape] * 2]
        pictures.append(
            (planes_of(format, *(rng.integers(step, 255 * step, each) for each in shapes)), format)
        )
    opengl, cpu = (show(pictures, border, renderer=each, scaling=scaling) for each in ("opengl", "cpu"))
    assert len(cpu) == len(pictures) * 3 // 2
    assert max(np.abs(one - other).max() for one, other in zip(opengl, cpu, strict=True)) <= 1
    assert max(np.abs(one - other).mean() for one, other in zip(opengl, cpu, strict=True)) < 0.4


def test_the_processor_draws_every_pixel_within_a_code_of_the_equations(show):
    rng, cases = np.random.default_rng(3), []
    for name, matrix, full in product(("yuv444p", "yuv444p10le"), WEIGHTS, (False, True)):
        format = replace(BASE, pixels=PIXELS[name], tagged_matrix=matrix, full_range=full)
        codes = rng.integers(0, 1 << format.pixels.depth, (3, 64, 96))
        cases.append(
            (planes_of(format, *codes), format, equations(*codes, matrix, format.pixels.depth, full))
        )
    for grab, case in zip(show([case[:2] for case in cases], renderer="cpu"), cases, strict=True):
        assert np.abs(grab[PICTURE] - case[2]).max() < 0.6


@pytest.mark.parametrize("renderer", ["opengl", "cpu"])
def test_a_ten_bit_desktop_gets_ten_bits(renderer, tmp_path):
    format = replace(BASE, pixels=PIXELS["yuv444p10le"])
    codes = np.random.default_rng(4).integers(64, 940, (3, 64, 96))
    write_clip(tmp_path / "a.y4m", format, [planes_of(format, *codes)])
    expected = equations(*codes, depth=10) * 1023 / 255
    command = [*MIDGREY, "play", tmp_path / "a.y4m", "--loop", "0", "--renderer", renderer]
    with witness.Screen((320, 240), depth=30) as deep, subprocess.Popen(command, env=deep.env) as player:
        try:
            until(
                lambda: np.abs((deep.words[PICTURE][..., None] >> [20, 10, 0] & 1023) - expected).max() <= 1
            )
        finally:
            player.kill()


def test_play_shows_a_headerless_clip_unmasked_until_escape(screen, tmp_path):
    (tmp_path / "a.yuv").write_bytes(bytes([128, 235]) * 720 * 576)
    command = [*MIDGREY, "play", tmp_path / "a.yuv", "--format", "625/50", "--loop", "0"]
    with subprocess.Popen(
        command, env=screen.env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as player:
        try:
            until(lambda: (screen.rgb[..., 0] == 255).sum() == 720 * 576)
            subprocess.run(["xdotool", "key", "Escape"], env=screen.env, check=True)
            assert player.wait(60) == 0
        finally:
            player.kill()


@pytest.mark.parametrize("renderer", ["opengl", "cpu"])
def test_a_window_that_opens_later_stays_behind_the_picture(screen, tmp_path, renderer):
    write_clip(tmp_path / "a.y4m", BASE, [planes_of(BASE, 235)])
    command = [*MIDGREY, "play", tmp_path / "a.y4m", "--loop", "0", "--renderer", renderer]
    with subprocess.Popen(command, env=screen.env) as player:
        try:
            until(lambda: (screen.rgb[..., 0] == 255).sum() == 96 * 64)
            intruder = [sys.executable, "-c", INTRUDER]
            with subprocess.Popen(intruder, env=screen.env, stdin=PIPE, stdout=PIPE) as other:
                assert other.stdout.readline() == b"active\n"
                assert (screen.rgb[..., 0] == 255).sum() == 96 * 64
        finally:
            player.kill()


def test_what_a_screen_cannot_show_is_said(screen, tmp_path):
    large = replace(BASE, width=1282)
    write_clip(tmp_path / "a.y4m", large, [planes_of(large, 99)])
    play = ("play", tmp_path / "a.y4m", "--untimed")
    assert "larger than the 1280x720 screen" in midgrey(*play, status=1, env=screen.env).stderr
    assert "Showed 3 frames" in midgrey(*play, "--scaling", "fit", "--loop", 3, env=screen.env).stdout
    assert "There is no screen:3" in midgrey(*play, "--output", "screen:3", status=1, env=screen.env).stderr
    old_driver = screen.env | {"MESA_GL_VERSION_OVERRIDE": "2.1"}
    assert "no OpenGL 3.3" in midgrey(*play, "--renderer", "opengl", status=1, env=old_driver).stderr
    timed = midgrey("play", tmp_path / "a.y4m", "--scaling", "fit", env=old_driver)
    assert "may tear" in timed.stderr and "Showed" in timed.stdout
    assert "no screen" in midgrey(*play, status=1).stderr


def test_an_hdr_clip_gets_a_warning(screen, tmp_path):
    with av.open(tmp_path / "hdr.mkv", "w") as container:
        stream = container.add_stream("ffv1", 25)
        coder = stream.codec_context
        coder.width, coder.height, coder.pix_fmt, coder.color_trc = 64, 48, "yuv420p10le", 16
        container.mux(stream.encode(av.VideoFrame(64, 48, "yuv420p10le")) + stream.encode())
    assert "tagged as HDR" in midgrey("play", tmp_path / "hdr.mkv", env=screen.env).stderr
