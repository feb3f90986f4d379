"""Builds a year's estimates from its counts."""

from pecado_assets.methods.estimates import estimate_population
from pecado_assets.steps.estimation.plans import list_plan
from pecado_assets.steps.job import Built, Job


def build(job: Job) -> Built:
    config, facts = job.config, job.facts("counts")
    estimate = estimate_population(
        job.frame("counts", "counts"),
        blocking=config.blocking,
        plan=list_plan(config, facts["lists_b"]),
        estimator=config.estimation.estimator,
        sources=facts["sources"],
    )
    return Built(
        frames={"population": estimate.population, "blocks": estimate.blocks},
        facts={"lists_b": facts["lists_b"]},
    )
