"""Random draws that the other modules share."""

import numpy as np


def uniform(rng: np.random.Generator, count: int) -> np.ndarray:
    return rng.random(count, dtype=np.float32)


def pick(rng: np.random.Generator, weights: np.ndarray, count: int) -> np.ndarray:
    """`count` positions in `weights`, each drawn in proportion to its weight."""
    return rng.choice(len(weights), count, p=weights / weights.sum())


def pick_by_row(rng: np.random.Generator, weights: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """For each of `rows`, a column of `weights` drawn in proportion to that row."""
    # Row r's cumulative shares are moved up to lie between r and r + 1, so one search serves all.
    shares = np.cumsum(weights, axis=1)
    ladder = shares / shares[:, -1:] + np.arange(len(weights))[:, None]
    found = np.searchsorted(ladder.ravel(), rows + rng.random(len(rows)), side="right")
    return np.minimum(found - rows.astype(np.int64) * weights.shape[1], weights.shape[1] - 1)


def some(rng: np.random.Generator, count: int, share: float) -> np.ndarray:
    """Distinct positions under `count`, each taken with chance `share`."""
    return rng.choice(count, rng.binomial(count, share), replace=False, shuffle=False)
