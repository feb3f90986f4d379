"""The keys for running a project: gates and automation."""

import shlex
from typing import Annotated

from pydantic import (
    AfterValidator,
    BeforeValidator,
    NonNegativeInt,
    PositiveInt,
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
