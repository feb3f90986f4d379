"""Runs the demo on DuckDB and on Spark, checks that every stored table is the same, and times both.

python -m benchmarks.spark
python -m benchmarks.spark --master 'local[2]' --years 2 --persons 200000 6000000
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import duckdb
import yaml

from pecado_assets.config.loading import load_config
from pecado_assets.steps.freshness import Project
from pecado_assets.synthetic import write_country

LAST_YEAR = 2016


@dataclass(frozen=True)
class Timing:
    seconds: float
    cpu_seconds: float
    """Of the command and the processes that it waited for, which a cluster's executors are not."""


def stored_tables(config: Path) -> dict[str, Path]:
    project = Project(load_config(config))
    manifests = filter(None, map(project.store.current, project.catalogue.slots))
    return {f"{m.slot} {name}": project.store.path(m, name) for m in manifests for name in m.tables}


def differing_tables(one: dict[str, Path], other: dict[str, Path]) -> list[str]:
    """Row for row and bit for bit, in any order."""
    both = one.keys() & other.keys()
    unequal = {name for name in both if not _same_rows(one[name], other[name])}
    return sorted(unequal | (one.keys() ^ other.keys()))


def _same_rows(one: Path, other: Path) -> bool:
    with duckdb.connect() as connection:
        first, second = (connection.read_parquet(str(path)) for path in (one, other))
        if (first.columns, first.types) != (second.columns, second.types):
            return False
        return len(first) == len(second) and not len(first.except_(second))


def variant(folder: Path, engine: dict[str, str]) -> Path:
    """The country's configuration with an engine, and an output folder, of its own."""
    settings = yaml.load((folder / "pecado.yaml").read_text(encoding="utf-8"), yaml.BaseLoader)
    settings |= {"engine": engine, "output": f"output-{engine['kind']}"}
    config = folder / f"{engine['kind']}.yaml"
    config.write_text(yaml.safe_dump(settings, sort_keys=False), encoding="utf-8")
    return config


def timed_run(config: Path) -> Timing:
    def cpu() -> float:
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        return used.ru_utime + used.ru_stime

    began, cpu_before = time.perf_counter(), cpu()
    command = [sys.executable, "-c", "from pecado_assets.cli import main; main()"]
    subprocess.run([*command, "run", "-c", config], check=True, stdout=subprocess.DEVNULL)
    return Timing(time.perf_counter() - began, cpu() - cpu_before)


def measure(folder: Path, persons: int, years: int, master: str) -> bool:
    write_country(folder, persons=persons, years=range(LAST_YEAR - years + 1, LAST_YEAR + 1))
    raw_bytes = sum(path.stat().st_size for path in (folder / "raw").iterdir())
    print(f"{persons:,} people, {years} years, {raw_bytes / 1e6:,.0f} MB of files", flush=True)
    tables = []
    for engine in ({"kind": "duckdb"}, {"kind": "spark", "master": master}):
        config = variant(folder, engine)
        timing = timed_run(config)
        tables.append(stored_tables(config))
        stored_bytes = sum(path.stat().st_size for path in tables[-1].values())
        print(
            f"  {' '.join(engine.values()):32}{timing.seconds:8.1f} s"
            f"{timing.cpu_seconds:8.1f} CPU-s{stored_bytes / 1e6:8.0f} MB stored",
            flush=True,
        )
    read = [str(path) for name, path in tables[0].items() if name.endswith("intake")]
    rows = duckdb.read_parquet(read, union_by_name=True).sum("rows_read").fetchall()[0][0]
    differing = differing_tables(*tables)
    print(f"  {rows:,} rows read; {len(differing)} of {len(tables[0])} tables differ")
    for name in differing:
        print(f"    {name}")
    return not differing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--persons", type=int, nargs="+", default=[200_000])
    parser.add_argument("--years", type=int, default=6)
    parser.add_argument("--master", default="local-cluster[2,1,2048]")
    parser.add_argument("--keep", type=Path, help="A folder in which to leave the projects.")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        root = asked.keep or Path(temporary)
        agreed = [measure(root / str(n), n, asked.years, asked.master) for n in asked.persons]
    sys.exit(0 if all(agreed) else 1)


if __name__ == "__main__":
    main()
