"""Finds and reads the one file that a published table has for a year."""

from pathlib import Path

from pecado_assets.config.base import PublishedTable
from pecado_assets.config.listing import find_files
from pecado_assets.errors import DataError
from pecado_assets.intake.aggregates import Aggregate, read_people_table


def read_published(folder: Path, asked: PublishedTable, year: int, remedy: str) -> Aggregate:
    """`remedy` is the advice for a path that names no file, or several."""
    where = asked.path_in(year)
    paths = find_files(folder, where)
    if len(paths) != 1:
        cause = "it names several files" if paths else "there is no such file"
        raise DataError(where, cause, remedy)
    return read_people_table(
        paths[0], count=asked.count, columns=asked.columns, select=asked.select
    )
