"""How files and PINs are read, where the files themselves leave doubt."""

from pecado_assets.config.base import Section


class Reading(Section):
    """The `read` key of the register or of a list."""


class Pins(Section):
    """The top-level `pins` key."""
