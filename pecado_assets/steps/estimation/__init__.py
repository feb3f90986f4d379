"""Estimates of the population and its flows."""

from typing import Any

from pecado_assets.config.project import Config
from pecado_assets.steps.declaration import Need, Step, Table
from pecado_assets.steps.linkage.tables import ATTRIBUTE_COLUMNS

_HERE = "pecado_assets.steps.estimation"
_RESULT = {
    "x": ("int", "People on the SPD"),
    "n": ("int", "People on list B"),
    "m": ("int", "People on both"),
    "estimate": ("float", "Estimated population"),
    "se": ("float", "Its standard error"),
    "lower": ("float", "Lower end of the 95% interval"),
    "upper": ("float", "Upper end of the 95% interval"),
}


def estimation_settings(config: Config) -> dict[str, Any]:
    """Every setting that an estimate from counts depends on."""
    keys = {"min_age", "design_effect"}
    return {
        "blocking": config.blocking,
        "estimation": config.estimation.model_dump(mode="json"),
        "lists_b": {name: each.model_dump(include=keys) for name, each in config.lists_b.items()},
        "lists_b.order": list(config.lists_b),
    }


def steps(config: Config) -> list[Step]:
    block = {name: ATTRIBUTE_COLUMNS[name] for name in config.blocking}
    estimates = Step(
        name="estimates",
        group="estimates",
        description="The dual system estimate in each block, and the national total.",
        build=f"{_HERE}.stocks:build",
        tables=(
            Table("population", "The national estimate.", _RESULT, preview=True),
            Table("blocks", "The estimate in each block.", block | _RESULT),
        ),
        needs=(Need("counts"),),
        settings=lambda _: estimation_settings(config),
        warns=True,
    )
    flows = Step(
        name="flows",
        group="flows",
        description="Stayers, inflow and outflow since the year before.",
        build=f"{_HERE}.flows:build",
        tables=(
            Table("flow_totals", "National flows.", {}, preview=True),
            Table("flows", "Flows in each block.", block),
        ),
        needs=(Need("pair_counts"), Need("estimates"), Need("estimates", back=1)),
        settings=lambda _: estimation_settings(config),
        warns=True,
    )
    return [estimates, flows]
