"""Estimates for someone who has only a table of x, n and m."""

import numpy as np
import pandas as pd

from pecado_assets.errors import DataError, UsageError
from pecado_assets.methods.blocks import ListB, ListPlan
from pecado_assets.methods.estimates import estimate_population
from pecado_assets.methods.sensitivity import error_tolerance

FIGURES = ["x", "n", "m", "estimate", "se", "lower", "upper"]


def estimate_table(
    table: pd.DataFrame, *, estimator: str = "petersen", design_effect: float = 1.0
) -> pd.DataFrame:
    """Estimate each row of a table with the columns x, n and m, and then their total.

    With the columns `k` and `k1`, those records are trimmed first, and `x` and `m` of the result
    are what is left. The result has a row more than the table, and the columns `x, n, m,
    estimate, se, lower, upper, method` and those of `error_tolerance`.
    """
    if estimator not in ("petersen", "chapman"):
        raise UsageError("estimator", f"{estimator!r} is not known", "Use petersen or chapman.")
    if not 0 < design_effect < np.inf:
        raise UsageError("design effect", "is not a positive number", "Give 1 if there is none.")
    x, n, m = _checked(table)
    patterns = pd.DataFrame(
        {
            "row": np.tile(np.arange(len(x)), 3),
            "spd": np.repeat([True, True, False], len(x)),
            "in_b": np.repeat([True, False, True], len(x)),
            "count": np.concatenate([m, x - m, n - m]),
        }
    )
    plan = ListPlan((ListB("b", design_effect=design_effect),))
    result = estimate_population(patterns, blocking=["row"], plan=plan, estimator=estimator)
    rows = result.blocks.set_index("row").reindex(range(len(x)))
    rows = rows[FIGURES].fillna(0).assign(method=rows["method"].fillna("nobody seen"))
    total = result.population[FIGURES].assign(method="sum of the rows")
    parts = [rows.join(error_tolerance(rows)), total.join(error_tolerance(rows, total=True))]
    return pd.concat(parts, ignore_index=True).astype(dict.fromkeys("xnm", np.int64))


def _checked(table: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    needed = ["x", "n", "m", *(["k", "k1"] if {"k", "k1"} & set(table.columns) else [])]
    if missing := [name for name in needed if name not in table]:
        raise DataError(
            "the table",
            f"has no column {' or '.join(missing)}",
            "Give x (list A), n (list B) and m (on both), and either both k and k1 or neither.",
        )

    def refuse(faulty: np.ndarray, cause: str) -> None:
        if faulty.any():
            where = f"row {int(np.argmax(faulty)) + 1}"
            raise DataError(where, cause, "Check the counts, and which column is which.")

    counts = table[needed].apply(pd.to_numeric, errors="coerce").to_numpy(float, na_value=np.nan)
    for name, column in zip(needed, counts.T, strict=True):
        whole = (column >= 0) & (column < 1e15) & (column == np.floor(column))
        refuse(~whole, f"{name} is not a whole number of 0 or more")
    x, n, m, *trimmed = counts.astype(np.int64).T
    refuse((m > x) | (m > n), "m exceeds x or n, though it counts the people on both lists")
    if trimmed:
        k, k1 = trimmed
        refuse((k1 > np.minimum(k, m)) | (k - k1 > x - m), "k and k1 trim more than list A holds")
        x, m = x - k, m - k1
    if not (x + n).any():
        raise DataError("the table", "counts nobody", "Give at least one row of counts.")
    return x, n, m
