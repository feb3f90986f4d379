"""What the toolkit's build functions share."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from pecado_assets.methods.estimates import PopulationEstimate
from pecado_assets.methods.uncertainty import BlockErrors
from pecado_assets.steps.declaration import Table
from pecado_assets.steps.estimation.plans import list_plan
from pecado_assets.steps.job import Job

_TYPES = {"int": "Int64", "float": "float64", "bool": "bool", "text": "str"}


def as_published(job: Job) -> dict[str, Any]:
    """The arguments with which the year's own estimate is made from its counts, and the result."""
    config, facts = job.config, job.facts("counts")
    errors = BlockErrors.from_frame(job.frame("estimates", "block_errors"))
    return {
        "blocking": config.blocking,
        "plan": list_plan(config, facts["lists_b"]),
        "estimator": config.estimation.estimator,
        "sources": facts["sources"],
        "published": PopulationEstimate(job.frame("estimates", "blocks"), errors),
    }


def agreement(job: Job, baselines: Sequence[float]) -> dict[str, float]:
    """How far a diagnostic's own figures for the published estimate lie from it, for the gate."""
    published = float(job.frame("estimates", "population")["estimate"].iloc[0])
    gaps = (pd.Series(baselines, dtype=float) - published).abs().fillna(published + 1)
    return {"gap": float(max(gaps, default=0.0))}


def declared(job: Job, frames: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Each of the step's tables with its columns in order; without rows if it is not given."""
    return {
        table.name: frames[table.name][list(table.columns)]
        if table.name in frames
        else _without_rows(table)
        for table in job.step.tables
    }


def places(rows: pd.DataFrame) -> str:
    """Rows by `age_band` and `sex` in words, such as `female 70 to 79, 80 and over; male ...`."""
    by_sex = rows.groupby("sex", sort=False)["age_band"].agg(list)
    return "; ".join(
        " ".join(
            [
                *([sex.replace("unknown", "unknown sex")] if sex != "all" else []),
                *([f"aged {', '.join(bands)}"] if bands != ["all"] else []),
            ]
        )
        for sex, bands in by_sex.items()
    )


def suspect_places(source: str, groups: pd.DataFrame, nationalities: pd.DataFrame) -> str:
    """In words, the groups in which a source is suspect. Empty if it is so in none."""

    def own(rows: pd.DataFrame) -> pd.DataFrame:
        return rows[rows["suspect"] & (rows["source"] == source)]

    bands = places(own(groups)) if len(groups) else ""
    nations = ", ".join(own(nationalities)["nationality_group"]) if len(nationalities) else ""
    return "; ".join(filter(None, [bands, nations and f"nationality {nations}"]))


def _without_rows(table: Table) -> pd.DataFrame:
    return pd.DataFrame(
        {n: pd.Series(dtype=_TYPES[kind]) for n, (kind, _) in table.columns.items()}
    )
