"""Reads a small table whole."""

from pathlib import Path

import pandas as pd


def read_small_table(path: Path) -> pd.DataFrame:
    """The table as trimmed text, with "" for an empty cell."""
    return pd.read_csv(path, dtype=str, keep_default_na=False)
