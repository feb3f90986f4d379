"""The Dagster instance of a project: where its run history lives."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import dagster as dg
import sqlalchemy.exc
from filelock import FileLock

from pecado_assets.config.project import Config
from pecado_assets.errors import MachineError
from pecado_assets.warehouse.files import write_text

_SETTINGS = """\
# Dagster's settings for this project. pecado writes this file only if it is absent.
telemetry:
  enabled: false
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
event_log_storage:
  module: pecado_assets.defs.event_log
  class: EventLog
  config:
    base_dir: {env: DAGSTER_HOME}
run_monitoring:
  enabled: true  # Fails a run that was killed before it could start.
concurrency:
  runs:
    max_concurrent_runs: 2  # Each may take up to engine.memory_limit.
"""


def dagster_environment(config: Config) -> dict[str, str]:
    """The variables under which Dagster serves the project. A DAGSTER_HOME that is set stands."""
    home = Path(os.environ.get("DAGSTER_HOME") or config.output_folder / "dagster").expanduser()
    home.mkdir(parents=True, exist_ok=True)
    if not (home / "dagster.yaml").exists():
        write_text(home / "dagster.yaml", _SETTINGS)
    return {
        "DAGSTER_HOME": str(home.absolute()),
        "DAGSTER_DISABLE_TELEMETRY": "1",
        "PECADO_CONFIG": str(config.file),
    }


@contextmanager
def open_instance(config: Config) -> Iterator[dg.DagsterInstance]:
    environment = dagster_environment(config)
    home = Path(environment["DAGSTER_HOME"])
    with patch.dict(os.environ, environment):
        try:
            with FileLock(home / "pecado.lock"):  # Two first runs would both create its tables.
                instance = dg.DagsterInstance.from_config(str(home))
                instance.get_runs_count()
            with instance:
                yield instance
        except (sqlalchemy.exc.DBAPIError, sqlite3.Error) as error:
            raise MachineError(
                home,
                f"Dagster's storage failed ({getattr(error, 'orig', error)})",
                "Check the disk or the database server. If the folder is damaged, remove it: "
                "it holds only the history of runs, and no result.",
            ) from None
