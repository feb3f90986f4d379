"""Settles how the files of one list and year will be read, from their heads and tails."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pecado_assets.config.reading import Reading
from pecado_assets.errors import DataError
from pecado_assets.intake.fields import Field


@dataclass(frozen=True)
class Delivery:
    headers: dict[Path, list[str]]
    fields: tuple[Field, ...]

    def describe(self) -> list[str]:
        return [f"{path}: {len(header)} columns" for path, header in self.headers.items()]


def inspect(files: Sequence[Path], reading: Reading, fields: Sequence[Field]) -> Delivery:
    headers = {}
    for path in files:
        if path.suffix == ".parquet":
            import pyarrow.parquet

            headers[path] = pyarrow.parquet.read_schema(path).names
        else:
            with path.open(encoding="utf-8") as file:
                headers[path] = next(csv.reader(file), [])
        for field in fields:
            if field.required and field.column not in headers[path]:
                raise DataError(path, f"there is no column {field.column!r}", "Check `columns`.")
    found = tuple(f for f in fields if all(f.column in header for header in headers.values()))
    return Delivery(headers, found)
