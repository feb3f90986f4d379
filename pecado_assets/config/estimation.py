"""The keys for estimating stocks and flows."""

from typing import Literal

from pecado_assets.config.base import Age, Section


class ListChoiceConfig(Section):
    """Blocks that take another list B than the main one (Dunne 2020, 3.6.1)."""

    list: str
    min_age: Age | None = None
    max_age: Age | None = None
    sex: Literal["female", "male", "unknown"] | None = None


class Estimation(Section):
    estimator: Literal["auto", "petersen", "chapman"] = "auto"
    list_choice: tuple[ListChoiceConfig, ...] = ()
    seed: int = 0


class EstimationKeys(Section):
    estimation: Estimation = Estimation()
