"""Keep estimates within their bounds without moving their total."""

import numpy as np

from pecado_assets.methods.dse import Floats


def fit_within_bounds(
    values: Floats, *, lower: Floats, upper: Floats, give: Floats, total: float
) -> Floats:
    """The values nearest to `values` that lie within the bounds and sum to `total`.

    Nearest means least Σ change² / `give`, so the answer is clip(values + t·give) for one t.
    Clipping alone would push the total one way. If the bounds do not allow the total, the answer
    comes as near as they do. A value whose `give` is 0 is only clipped.
    """

    def moved(t: float) -> Floats:
        return np.clip(values + t * give, lower, upper)

    free = give > 0
    if not free.any() or np.isclose(moved(0).sum(), total, rtol=1e-14, atol=1e-9):
        return moved(0)
    # The total is linear in t between the points at which some value meets a bound.
    knots = np.unique([(bound - values)[free] / give[free] for bound in (lower, upper)])
    low, high = 0, len(knots) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if moved(knots[middle]).sum() < total else (low, middle)
    ends = knots[[low, high]]
    return moved(float(np.interp(total, [moved(t).sum() for t in ends], ends)))
