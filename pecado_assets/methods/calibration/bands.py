"""Bringing tables to the same age bands."""

from collections.abc import Iterable, Sequence

import pandas as pd

from pecado_assets.methods.cells import band_labels
from pecado_assets.methods.labels import UNKNOWN, AgeRange, age_range


def in_bands(ages: pd.Series, bands: Iterable[str]) -> pd.Series:
    """The one of `bands` that holds each age or age label.

    It is "unknown" for what is not an age, and NA for one that no band holds.
    """
    ranges = {band: held for band in bands if (held := age_range(band))}
    codes, labels = pd.factorize(ages, use_na_sentinel=False)

    def band_of(held: AgeRange | None) -> str | None:
        if held is None:
            return UNKNOWN
        return next((band for band, wider in ranges.items() if wider.holds(held)), None)

    found = pd.array([band_of(age_range(label)) for label in labels], dtype="str")
    return pd.Series(found.take(codes), index=ages.index)


def banded(ages: pd.Series, first_ages: Sequence[int]) -> pd.Series:
    """Ages in the bands that start at `first_ages`, as ordered categories with "unknown" last."""
    labels = band_labels(first_ages)
    return in_bands(ages, labels).astype(pd.CategoricalDtype([*labels, UNKNOWN], ordered=True))
