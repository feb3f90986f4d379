"""Tables as CSV that a spreadsheet opens without running anything."""

import re

import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?|-")


def as_csv(frame: pd.DataFrame) -> str:
    """Unrounded CSV. A label that a spreadsheet would take for a formula gains an apostrophe."""
    columns = {_inert(name): _written(frame[name]) for name in frame}
    return pd.DataFrame(columns).to_csv(index=False, lineterminator="\n")


def _written(column: pd.Series) -> pd.Series:
    if pd.api.types.is_bool_dtype(column):
        return column.map({True: "true", False: "false"})
    return column if pd.api.types.is_numeric_dtype(column) else column.astype(object).map(_inert)


def _inert(value: object) -> object:
    if isinstance(value, str) and _FORMULA.match(value) and not _NUMBER.fullmatch(value):
        return f"'{value}"
    return value


def label_as_given(written: str) -> str:
    """A label that `as_csv` wrote, without the apostrophe that it may have gained."""
    return written[1:] if _inert(written[1:]) == written else written
