"""The Dagster code location, for the project that PECADO_CONFIG names."""

import os
from pathlib import Path

from pecado_assets.config.loading import load_config
from pecado_assets.defs.factory import build_definitions

defs = build_definitions(load_config(Path(os.environ.get("PECADO_CONFIG", "pecado.yaml"))))
