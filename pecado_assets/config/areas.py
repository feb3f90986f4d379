"""The keys for small areas."""

from typing import Annotated

from pydantic import Field

from pecado_assets.config.base import OneOrMore, Section


class Areas(Section):
    priority: Annotated[tuple[str, ...], OneOrMore, Field(min_length=1)] = ("register",)


class AreaKeys(Section):
    areas: Areas | None = None
