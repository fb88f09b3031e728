import json
import subprocess
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import pytest

from midgrey.room.settings import save_room
from midgrey.tasks.viewers.enrolling import enrolled
from support.browsers import Phone, chromium
from support.commands import MIDGREY, midgrey
from support.rings import await_instructions, press, read_rings, until
from support.studies import make_study
from support.wifi import free_port
from support.witness import Screen

# A minute of arc is 1.164 mm at 4 m, which is 4 pixels of a screen whose 1280 are 37.24 cm wide.
LENGTHS = ["--distance", "400", "--screen-width", "37.24"]


@contextmanager
def started(study, env, *more):
    command = [*MIDGREY, "acuity", study.folder, "2", *LENGTHS, *more]
    with subprocess.Popen(
        command, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as test:
        try:
            yield test
        finally:
            test.kill()


@pytest.mark.realtime  # the viewer must see the blank between two rings
def test_rings_have_their_true_size_and_arrow_keys_fill_in_the_acuity(screen, tmp_path):
    study = make_study(tmp_path, sources=1, hrcs=1, seats=2)
    first, second = enrolled(study)
    with started(study, screen.env) as test:
        rings = read_rings(screen, partial(press, screen), least_gap=4.5)
        said = test.communicate(timeout=60)[0]
    assert "0.79 (20/25)" in said and "BELOW" in said and "screening aid" in said
    assert enrolled(study) == [first, replace(second, acuity=0.794)]
    acuities = [0.2, 0.251, 0.316, 0.398, 0.501, 0.631, 0.794, 1, 1, 0.794, 0.794, 0.794]
    for ring, acuity in zip(rings, acuities, strict=True):
        assert ring[:3] == pytest.approx((20 / acuity, 4 / acuity, 4 / acuity), abs=0.15)


@pytest.mark.realtime
def test_the_seats_phone_answers_in_the_studys_language(screen, tmp_path):
    study = make_study(tmp_path, sources=1, hrcs=1, seats=2, language="de")
    midgrey("sliders", "phones", "--seats", "1-2", "--address", f"127.0.0.1:{free_port()}")
    links = json.loads(midgrey("sliders", "links", "--json").stdout)
    with started(study, screen.env) as test, chromium() as browser:
        await_instructions(screen)
        phone = Phone(browser, links["2"])
        phone.sees("Sehtest")

        def tap(direction):
            arrow = {"up": "↑", "right": "→", "down": "↓", "left": "←"}[direction]
            phone.page.get_by_role("button", name=arrow).tap()

        read_rings(screen, tap, least_gap=7)
        said = test.communicate(timeout=60)[0]
        phone.close()
    assert "0.50 (20/40)" in said and not phone.errors
    assert [each.acuity for each in enrolled(study)] == [None, 0.501]


def test_the_field_on_an_hdr_monitor_is_no_brighter_than_its_text(tmp_path):
    study = make_study(tmp_path, sources=1, hrcs=1, seats=2)
    save_room({"display.range": "pq"})
    with Screen((1280, 720), depth=30) as screen, started(study, screen.env):

        def green():
            return screen.words >> 10 & 1023

        until(lambda: green()[5, 5] == 254 < green().max())  # 5 cd/m² in PQ
        press(screen, "up")
        until(lambda: green().min() == 0)  # the ring
        assert green().max() == green()[130, 410] == 450  # 50 cd/m²


def test_escape_stores_nothing(screen, tmp_path):
    study = make_study(tmp_path, sources=1, hrcs=1, seats=2)
    with started(study, screen.env) as test:
        await_instructions(screen)
        press(screen, "escape")
        assert "nothing was stored" in test.communicate(timeout=60)[0]
    assert (test.returncode, enrolled(study)[1].acuity) == (1, None)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ([1, "--distance", 100, "--screen-width", 37.24], "at 201 cm or more"),
        ([9, *LENGTHS], "Subject 9 is not enrolled"),
        ([1, "--distance", "nan"], "cannot be right"),
        ([1, *LENGTHS, "--output", "sdi:0"], "needs a desktop screen"),
    ],
)
def test_what_cannot_be_tested_is_refused(screen, tmp_path, arguments, complaint):
    make_study(tmp_path, sources=1, hrcs=1)
    assert complaint in midgrey("acuity", tmp_path, *arguments, status=1, env=screen.env).stderr
