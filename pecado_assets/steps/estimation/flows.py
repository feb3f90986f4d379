"""Builds the flows between a year and the one before."""

from pecado_assets.methods.flows import estimate_flows
from pecado_assets.steps.estimation.plans import list_plan
from pecado_assets.steps.job import Built, Job


def build(job: Job) -> Built:
    config = job.config
    estimate = estimate_flows(
        job.frame("pair_counts", "pair_counts"),
        job.frame("estimates", "blocks", back=1),
        job.frame("estimates", "blocks"),
        blocking=config.blocking,
        plan_before=list_plan(config, job.facts("estimates", back=1)["lists_b"]),
        plan_after=list_plan(config, job.facts("estimates")["lists_b"]),
        estimator=config.estimation.estimator,
    )
    return Built(frames={"flow_totals": estimate.totals, "flows": estimate.flows})
