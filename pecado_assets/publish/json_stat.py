"""A published table as a JSON-stat 2.0 dataset."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import pandas as pd

HIDDEN, PROVISIONAL, ABSENT = "c", "p", "m"
_STATUSES = {HIDDEN: "hidden for confidentiality", PROVISIONAL: "provisional", ABSENT: "no figure"}


def as_json_stat(
    frame: pd.DataFrame,
    *,
    keys: Sequence[str],
    meanings: Mapping[str, str],
    label: str,
    notes: Sequence[str],
    updated: str,
    provisional: Collection[int],
) -> dict[str, Any]:
    """The cube of `keys` by the columns in `meanings`, which form the dimension `statistic`."""
    categories = {key: list(dict.fromkeys(frame[key].astype(str))) for key in keys}
    categories["statistic"] = list(meanings)
    labelled = frame.astype(dict.fromkeys(keys, str))
    given = labelled.melt(list(keys), list(meanings), "statistic").set_index(list(categories))
    cube = pd.MultiIndex.from_product(list(categories.values()), names=list(categories))
    values = given["value"].reindex(cube)
    is_provisional = cube.get_level_values("year").isin([str(year) for year in provisional])
    status = {
        str(place): ABSENT if not is_given else HIDDEN if is_empty else PROVISIONAL
        for place, (is_given, is_empty, is_early) in enumerate(
            zip(cube.isin(given.index), values.isna(), is_provisional, strict=True)
        )
        if is_empty or is_early
    }
    dimensions: dict[str, Any] = {
        name: {"label": name, "category": {"index": codes, "label": {c: c for c in codes}}}
        for name, codes in categories.items()
    }
    dimensions["statistic"]["category"] |= {
        "note": {name: [meaning] for name, meaning in meanings.items()},
        "unit": {name: {"label": "people", "decimals": 0} for name in meanings},
    }
    return {
        "version": "2.0",
        "class": "dataset",
        "label": label,
        "updated": updated,
        "note": list(notes),
        "id": list(categories),
        "size": [len(codes) for codes in categories.values()],
        "role": {"time": ["year"], "metric": ["statistic"]}
        | ({"geo": ["area"]} if "area" in keys else {}),
        "dimension": dimensions,
        "value": [None if pd.isna(value) else int(value) for value in values],
        **({"status": status} if status else {}),
        "extension": {"status": {"label": _STATUSES}},
    }
