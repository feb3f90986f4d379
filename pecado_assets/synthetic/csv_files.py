"""Plain CSV files, written a batch at a time."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

_ROWS_ONLY = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none", batch_size=16384)
_RUN_BYTES = 16384


def write_table(path: Path, table: pa.Table) -> None:
    path.write_bytes(_header(table) + _rows(table))


class ShuffledCsv:
    """A file that is fed batch by batch, yet ends up with the batches mixed through each other.

    Were each batch to stay together in every file, a join would work on one small part of the
    register at a time, and run faster than it does on real files.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._spool = path.with_suffix(".spool")
        self._header = b""
        self._run_ends = [0]

    def append(self, table: pa.Table) -> None:
        self._header = _header(table)
        text, offset, end = _rows(table), self._run_ends[-1], 0
        with self._spool.open("ab") as spool:
            spool.write(text)
        while end < len(text):
            end = text.find(b"\n", end + _RUN_BYTES) + 1 or len(text)
            self._run_ends.append(offset + end)

    def finish(self, rng: np.random.Generator) -> None:
        ends = self._run_ends
        with self._spool.open("rb") as spool, self._path.open("wb") as file:
            file.write(self._header)
            for run in rng.permutation(len(ends) - 1):
                spool.seek(ends[run])
                file.write(spool.read(ends[run + 1] - ends[run]))
        self._spool.unlink()


def _header(table: pa.Table) -> bytes:
    return ",".join(table.column_names).encode() + b"\n"


def _rows(table: pa.Table) -> bytes:
    buffer = pa.BufferOutputStream()
    pyarrow.csv.write_csv(table, buffer, _ROWS_ONLY)
    return buffer.getvalue().to_pybytes()
