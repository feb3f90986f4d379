"""Ages as they are published: labels, with the oldest together."""

import pandas as pd

UNKNOWN = "unknown"
_BAND = 5


def age_labels(top_age: int) -> list[str]:
    return [*map(str, range(top_age)), f"{top_age}+"]


def labelled(ages: pd.Series, top_age: int) -> pd.Series:
    label = dict(enumerate(age_labels(top_age)))
    return ages.astype(float).clip(upper=top_age).map(label).fillna(UNKNOWN).astype(str)


def bands_of(labels: pd.Series, top_age: int) -> pd.Series:
    """The five-year band of each labelled age."""
    bands = {
        str(age): f"{start}-{min(start + _BAND, top_age) - 1}"
        for start in range(0, top_age, _BAND)
        for age in range(start, min(start + _BAND, top_age))
    }
    return labels.map(bands).fillna(labels)


def a_year_older(labels: pd.Series, top_age: int) -> pd.Series:
    every = age_labels(top_age)
    return labels.map(dict(zip(every, every[1:], strict=False))).fillna(labels)
