"""The diagnostics that test the assumptions behind the estimate."""

from pecado_assets.config.project import Config
from pecado_assets.steps.declaration import Step


def steps(config: Config) -> list[Step]:
    return []
