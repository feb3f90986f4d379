"""Moves between areas from one year to the next."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pecado_assets.methods.dse import ratio
from pecado_assets.methods.small_areas.keys import locate


def estimate_moves(
    counts: pd.DataFrame, flows: pd.DataFrame, *, blocking: Sequence[str]
) -> pd.DataFrame:
    """An origin-destination table that adds up to the national `stayers` of `flows`.

    `counts` has the blocking columns, `origin`, `destination` (NA if unknown) and `count`, for
    the people in both years' SPDs. They stand for all their block's stayers. The result has
    `origin, destination, count, estimate`, with those who did not move on the diagonal.
    """
    block = locate(counts, flows, blocking)
    stayers = flows["stayers"].to_numpy(float)
    seen = np.bincount(block, counts["count"], len(flows))
    moves = counts[["origin", "destination", "count"]].assign(
        estimate=counts["count"] * ratio(stayers, seen)[block]
    )
    if unplaced := stayers[seen == 0].sum():
        nowhere = pd.DataFrame({"origin": [None], "destination": None, "count": 0})
        moves = pd.concat([moves, nowhere.assign(estimate=unplaced).astype(moves.dtypes)])
    return moves.groupby(["origin", "destination"], dropna=False, as_index=False).sum()
