"""Rules that decide which rows and people of a list count."""

import datetime
import math
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, FiniteFloat, model_validator

from pecado_assets.config.base import OneOrMore, Section


def _number_or_date(value: object) -> object:
    if not isinstance(value, str):
        return value
    try:
        bound = datetime.date.fromisoformat(value) if value.count("-") == 2 else float(value)
    except ValueError:
        bound = math.nan
    if isinstance(bound, float) and not math.isfinite(bound):
        raise ValueError("give a number, or a date written like 2016-04-30")
    return bound


Bound = Annotated[float | datetime.date, BeforeValidator(_number_or_date)]
Codes = Annotated[tuple[str, ...], OneOrMore, Field(min_length=1)]


class RowRule(Section):
    column: str
    in_: Codes | None = Field(None, alias="in")
    not_in: Codes | None = None
    at_least: Bound | None = None
    at_most: Bound | None = None

    @property
    def bounds(self) -> list[float | datetime.date]:
        return [bound for bound in (self.at_least, self.at_most) if bound is not None]

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if not (self.in_ or self.not_in or self.bounds):
            raise ValueError("give one of in, not_in, at_least or at_most")
        if len({type(bound) for bound in self.bounds}) > 1:
            raise ValueError("at_least and at_most must both be numbers or both be dates")
        if self.bounds != sorted(self.bounds):
            raise ValueError("at_least is above at_most, so no row could pass")
        return self


class PersonRule(Section):
    sum: str
    at_least: FiniteFloat | None = None
    at_most: FiniteFloat | None = None

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        bounds = [bound for bound in (self.at_least, self.at_most) if bound is not None]
        if not bounds:
            raise ValueError("give at_least or at_most")
        if bounds != sorted(bounds):
            raise ValueError("at_least is above at_most, so nobody could pass")
        return self
