"""Mapping a model's values onto the viewers' scale (RRNR-TV 5.1.5)."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial
from scipy import special

from midgrey.analysis.arrays import TINY, Array


@dataclass(frozen=True)
class Fit:
    """A fitted curve from a model's output (VQM) to scores.

    It is A0 + A1 × VQM, B1 / (1 + exp(−B2 × (VQM − B3))), or a cubic with its constant first.
    """

    kind: str
    parameters: tuple[float, ...]

    def __call__(self, values: Array) -> Array:
        if self.kind == "linear":
            a0, a1 = self.parameters
            return a0 + a1 * values
        if self.kind == "cubic":
            return np.asarray(Polynomial(self.parameters)(values))
        b1, b2, b3 = self.parameters
        return np.asarray(b1 * special.expit(b2 * (values - b3)))


def fit_model(values: Array, scores: Array, kind: str) -> Fit:
    """By least squares. A model that never varies gets a level line."""
    centre, spread = float(values.mean()), float(values.std())
    if spread <= TINY * abs(centre):
        return Fit("linear", (float(scores.mean()), 0.0))
    standard = (values - centre) / spread
    if kind == "linear":
        slope = float(np.mean(standard * (scores - scores.mean()))) / spread
        return Fit(kind, (float(scores.mean()) - slope * centre, slope))
    if kind == "cubic":
        ends = values.min(), values.max()
        curve = Polynomial(
            _monotonic_cubic((values - ends[0]) / np.ptp(values), scores), ends, (0, 1)
        ).convert()
        return Fit(kind, tuple(map(float, np.pad(curve.coef, (0, 4 - len(curve.coef))))))
    height, steepness, middle = _logistic(standard, scores)
    return Fit(kind, (height, steepness / spread, centre + middle * spread))


def _monotonic_cubic(x: Array, y: Array) -> Array:
    """The coefficients of the best cubic whose slope keeps one sign for x from 0 to 1.

    Every slope that is nowhere negative there is a sum of parabolas (x − t)² and x (1 − x) with weights of
    zero or more. So non-negative least squares finds the best one, with no local minimum to fall into.
    """
    from scipy.optimize import nnls  # slow to import

    t = np.linspace(0, 1, 1001)
    integrals = np.column_stack([[t**2, -t, np.full_like(t, 1 / 3)], [0, 1 / 2, -1 / 3]])
    powers = x[:, None] ** np.arange(1, 4)
    basis, triangle = np.linalg.qr(powers - powers.mean(axis=0))
    fits = {sign: nnls(sign * triangle @ integrals, basis.T @ (y - y.mean())) for sign in (1, -1)}
    sign = min(fits, key=lambda sign: fits[sign][1])
    coefficients = sign * integrals @ fits[sign][0]
    return np.array([np.mean(y - powers @ coefficients), *coefficients])


def _logistic(x: Array, y: Array) -> tuple[float, float, float]:
    """B1 follows from the other two, which start from the best points of a grid: there are local minima."""
    from scipy.optimize import least_squares  # slow to import, and only this fit needs it

    def curve(shape: Array) -> tuple[Array, float]:
        rise = special.expit(shape[0] * (x - shape[1]))
        return rise, float(rise @ y / max(rise @ rise, 1e-300))

    def errors(shape: Array) -> Array:
        rise, height = curve(shape)
        return np.asarray(height * rise - y)

    grid = [np.array([s * k, m]) for s in (1, -1) for k in (0.3, 1, 3, 10) for m in (-2, -1, 0, 1, 2)]
    starts = sorted(grid, key=lambda shape: float(np.sum(errors(shape) ** 2)))[:3]
    solutions = [least_squares(errors, start, bounds=([-200, -50], [200, 50])) for start in starts]
    shape = min(solutions, key=lambda solution: solution.cost).x
    return curve(shape)[1], float(shape[0]), float(shape[1])
