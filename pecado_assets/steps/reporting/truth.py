"""A simulated country's true figures, set beside the estimates."""

from pathlib import Path

import pandas as pd

from pecado_assets.errors import DataError
from pecado_assets.publish.ages import labelled

_TRUTH = {"population": "truth"}
_FILES = {
    "population": ("population.csv", _TRUTH),
    "population_by_age_sex": ("blocks.csv", _TRUTH),
    "flow_totals": ("flows.csv", {"inflow": "true_inflow", "outflow": "true_outflow"}),
    "areas": ("areas.csv", _TRUTH),
}


def with_truth(
    tables: dict[str, pd.DataFrame], folder: Path, top_age: int
) -> dict[str, pd.DataFrame]:
    """`folder` is as `pecado demo` writes it."""
    joined = dict(tables)
    for name, (file, columns) in _FILES.items():
        if name not in tables:
            continue
        table = tables[name]
        keys = [key for key in ("year", "age", "sex", "area") if key in table]
        try:
            truth = pd.read_csv(folder / file, usecols=[*keys, *columns]).rename(columns=columns)
        except (OSError, ValueError):
            cause = "it is missing, or is not as `pecado demo` writes it"
            raise DataError(folder / file, cause, "Remove report.truth from pecado.yaml.") from None
        if "age" in keys:
            truth["age"] = labelled(truth["age"], top_age)
            if (table["sex"] == "all").all():
                truth["sex"] = "all"
        joined[name] = table.merge(truth.groupby(keys, as_index=False).sum(), how="left", on=keys)
    return joined
