"""The log-rank test of whether any number of groups recover alike."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from ...sessions.recording import Floats
from .times import Design, Integers, Times, tabulate

PERMUTATIONS = 9999
_BLOCK = 250  # permutations at a time, which bounds the memory
_SEED = 0
_ROUNDING = 1e-9


@dataclass(frozen=True)
class LogRank:
    """`permutations` is 0 where the p-value comes from the chi-squared distribution.

    `slowest` is the group with the fewest recoveries for the number expected of it.
    """

    chi_squared: float
    degrees_of_freedom: int
    p_value: float
    design: Design
    permutations: int
    slowest: int


def log_rank(times: Times, *, permutations: int = PERMUTATIONS) -> LogRank | None:
    """Test the groups that have times, or give None where there is nothing to compare.

    Where people repeat, their episodes are not independent, so the variance is summed by person
    and the p-value comes from permuting people.
    """
    labels, group = np.unique(times.group, return_inverse=True)
    if labels.size < 2 or times.people < 2 or not times.recovered.any():
        return None
    expected = _expected_recoveries(times)
    scores = times.recovered - expected
    shortfall = np.bincount(group, -scores) / np.maximum(np.bincount(group, expected), _ROUNDING)
    slowest = int(labels[shortfall.argmax()])
    design = times.design
    if design == "independent":
        statistic, freedom = _chi_squared(times, group)
        p_value = float(chdtrc(max(freedom, 1), statistic))
        return LogRank(statistic, freedom, p_value, design, 0, slowest)

    people = _People(times.person, group, scores)
    statistic = float(people.chi_squared(people.labels[None])[0])
    random = np.random.default_rng(_SEED)
    as_large = 1  # the labels as they are count as one permutation
    for done in range(0, permutations, _BLOCK):
        shuffled = people.shuffled_labels(random, min(_BLOCK, permutations - done))
        as_large += int((people.chi_squared(shuffled) >= statistic - _ROUNDING).sum())
    p_value = as_large / (permutations + 1)
    return LogRank(statistic, labels.size - 1, p_value, design, permutations, slowest)


def _expected_recoveries(times: Times) -> Floats:
    """For each episode, the pooled cumulative hazard at its time."""
    table = tabulate(times)
    hazard = np.cumsum(table.recoveries[0] / table.at_risk[0])
    return hazard[np.searchsorted(table.time_s, times.time_s)]


def _chi_squared(times: Times, group: Integers) -> tuple[float, int]:
    """Mantel's statistic, with the hypergeometric variance that allows for ties."""
    table = tabulate(times, group == np.unique(group)[:, None])
    at_risk, recoveries = table.at_risk.sum(axis=0), table.recoveries.sum(axis=0)
    share = table.at_risk / at_risk
    excess = (table.recoveries - share * recoveries).sum(axis=1)
    spread = recoveries * (at_risk - recoveries) / np.maximum(at_risk - 1, 1)
    covariance = np.diag(share @ spread) - (share * spread) @ share.T
    freedom = int(np.linalg.matrix_rank(covariance, tol=_ROUNDING))
    return float(_quadratic_form(excess, covariance)) if freedom else 0.0, freedom


def _quadratic_form(excess: Floats, covariance: Floats) -> Floats:
    # The groups' excesses sum to 0, so the covariance is singular.
    inverse = np.linalg.pinv(covariance, rcond=_ROUNDING, hermitian=True)
    return np.einsum("...i,...ij,...j->...", excess, inverse, excess)


class _People:
    """Each person's episodes in one group, as a block whose label can be exchanged."""

    def __init__(self, person: Integers, group: Integers, scores: Floats) -> None:
        """`scores` holds each episode's observed minus expected recoveries."""
        blocks, block = np.unique([person, group], axis=1, return_inverse=True)
        self.labels: Integers = blocks[1]
        self._scores = np.bincount(block.ravel(), scores)
        self._shares = np.bincount(block.ravel()) / scores.size
        self._groups = np.unique(group)
        _, self._starts, widths = np.unique(blocks[0], return_index=True, return_counts=True)
        # For the people who are in one group, then two, and so on: a row of blocks for each.
        self._alike = [self._starts[widths == n, None] + np.arange(n) for n in np.unique(widths)]

    def shuffled_labels(self, random: np.random.Generator, count: int) -> Integers:
        """Exchange labels between people who are in as many groups, and then within each person.

        The first step is the whole test between people, and the second the whole paired test.
        """
        labels = np.empty((count, self.labels.size), dtype=np.intp)
        for rows in self._alike:
            donors = random.permuted(np.tile(np.arange(len(rows)), (count, 1)), axis=1)
            labels[:, rows] = random.permuted(self.labels[rows][donors], axis=2)
        return labels

    def chi_squared(self, labels: Integers) -> Floats:
        """The statistic for each row of labels.

        Its variance is summed over people, which keeps the test fair when the people of one group
        give more episodes than those of another.
        """
        member = (labels[:, None, :] == self._groups[:, None]).astype(np.float64)
        centred = member - (member @ self._shares)[:, :, None]
        by_person = np.add.reduceat(centred * self._scores, self._starts, axis=2)
        return _quadratic_form(by_person.sum(axis=2), by_person @ by_person.transpose(0, 2, 1))
