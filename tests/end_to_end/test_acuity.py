import subprocess
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import pytest

from midgrey.tasks.viewers.enrolling import enrolled
from support.commands import MIDGREY, midgrey
from support.rings import await_instructions, press, read_rings
from support.studies import make_study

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
