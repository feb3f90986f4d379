"""Stayers, inflow and outflow between two years, by M1(DSE) (Dunne 2020, 5.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pecado_assets.methods import dse
from pecado_assets.methods.balance import fit_within_bounds
from pecado_assets.methods.blocks import ListPlan
from pecado_assets.methods.estimates import require_estimator
from pecado_assets.methods.pairs import PairCounts, pair_blocks
from pecado_assets.methods.stayers import (
    PairSizes,
    Sampling,
    forward_weight,
    m1_stayers,
    m1_variances,
)

ACCOUNT = ["population_before", "stayers", "inflow", "outflow", "population"]


@dataclass(frozen=True)
class FlowEstimate:
    """`flows` by block and their national `totals`."""

    flows: pd.DataFrame
    totals: pd.DataFrame


def estimate_flows(
    pair_counts: pd.DataFrame,
    before_blocks: pd.DataFrame,
    after_blocks: pd.DataFrame,
    *,
    blocking: Sequence[str],
    plan_before: ListPlan,
    plan_after: ListPlan,
    estimator: str,
    seed: int = 0,
) -> FlowEstimate:
    """Estimate the flows between two years whose blocks are already estimated."""
    require_estimator(estimator)
    blocks = pair_blocks(
        pair_counts, before_blocks, after_blocks,
        blocking=blocking, plan_before=plan_before, plan_after=plan_after,
    )  # fmt: skip
    c = PairCounts.of(blocks)
    before, after = blocks["estimate1"].to_numpy(), blocks["estimate2"].to_numpy()
    covered1, covered2 = blocks["covered1"].to_numpy(), blocks["covered2"].to_numpy()
    size = dse.petersen if estimator == "petersen" else dse.chapman
    sizes = PairSizes(before, after, size(c.x12, c.n12, c.m12), size(c.x12, c.n21, c.m21))
    rate1 = np.where(covered1, (c.m1 + 1) / (c.x1 + 1), 1.0)
    rate2 = np.where(covered2, (c.m2 + 1) / (c.x2 + 1), 1.0)
    effects = blocks["design_effect1"].to_numpy(), blocks["design_effect2"].to_numpy()
    sampling = Sampling(rate1, rate2, dse.ratio(c.on_all, c.x12), *effects)
    forward = forward_weight(c, covered1, covered2)
    raw = np.where(np.minimum(before, after) > 0, m1_stayers(c, sizes, forward), 0.0)
    variances = m1_variances(c, sizes, sampling, forward)
    most = np.minimum(before, after)
    stayers = fit_within_bounds(
        raw, lower=np.minimum(c.seen_both_years, most), upper=most,
        give=variances.stayers, total=raw.sum(),
    )  # fmt: skip
    reaches = covered2 & ~covered1 & (before > 0)
    method = np.select(
        [reaches, covered1 | covered2],
        [
            "M1(DSE), forward only: reaches list B's age, so inflow includes undercoverage",
            "M1(DSE)",
        ],
        "in both SPDs (under list B's age)",
    )
    flows = blocks[list(blocking)].assign(
        population_before=before, stayers=stayers, inflow=after - stayers,
        outflow=before - stayers, population=after,
        inflow_se=np.sqrt(variances.inflow), outflow_se=np.sqrt(variances.outflow),
        **{name: blocks[name] for name in ("x12", "n12", "m12", "n21", "m21")},
        method=pd.array(method, dtype="str"),
    )  # fmt: skip
    totals = flows[ACCOUNT].sum().to_frame().T
    for flow in ("inflow", "outflow"):
        totals[f"{flow}_se"] = np.sqrt((flows[f"{flow}_se"] ** 2).sum())
    for table in (flows, totals):
        for flow in ("inflow", "outflow"):
            margin = dse.Z * table[f"{flow}_se"]
            table[f"{flow}_lower"] = (table[flow] - margin).clip(lower=0)
            table[f"{flow}_upper"] = table[flow] + margin
    return FlowEstimate(flows, totals)
