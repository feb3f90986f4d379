"""The keys for log-linear models."""

from pecado_assets.config.base import Section


class ModelKeys(Section):
    pass
