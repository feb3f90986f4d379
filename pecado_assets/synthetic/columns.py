"""Arrow columns from the simulation's arrays."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa


def labels(names: Sequence[str], codes: np.ndarray, *, blank: np.ndarray | None = None) -> pa.Array:
    return pa.array(names, pa.string()).take(pa.array(codes, mask=blank))


def dates(
    years: int | np.ndarray, days: np.ndarray, *, blank: np.ndarray | None = None
) -> pa.Array:
    """The dates that lie `days` after 1 January of `years`."""
    new_year = (np.asarray(years, dtype=np.int64) - 1970).astype("datetime64[Y]")
    return pa.array(new_year.astype("datetime64[D]") + days, mask=blank)
