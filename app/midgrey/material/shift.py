"""How far a picture has moved: phase correlation, then a search for the least mean square error.

After VQEG Phase I, Annex 3, 3.3.1 and 3.4. The search takes Gauss-Newton steps where the annex takes
steps of 0.1 pixel, and it moves the reference: moving the noisy picture would smooth its noise, and so
favour half pixels.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations_with_replacement

import cv2
import numpy as np

from midgrey.material.resampling import moved
from midgrey.video.formats import Plane

Pictures = tuple[Plane, Plane]
"""A reference and a processed picture of one size, in floats on the 8-bit scale."""

LEAST_SIDE = 12
_INSET = 2  # pixels at the edge, where filters see what is not there
_ROUNDING_NOISE = 0.005  # the power that rounding to 8 bits leaves in a picture's detail
_STRONG_EDGE = 2.0  # the square of its slope, in codes a pixel
_PIXELS_ALIKE = 30  # how many neighbours share their error, once coded and filtered


@dataclass(frozen=True)
class Fit:
    """The shift that best lines up two pictures, and how sure it is."""

    x: float
    y: float
    doubt_x: float = np.inf
    """The standard error, in pixels. It is large along an axis on which the picture has no detail."""
    doubt_y: float = np.inf
    likeness: float = 0.0
    """The correlation of the pictures' detail, once they are lined up."""


def spectrum(picture: Plane) -> Plane:
    """Of unit power, half whitened, and without the finest detail: there, noise and aliasing rule."""
    window, weights = _window_and_weights(picture.shape[0], picture.shape[1])
    padded = np.zeros(weights.shape, np.float32)
    padded[: picture.shape[0], : picture.shape[1]] = (picture - cv2.mean(picture)[0]) * window
    result = cv2.dft(padded, flags=cv2.DFT_COMPLEX_OUTPUT).view(np.complex64)[..., 0]
    result *= weights / np.sqrt(np.abs(result) + 1e-6)
    result /= np.sqrt(cv2.norm(result.view(np.float32), cv2.NORM_L2SQR)) + 1e-12
    return result


def correlation_peak(cross: Plane) -> tuple[int, int, float]:
    """The whole shift, and the height up to 1, given a processed spectrum × a reference's conjugate."""
    surface = cv2.idft(cross[..., None].view(np.float32), flags=cv2.DFT_REAL_OUTPUT)
    _, top, _, (x, y) = cv2.minMaxLoc(surface)
    rows, columns = surface.shape
    height = top
    for before, after in (surface[y, [x - 1, (x + 1) % columns]], surface[[y - 1, (y + 1) % rows], x]):
        height += (after - before) ** 2 / (8 * (2 * top - before - after) + 1e-9)  # a parabola's vertex
    return (x + columns // 2) % columns - columns // 2, (y + rows // 2) % rows - rows // 2, float(height)


def measure_shift(pairs: Sequence[Pictures], steps: int = 8) -> Fit:
    """The one shift, right and down, that best explains all the pairs."""
    if min(pairs[0][0].shape) < LEAST_SIDE:
        return Fit(0, 0)
    few = pairs[:: max(1, len(pairs) // 6)]
    cross = sum(spectrum(processed) * spectrum(reference).conj() for reference, processed in few)
    near = correlation_peak(np.asarray(cross))[:2]
    shift, whole, details = np.array(near, float), np.full(2, np.inf), []
    for _ in range(steps):
        if np.abs(shift - whole).max() > 0.75:
            whole = np.rint(shift)
            parts = [overlap(pair, int(whole[0]), int(whole[1])) for pair in pairs]
            if min(parts[0][0].shape) < LEAST_SIDE // 2 + 2 * _INSET:
                return Fit(0, 0)
            filtered = ((_detail(reference), _detail(processed)) for reference, processed in parts)
            details = [(reference, processed, _trust(reference)) for reference, processed in filtered]
        step, doubt, likeness = _descend(details, *(shift - whole))
        shift += np.clip(step, -1, 1)
        if np.abs(step).max() < 0.02:
            break
    return Fit(float(shift[0]), float(shift[1]), float(doubt[0]), float(doubt[1]), likeness)


def overlap(pair: Pictures, right: int, down: int) -> Pictures:
    """The parts that show the same, where the processed picture has moved by whole pixels."""
    rows, columns = max(pair[0].shape[0] - abs(down), 0), max(pair[0].shape[1] - abs(right), 0)
    return (
        pair[0][max(-down, 0) :, max(-right, 0) :][:rows, :columns],
        pair[1][max(down, 0) :, max(right, 0) :][:rows, :columns],
    )


def _detail(picture: Plane) -> Plane:
    """Without the local mean, which levels change, and the finest detail, which coding changes."""
    return cv2.subtract(cv2.GaussianBlur(picture, (7, 7), 1), cv2.blur(picture, (15, 15)))


def _trust(detail: Plane) -> Plane:
    """The root of each pixel's weight. Rounding and coding move a faint edge, and leave a strong one."""
    across, down = _slopes(detail)
    power = np.abs(cv2.blur(across * across + down * down, (7, 7)))
    trust: Plane = np.sqrt(power / (power + _STRONG_EDGE))
    trust[:_INSET] = trust[-_INSET:] = trust[:, :_INSET] = trust[:, -_INSET:] = 0
    return trust


def _slopes(picture: Plane) -> list[Plane]:
    """How the picture changes as it moves right, and down."""
    return [cv2.Sobel(picture, -1, *axis, ksize=1, scale=-0.5) for axis in ((1, 0), (0, 1))]


def _descend(details: Sequence[tuple[Plane, Plane, Plane]], x: float, y: float) -> tuple[Plane, Plane, float]:
    """One step of processed ≈ gain × (reference + step · slopes).

    The most faithful pairs count for much the most: between I pictures, a starved coder lets the picture lag.
    """
    each_pair, unlike = [], []
    for reference, processed, trust in details:
        near = moved(reference, x, y, lobes=4)
        own = _products([each * trust for each in (near, *_slopes(near), processed)])
        pixels = cv2.norm(trust, cv2.NORM_L2SQR) + 1e-9
        noise = max(own[3, 3] - own[0, 3] ** 2 / (own[0, 0] + 1e-9), 0) / pixels + _ROUNDING_NOISE
        each_pair.append(own / noise)
        unlike.append(noise / (own[3, 3] / pixels + _ROUNDING_NOISE))
    products = len(details) * np.average(each_pair, axis=0, weights=np.power(unlike, -2))
    inverse = np.linalg.inv(products[:3, :3] + _PIXELS_ALIKE * np.eye(3))  # no step along a blank axis
    gain, *steps = inverse @ products[:3, 3]
    if gain < 0.01:
        return np.zeros(2), np.full(2, np.inf), 0.0
    doubt = np.sqrt(_PIXELS_ALIKE * np.diag(inverse)[1:]) / gain
    return np.array(steps) / gain, doubt, float(products[0, 3] / np.sqrt(products[0, 0] * products[3, 3]))


def _products(pictures: Sequence[Plane]) -> Plane:
    """Every inner product. Rows are summed in double precision, and without BLAS and its own threads."""
    result = np.empty((len(pictures), len(pictures)))
    for i, j in combinations_with_replacement(range(len(pictures)), 2):
        result[i, j] = result[j, i] = np.einsum("ij,ij->i", pictures[i], pictures[j]).sum(dtype=float)
    return result


@lru_cache(maxsize=8)
def _window_and_weights(rows: int, columns: int) -> tuple[Plane, Plane]:
    down, across = (np.fft.fftfreq(cv2.getOptimalDFTSize(side)) for side in (rows, columns))
    frequency = down[:, None] ** 2 + across**2
    weights = np.exp(-frequency / 0.2**2) * (1 - np.exp(-frequency / 0.03**2))
    return np.outer(np.hanning(rows), np.hanning(columns)).astype(np.float32), weights.astype(np.float32)
