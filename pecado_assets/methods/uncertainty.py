"""Errors of block estimates, kept in a form that sums correctly to any grouping."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from pecado_assets.methods.blocks import Grouping
from pecado_assets.methods.dse import TAIL, Floats, Interval, ratio


@dataclass(frozen=True)
class BlockErrors:
    """A covariance between blocks: diag(`own`) + `shared` · `shared`ᵀ.

    Blocks that borrow from one another err together, so their variances do not simply add.
    """

    own: Floats
    shared: Floats

    @classmethod
    def independent(cls, variance: Floats) -> "BlockErrors":
        """Errors of blocks that were estimated each on its own."""
        return cls(variance, np.zeros((len(variance), 0)))

    @property
    def variance(self) -> Floats:
        """Each block's variance."""
        return self.own + np.einsum("ij,ij->i", self.shared, self.shared)

    def variance_of_sums(self, groups: Grouping) -> Floats:
        """The variance of each group's total."""
        shared = np.zeros((len(groups.keys), self.shared.shape[1]))
        if self.shared.size:
            order = np.argsort(groups.position, kind="stable")
            present, starts = np.unique(groups.position[order], return_index=True)
            shared[present] = np.add.reduceat(self.shared[order], starts)
        return groups.sum(self.own) + (shared**2).sum(axis=1)


def count_interval(mean: Floats, variance: Floats) -> Interval:
    """A 95% interval for a number of people, from the gamma distribution with these moments.

    It is skewed where the count is small, never negative, and rounded to whole people.
    """
    uncertain = (mean > 0) & (variance > 0)
    shape = np.where(uncertain, ratio(mean**2, variance), 1.0)
    scale = ratio(variance, mean)
    lower, upper = (np.round(gammaincinv(shape, p) * scale) for p in (TAIL, 1 - TAIL))
    return Interval(
        lower=np.where(uncertain, np.minimum(lower, mean), mean),
        upper=np.where(uncertain, np.maximum(upper, mean), mean),
    )
