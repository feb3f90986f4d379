"""Builds a year's sensitivity to linkage error and erroneous captures."""

from pecado_assets.methods.sensitivity import block_sensitivity, error_tolerance, sensitivity
from pecado_assets.steps.job import Built, Job
from pecado_assets.steps.toolkit.shared import agreement, declared


def build(job: Job) -> Built:
    asked, blocking = job.config.diagnostics, list(job.config.blocking)
    rates = {"betas": sorted({*asked.betas, 1.0}), "gammas": sorted({*asked.gammas, 1.0})}
    blocks = job.frame("estimates", "blocks")
    national = sensitivity(blocks, **rates)
    frames = {
        "sensitivity": national,
        "error_tolerance": error_tolerance(blocks, total=True),
        "sensitivity_blocks": block_sensitivity(
            blocks[blocks["n"] > blocks["m"]], blocking, **rates
        ),
        "error_tolerance_blocks": blocks[blocking].join(error_tolerance(blocks)),
    }
    return Built(
        frames=declared(job, frames),
        profile=agreement(job, national["estimate"][national["rate"] == 1].tolist()),
    )
