"""Opens the engine that the configuration asks for."""

from pathlib import Path

from pecado_assets.config.operations import EngineConfig
from pecado_assets.warehouse.engine import Engine


def open_engine(config: EngineConfig, scratch: Path) -> Engine:
    from pecado_assets.warehouse.duckdb_engine import DuckDBEngine

    return DuckDBEngine(scratch, memory_limit=config.memory_limit, threads=config.threads)
