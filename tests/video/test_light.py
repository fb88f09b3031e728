"""PQ and HLG against colour-science."""

import warnings

import numpy as np
import pytest

from midgrey.video.light import grey_light, grey_signal, rgb_light

with warnings.catch_warnings(action="ignore"):
    from colour.models import eotf_BT2100_HLG, eotf_ST2084

SIGNALS = np.random.default_rng(0).random((500, 3))


def test_pq_gives_the_light_of_st_2084():
    assert rgb_light(SIGNALS, "pq") == pytest.approx(eotf_ST2084(SIGNALS), rel=1e-9)


@pytest.mark.parametrize("peak", [400, 1000, 2000])
def test_hlg_gives_the_light_of_bt_2100_for_any_peak(peak):
    assert rgb_light(SIGNALS, "hlg", peak) == pytest.approx(eotf_BT2100_HLG(SIGNALS, L_W=peak), rel=1e-6)


@pytest.mark.parametrize("transfer", ["pq", "hlg"])
def test_a_greys_signal_gives_its_light_back(transfer):
    lights = np.geomspace(0.005, 1000, 50)
    assert grey_light(grey_signal(lights, transfer), transfer) == pytest.approx(lights, rel=1e-6)
