"""Repeated-measures analysis of variance: source and HRC within viewers, and viewers nested in groups.

Each sum of squares is what one least-squares model explains beyond another. On a full matrix that is the
textbook split-plot table. On a partial one, or with votes missing, nothing has to be filled in.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg, special

from midgrey.analysis import arrays
from midgrey.analysis.arrays import Array
from midgrey.analysis.panel import Matrix, level

COLUMNS = ["effect", "df", "ss", "ms", "error", "error_df", "error_ms", "f", "p", "partial_eta2", "note"]
_NEGLIGIBLE = 1e-9


class Squares(NamedTuple):
    """A sum of squares, with its degrees of freedom."""

    ss: float
    df: int

    def less(self, other: "Squares") -> "Squares":
        rest = self.ss - other.ss
        return Squares(rest if rest > _NEGLIGIBLE * (self.ss + 1) else 0.0, self.df - other.df)


Test = tuple[str, Squares, str, Squares]
"""An effect and its error term, each with its name."""


def f_table(tests: Sequence[Test]) -> pd.DataFrame:
    """Effects that the design cannot test are left out."""
    rows = []
    for name, effect, error_name, error in tests:
        if effect.df > 0 and error.df > 0:
            ms, error_ms = effect.ss / effect.df, error.ss / error.df
            f = float(arrays.ratio(ms, error_ms))
            share = float(arrays.ratio(effect.ss, effect.ss + error.ss))
            note = "" if error.ss else "The viewers agree exactly, so there is no error to test against."
            p = special.fdtrc(effect.df, error.df, f)
            rows.append([name, effect.df, effect.ss, ms, error_name, error.df, error_ms, f, p, share, note])
    return pd.DataFrame(rows, columns=COLUMNS)


def indicators(labels: Array) -> Array:
    codes, distinct = pd.factorize(labels)
    return np.asarray(codes[:, None] == np.arange(len(distinct)), float)


def viewer_residual(matrix: Matrix, *factors: Array) -> Squares:
    """What is left of the differences between viewers' overall levels once `factors` are fitted."""
    deviations = matrix.sub(matrix.mean(axis=1), axis=0)
    weights = np.sqrt(deviations.count().to_numpy())
    levels = deviations.mean().to_numpy() * weights
    design = np.hstack([np.ones((len(levels), 1)), *map(indicators, factors)]) * weights[:, None]
    solution, _, rank, _ = np.linalg.lstsq(design, levels)
    rest = float(np.sum((levels - design @ solution) ** 2))
    return Squares(rest if rest > _NEGLIGIBLE else 0.0, len(levels) - int(rank))


@dataclass(frozen=True)
class _Remainder:
    """The votes once each viewer's own effects of some factors are removed: normal equations, by group."""

    total: Squares
    information: list[Array]
    sums: list[Array]

    def after(self, designs: Sequence[Array]) -> Squares:
        """What is left after fitting one model, given as each group's trials × parameters."""
        information = sum(x.T @ a @ x for x, a in zip(designs, self.information, strict=True))
        sums = sum(x.T @ b for x, b in zip(designs, self.sums, strict=True))
        return self.total.less(_explained(information, sums))

    def after_trials(self) -> Squares:
        return self.total.less(_explained(sum(self.information), sum(self.sums)))

    def after_trials_by_group(self) -> Squares:
        parts = list(map(_explained, self.information, self.sums))
        return self.total.less(Squares(sum(part.ss for part in parts), sum(part.df for part in parts)))


def _explained(information: Array | int, sums: Array | int) -> Squares:
    """The sum of squares of a fit that may have redundant parameters, by pivoted Cholesky."""
    largest = np.max(information)
    if largest < _NEGLIGIBLE:
        return Squares(0.0, 0)
    factor, order, rank, _ = linalg.lapack.dpstrf(information, tol=_NEGLIGIBLE * largest, lower=True)
    solved = linalg.solve_triangular(factor[:rank, :rank], np.asarray(sums)[order[:rank] - 1], lower=True)
    return Squares(float(solved @ solved), int(rank))


def _residual_maker(factors: list[Array]) -> Array:
    """The projection that removes the effects of one or two factors, given as a code for each trial."""
    larger, *smaller = sorted(factors, key=lambda codes: -len(np.unique(codes)))
    same = larger[:, None] == larger
    maker = np.eye(len(larger)) - same / same.sum(axis=1)
    for codes in smaller:
        basis, sizes, _ = np.linalg.svd(maker @ indicators(codes), full_matrices=False)
        basis = basis[:, sizes > _NEGLIGIBLE]
        maker -= basis @ basis.T
    return np.asarray(maker)


def _remove(votes: Array, groups: Array, factors: list[Array]) -> _Remainder:
    ss, df, information, sums = 0.0, 0, [], []
    for group in pd.unique(groups):
        members = votes[:, groups == group]
        information.append(np.zeros((len(votes), len(votes))))
        sums.append(np.zeros(len(votes)))
        patterns, pattern_of = np.unique(~np.isnan(members), axis=1, return_inverse=True)
        for number, seen in enumerate(patterns.T):
            alike = members[np.ix_(seen, pattern_of.ravel() == number)]
            maker = _residual_maker([codes[seen] for codes in factors])
            rest = maker @ alike
            ss += float(np.sum(rest**2))
            df += round(maker.trace()) * alike.shape[1]
            information[-1][np.ix_(seen, seen)] += alike.shape[1] * maker
            sums[-1][seen] += rest.sum(axis=1)
    return _Remainder(Squares(ss, df), information, sums)


def within_viewers(matrix: Matrix, groups: Array, group_name: str) -> list[Test]:
    """Source, HRC and their interaction, alone and by group, each against its interaction with viewers."""
    votes, count = matrix.to_numpy(), len(pd.unique(groups))
    factors = {name: pd.factorize(level(matrix, name))[0] for name in ("source", "hrc")}
    nested = f"viewer({group_name})" if count > 1 else "viewer"
    both = _remove(votes, groups, list(factors.values()))
    residual, pooled = both.after_trials_by_group(), both.after_trials()
    tests: list[Test] = []
    for name, other in (("source", "hrc"), ("hrc", "source")):
        rest, x = _remove(votes, groups, [factors[other]]), indicators(factors[name])
        error = f"{name} x {nested}", rest.after_trials_by_group().less(residual)
        tests.append((name, rest.total.less(rest.after([x] * count)), *error))
        if count > 1 and x.shape[1] == len(votes):  # stimuli with single names: the factor is the trial
            tests.append(
                (f"{name} x {group_name}", rest.after_trials().less(rest.after_trials_by_group()), *error)
            )
        elif count > 1:
            by_group = [np.hstack([np.eye(len(votes)), np.kron(slot, x)]) for slot in np.eye(count)]
            tests.append((f"{name} x {group_name}", rest.after_trials().less(rest.after(by_group)), *error))
    error = f"source x hrc x {nested}", residual
    tests.append(("source x hrc", both.total.less(pooled), *error))
    tests.append((f"source x hrc x {group_name}", pooled.less(residual), *error))
    return tests


def repeated_measures(matrix: Matrix, labs: Array) -> pd.DataFrame:
    """The whole table, for a matrix in which every trial and every viewer has a vote."""
    error = viewer_residual(matrix, labs)
    lab: Test = ("lab", viewer_residual(matrix).less(error), "viewer(lab)", error)
    return f_table([lab, *within_viewers(matrix, labs, "lab")])
