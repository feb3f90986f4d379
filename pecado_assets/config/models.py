"""The keys for log-linear models, and for calibrating a list or a model to margins."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from pecado_assets.config.areas import Margins
from pecado_assets.config.base import (
    FIVE_YEAR_BANDS,
    Age,
    AgeBands,
    Name,
    OneOrMore,
    Section,
    Share,
)

SPD = "spd"
"""Stands for the whole SPD among a model's lists."""

Covariate = Literal["age", "age_band", "sex", "nationality_group", "area"]


def _each_its_own(value: object) -> object:
    if isinstance(value, list) and all(isinstance(name, str) for name in value):
        return {name: name for name in value}
    return value


_Unions = Annotated[
    dict[Name, Annotated[tuple[str, ...], OneOrMore, Field(min_length=1)]],
    BeforeValidator(_each_its_own),
]


class Tabulation(Section):
    """People by the lists that they are on, each a union of the project's, and by covariates."""

    lists: _Unions
    covariates: Annotated[tuple[Covariate, ...], OneOrMore] = ()
    age_bands: AgeBands = FIVE_YEAR_BANDS
    min_age: Age | None = None

    @property
    def members(self) -> list[str]:
        return [name for union in self.lists.values() for name in union]

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        if {"age", "age_band"} <= {*self.covariates}:
            raise ValueError("give age or age_band, not both")
        for names in (self.members, [*self.lists, *self.covariates, "count"]):
            if twice := [name for name in names if names.count(name) > 1]:
                raise ValueError(f"{twice[0]} is named twice")
        return self


class Model(Tabulation):
    formulas: Annotated[tuple[str, ...], OneOrMore, Field(min_length=1)] = (".",)
    criterion: Literal["aic", "bic", "deviance_per_df"] = "bic"
    search: bool = False
    max_order: int = Field(2, ge=2)
    keep_unknown: bool = False

    @model_validator(mode="after")
    def _can_be_fitted(self) -> Self:
        if len(self.lists) < 2:
            raise ValueError("capture-recapture needs two lists or more")
        return self


class CalibrationConfig(Tabulation):
    lists: _Unions = Field({SPD: (SPD,)}, min_length=1)
    offset: str = "linked"
    margins: Margins = Field(min_length=1)
    terms: str | None = None
    tolerance: Share = 0.0

    @model_validator(mode="after")
    def _offset_suits_the_lists(self) -> Self:
        if self.offset == "classic" and len(self.lists) != 2:
            raise ValueError("the classic estimate is for two lists")
        if self.offset != "linked" and len(self.lists) < 2:
            raise ValueError("a model as the offset needs two lists or more")
        return self


class ModelKeys(Section):
    models: dict[Name, Model] = Field(default_factory=dict)
    calibrations: dict[Name, CalibrationConfig] = Field(default_factory=dict)

    @property
    def tabulations(self) -> dict[str, Tabulation]:
        """Every model and calibration, by its key."""
        return {
            f"{key}.{name}": each
            for key, section in (("models", self.models), ("calibrations", self.calibrations))
            for name, each in section.items()
        }
