"""AC energy and spectral entropy of 8 × 8 DCT blocks: ITU-R BT.1210 Annex 2, 2.1 and 2.2."""

import cv2
import numpy as np

from midgrey.material.pictures import block_means
from midgrey.video.colour import BLACK, WHITE
from midgrey.video.formats import Plane

AC_MAX = 64 * ((WHITE - BLACK) / 2) ** 2
"""Of a block that is half black and half white."""

_DCT = cv2.dct(np.eye(8), flags=cv2.DCT_ROWS).T.astype(np.float32)  # orthonormal
_TINY = np.float32(1e-12)  # keeps 0 × log 0 at 0


def energy_and_entropy(picture: Plane) -> tuple[float, float] | tuple[None, None]:
    """Equations (1) and (2), over the whole blocks of a picture of floats on the 8-bit scale."""
    height, width = picture.shape[0] // 8 * 8, picture.shape[1] // 8 * 8
    if not height or not width:
        return None, None
    coefficients = _down_columns(cv2.transpose(_down_columns(picture[:height, :width])))

    magnitudes = np.abs(coefficients)
    magnitudes += _TINY
    total = 64 * block_means(magnitudes, 8, 8)
    weighted = cv2.multiply(cv2.log(magnitudes), magnitudes)
    entropy = (np.log(total) - 64 * block_means(weighted, 8, 8) / total) / np.log(2)
    entropy[total < 1e-6] = 0  # a block of zeros has no spectrum

    coefficients[::8, ::8] = 0
    energy = cv2.norm(coefficients, cv2.NORM_L2SQR) / total.size / AC_MAX
    return energy, float(np.mean(entropy**2))


def _down_columns(picture: Plane) -> Plane:
    transformed: Plane = _DCT @ picture.reshape(-1, 8, picture.shape[1])
    return transformed.reshape(picture.shape)
