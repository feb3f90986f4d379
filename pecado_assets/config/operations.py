"""The keys for running a project: gates, engine and automation."""

import re
import shlex
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    NonNegativeInt,
    PositiveInt,
    model_validator,
)

from pecado_assets.config.base import Section, Share


class Gates(Section):
    max_unlinked_share: Share = 0.05
    max_unreadable_share: Share = 0.01
    max_conflicting_share: Share = 0.05
    max_other_year_share: Share = 0.5
    max_repeated_rows: NonNegativeInt = 1000
    max_shrinkage: Share = 0.2
    suites: str = "expectations"


def _amount_of_memory(text: str) -> str:
    if not re.fullmatch(r"\d+(\.\d+)? ?[MGT]i?B", text, flags=re.IGNORECASE):
        raise ValueError("give an amount such as 4GB or 500MB")
    return text


class EngineConfig(Section):
    kind: Literal["duckdb", "spark"] = "duckdb"
    memory_limit: Annotated[str, AfterValidator(_amount_of_memory)] | None = None
    threads: PositiveInt | None = None
    master: str | None = None
    options: dict[str, str] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _spark_keys_need_spark(self) -> Self:
        if self.kind != "spark" and (self.master or self.options):
            raise ValueError("master and options go with kind: spark")
        return self


def _words(value: object) -> object:
    return shlex.split(value) if isinstance(value, str) else value


def _web_address(text: str) -> str:
    if not text.startswith(("http://", "https://")):
        raise ValueError("give an address that starts with http:// or https://")
    return text


class OnFailure(Section):
    command: Annotated[tuple[str, ...], BeforeValidator(_words)] = ()
    webhook: Annotated[str, AfterValidator(_web_address)] | None = None


class Automation(Section):
    enabled: bool = False
    schedule: str = "0 6 1 7 *"
    poll_seconds: PositiveInt = 60
    settle_seconds: NonNegativeInt = 120
    on_failure: OnFailure = OnFailure()
