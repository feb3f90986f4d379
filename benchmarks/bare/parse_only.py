"""Splits the same files into text cells with DuckDB and keeps nothing: the floor for any script."""

import duckdb

from benchmarks.bare.job import WITH_YEAR, arguments, delivered

raw, years, _ = arguments()
names = [*WITH_YEAR, "child_benefit", "p35", "social_welfare", "pcrs", "dld"]
duckdb.sql("SET enable_progress_bar = false")
for path in [raw / "register.csv", *(p for year in years for p in delivered(raw, names, year))]:
    duckdb.sql(f"SELECT count(COLUMNS(*)) FROM read_csv('{path}', all_varchar = true)").fetchall()
