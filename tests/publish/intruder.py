"""A reader who tries to work out hidden counts. It shares no code with the protection.

Its unknowns are the people in each finest cell. It knows every shown figure to within its
rounding, how cohorts age, and even which of the hidden figures are the small ones.
"""

import numpy as np
import pandas as pd
from scipy.optimize import linprog

CELLS = {
    "estimate": ("population_by_age_sex", "estimate"),
    "x": ("population_by_age_sex", "x"),
    "area": ("areas", "estimate"),
    "inflow": ("flows_by_age_sex", "inflow"),
    "outflow": ("flows_by_age_sex", "outflow"),
}
SUMS = {
    "estimate": [("population", "estimate"), ("population_by_sex", "estimate")],
    "x": [("population", "x")],
    "area": [("population", "estimate")],
    "inflow": [("flow_totals", "inflow")],
    "outflow": [("flow_totals", "outflow")],
}
KEYS = ["year", "age", "sex", "area"]


def ranges(true, published, *, round_to, min_count, top_age):
    """For each hidden count that is small, the least and most that it could be."""
    true = {name: frame.rename(columns={"age_band": "age"}) for name, frame in true.items()}
    cells = pd.concat(
        [
            true[table].filter(KEYS).assign(kind=kind, value=true[table][column].fillna(0))
            for kind, (table, column) in CELLS.items()
        ],
        ignore_index=True,
    )
    rows, limits, targets = [], [], {}
    for kind, finest in CELLS.items():
        for table, column in [finest, *SUMS[kind]]:
            keys = true[table].filter(KEYS).to_dict("records")
            for key, value, shown in zip(
                keys, true[table][column], published[table][column], strict=True
            ):
                members = _where(cells, kind=kind, **key)
                if pd.notna(shown):
                    least = np.ceil(shown - round_to / 2)
                    least, most = max(least, min_count if shown else 0), least + round_to - 1
                    least, most = (0, 0) if pd.isna(value) else (least, most)
                elif value < min_count:
                    least, most = 0, min_count - 1
                    targets[table, column, *key.values()] = members
                else:
                    continue
                rows += [members, -members]
                limits += [most, -least]
    identities = np.array(list(_identities(cells, top_age)))
    known = {"A_ub": rows, "b_ub": limits, "A_eq": identities, "b_eq": np.zeros(len(identities))}
    return {
        name: (round(linprog(members, **known).fun, 3), round(-linprog(-members, **known).fun, 3))
        for name, members in targets.items()
    }


def _where(cells, **labels):
    return np.all([cells[name].to_numpy() == label for name, label in labels.items()], axis=0) * 1.0


def _identities(cells, top_age):
    for year in cells["year"].unique():
        yield _where(cells, kind="area", year=year) - _where(cells, kind="estimate", year=year)
    for cell in cells[cells["kind"] == "estimate"].itertuples():
        key = {"year": cell.year, "age": cell.age, "sex": cell.sex}
        stock, spd = _where(cells, kind="estimate", **key), _where(cells, kind="x", **key)
        if spd @ cells["value"] == cell.value:
            yield stock - spd
        if cell.year > cells["year"].min():
            age = int(cell.age.rstrip("+"))
            younger = [str(age - 1), *([cell.age] if age == top_age else [])]
            before = sum(
                _where(cells, kind="estimate", year=cell.year - 1, age=each, sex=cell.sex)
                for each in younger
            )
            flows = _where(cells, kind="inflow", **key) - _where(cells, kind="outflow", **key)
            yield before + flows - stock
