"""Builds a year's evaluation of its sources."""

import pandas as pd

from pecado_assets.methods.source_evaluation import evaluate_sources
from pecado_assets.steps.job import Built, Job
from pecado_assets.steps.toolkit.shared import agreement, as_published, declared, places


def build(job: Job) -> Built:
    config, facts = job.config, job.facts("counts")
    kept_out = [n for n in config.sources if n in facts["people"] and n not in facts["sources"]]
    result = evaluate_sources(
        job.frame("counts", "counts"),
        candidates=kept_out,
        age_bands=config.diagnostics.age_bands,
        level=config.diagnostics.suspect_level,
        **as_published(job),
    )
    overall, groups = result.overall, result.groups
    in_spd = overall[overall["in_spd"]]
    return Built(
        frames=declared(job, {"source_evaluation": overall, "source_evaluation_groups": groups}),
        profile=agreement(
            job, [*in_spd["estimate_with"], *overall["estimate_without"][~overall["in_spd"]]]
        ),
        facts={"suspect": overall["source"][overall["suspect"]].tolist()},
        warnings=[_warning(source, groups) for source in in_spd["source"][in_spd["suspect"]]],
    )


def _warning(source: str, groups: pd.DataFrame) -> str:
    where = places(groups[groups["suspect"] & (groups["source"] == source)])
    return (
        f"{source} is suspect: the people whom it alone brings to the SPD match list B too rarely"
        f"{f' ({where})' if where else ''}, so some are probably not residents and the estimate "
        "is too high. See `pecado export source_evaluation_groups`, then trim the source or give "
        "it `use: evaluate`."
    )
