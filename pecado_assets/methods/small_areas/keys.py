"""Joining rows to their blocks, where an unknown attribute is a value like any other."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pecado_assets.errors import DataError


def locate(rows: pd.DataFrame, among: pd.DataFrame, keys: Sequence[str]) -> NDArray[np.intp]:
    """For each row, the position of the one row of `among` with the same keys."""
    numbered = among[list(keys)].assign(_position=np.arange(len(among)))
    if not keys:
        found = pd.Series(0 if len(among) == 1 else np.nan, index=rows.index)
    else:
        found = rows[list(keys)].merge(numbered, how="left", on=list(keys))["_position"]
    if len(found) != len(rows) or found.isna().any():
        raise DataError(
            "the blocks",
            "some people are in no block, or in several",
            "Use counts and estimates of the same year and blocking.",
        )
    return found.to_numpy(dtype=np.intp)
