"""Between an HDR signal and the light that it asks for: PQ and HLG, after ITU-R BT.2100.

Signals run from 0 to 1, and light is in cd/m².
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from midgrey.video.formats import Transfer

Values = NDArray[np.float64]
HLG_PEAK = 1000.0
"""The monitor for which HLG's light is worked out, unless another peak is given."""
REFERENCE_WHITE = 203.0
"""The light of a white sheet of paper in an HDR picture."""
LUMINANCE_WEIGHTS = np.array([0.2627, 0.6780, 0.0593])
_PQ_PEAK = 10_000
_M1, _M2, _C1, _C2, _C3 = 2610 / 16384, 2523 / 32, 3424 / 4096, 2413 / 128, 2392 / 128
_A, _B, _C = 0.17883277, 0.28466892, 0.55991073
_BT2020_TO_BT709 = np.array(
    [[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]]
)


def grey_signal(light: ArrayLike, transfer: Transfer, peak: float = HLG_PEAK) -> Values:
    """The signal of a grey that gives this light."""
    wanted = np.asarray(light, float)
    if transfer == "pq":
        power = (wanted / _PQ_PEAK).clip(0, 1) ** _M1
        return np.asarray(((_C1 + _C2 * power) / (1 + _C3 * power)) ** _M2)
    scene = (wanted / peak).clip(0, 1) ** (1 / _hlg_gamma(peak))
    upper = _A * np.log(np.maximum(12 * scene, 1) - _B) + _C
    return np.asarray(np.where(scene <= 1 / 12, np.sqrt(3 * scene), upper))


def grey_light(signal: ArrayLike, transfer: Transfer, peak: float = HLG_PEAK) -> Values:
    """The light of a grey signal."""
    return rgb_light(np.asarray(signal, float)[..., None].repeat(3, -1), transfer, peak)[..., 0]


def rgb_light(signals: ArrayLike, transfer: Transfer, peak: float = HLG_PEAK) -> Values:
    """The light of red, green and blue, from R'G'B' along the last axis."""
    given = np.clip(signals, 0, 1)
    if transfer == "pq":
        power = given ** (1 / _M2)
        return np.asarray(_PQ_PEAK * (np.maximum(power - _C1, 0) / (_C2 - _C3 * power)) ** (1 / _M1))
    scene = np.where(given <= 0.5, given**2 / 3, (np.exp((given - _C) / _A) + _B) / 12)
    luminance = np.maximum(scene @ LUMINANCE_WEIGHTS, 1e-12)[..., None]
    return np.asarray(peak * luminance ** (_hlg_gamma(peak) - 1) * scene)


def tone_mapped(signals: ArrayLike, transfer: Transfer) -> Values:
    """HDR R'G'B' as an ordinary screen's, for the operator's thumbnails. Viewers never see it."""
    light = (rgb_light(signals, transfer) @ _BT2020_TO_BT709.T).clip(0) / REFERENCE_WHITE
    return np.asarray((light / (0.4 + light.max(axis=-1, keepdims=True))) ** (1 / 2.2))


def _hlg_gamma(peak: float) -> float:
    return float(1.2 + 0.42 * np.log10(peak / HLG_PEAK))
