"""The keys of the toolkit: trimming strategies and the census."""

from typing import Self

from pydantic import Field, FiniteFloat, model_validator

from pecado_assets.config.base import Name, Section, Year
from pecado_assets.config.lists import ListConfig


class Trimming(Section):
    """Steps over a source's summed value; each removes those under it with no other sign."""

    source: str
    sum: str
    steps: tuple[FiniteFloat, ...] = Field(min_length=1, max_length=100)
    publish: FiniteFloat | None = None

    @model_validator(mode="after")
    def _steps_rise(self) -> Self:
        if list(self.steps) != sorted(set(self.steps)):
            raise ValueError("each step must be larger than the one before")
        if self.publish is not None and self.publish not in self.steps:
            raise ValueError("publish must be one of the steps")
        return self


class Census(Section):
    year: Year
    list: ListConfig | None = None
    payments: dict[Name, ListConfig] = Field(default_factory=dict)


class ToolkitKeys(Section):
    trimming: dict[Name, Trimming] = Field(default_factory=dict)
    census: Census | None = None
