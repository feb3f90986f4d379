"""The keys for the report and releases."""

from pecado_assets.config.base import Section


class PublishingKeys(Section):
    pass
