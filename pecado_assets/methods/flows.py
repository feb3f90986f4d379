"""Stayers, inflow and outflow between two years, by M1(DSE) (Dunne 2020, 5.2).

The thesis truncates each block's stayers to their bounds, which only ever raises thin blocks'
flows. Here what the bounds take from one block is given to the others, so the total stands.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pecado_assets.methods.auto import can_borrow
from pecado_assets.methods.auto_flows import estimate_residents
from pecado_assets.methods.balance import keep_total
from pecado_assets.methods.blocks import Flags, Grouping, ListPlan
from pecado_assets.methods.dse import Floats, ratio
from pecado_assets.methods.estimates import require_estimator
from pecado_assets.methods.flow_parts import FlowParts, Part, split_flow
from pecado_assets.methods.flow_sides import Residents, Side
from pecado_assets.methods.pairs import PairCounts, pair_blocks
from pecado_assets.methods.stayers import (
    PairSizes,
    Sampling,
    forward_weight,
    m1_stayers,
    m1_variances,
)

BALANCE = ["population_before", "stayers", "inflow", "outflow", "population"]
OVERLAPS = ["x12", "n12", "m12", "n21", "m21"]
INTERVALS = ["inflow_lower", "inflow_upper", "outflow_lower", "outflow_upper"]
UNBALANCED = ["inflow_unbalanced", "outflow_unbalanced"]
UNDER_AGE, LOSES_LIST = "under list B's age", "loses its list B"
"""What `method` says of a block that has no list B in the later year."""


@dataclass(frozen=True)
class FlowEstimate:
    """The flows between two years. docs/flows.md describes the columns of `flows`.

    `excess` is how far the bounds on stayers force both national flows above their unbiased
    estimates: 0 unless the blocks are too thin for the estimator. `pairs` has the counts behind
    `flows`, row for row (see `pair_blocks`).
    """

    flows: pd.DataFrame
    blocking: tuple[str, ...]
    excess: float
    pairs: pd.DataFrame = field(repr=False)
    inflow: FlowParts = field(repr=False)
    outflow: FlowParts = field(repr=False)
    stayers_variance: Floats = field(repr=False)

    @property
    def totals(self) -> pd.DataFrame:
        """One row: the national flows, with standard errors and intervals."""
        return self.totals_by().assign(stayers_se=np.sqrt(self.stayers_variance.sum()))

    def totals_by(self, *columns: str) -> pd.DataFrame:
        """Totals by some blocking columns, with intervals that allow for shared errors."""
        return _summed(self.flows, self.inflow.whole, self.outflow.whole, columns)

    @property
    def errors(self) -> pd.DataFrame:
        """What `regroup_flows` needs beside `flows`."""
        parts = {"inflow": self.inflow.whole, "outflow": self.outflow.whole}
        frames = [part.to_frame().assign(flow=name) for name, part in parts.items()]
        return pd.concat(frames, ignore_index=True)


def _summed(flows: pd.DataFrame, inflow: Part, outflow: Part, by: Sequence[str]) -> pd.DataFrame:
    groups = Grouping.of(flows, by)
    columns = (
        {name: groups.sum(flows[name]) for name in BALANCE}
        | inflow.columns("inflow", flows["inflow"].to_numpy(), groups)
        | outflow.columns("outflow", flows["outflow"].to_numpy(), groups)
        | {name: groups.sum(flows[name]) for name in ("coverage_change", *UNBALANCED)}
    )
    return groups.table(columns)


def regroup_flows(flows: pd.DataFrame, errors: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Totals of a year's stored `flows`, by any columns of it, given its stored `flow_errors`."""
    inflow, outflow = (Part.from_frame(errors[errors["flow"] == n]) for n in ("inflow", "outflow"))
    return _summed(flows, inflow, outflow, columns)


def _method(before: Side, after: Side, name: str, bounded: Flags) -> pd.Series:
    cases = {
        "no one in the earlier year": before.population == 0,
        "no one in the later year": after.population == 0,
        f"in both SPDs ({UNDER_AGE})": ~before.covered & ~after.covered,
        f"{name} forward only; reaches list B's age, see coverage_change": ~before.covered,
        f"{name} backward only; {LOSES_LIST}, see coverage_change": ~after.covered,
        f"{name} held at a bound": bounded,
    }
    return pd.Series(np.select(list(cases.values()), list(cases), name), dtype="str")


def _sampling(counts: PairCounts, before: Side, after: Side) -> Sampling:
    measured = before.covered & after.covered
    both = np.where(measured, ratio(counts.on_all, counts.x12), before.rate * after.rate)
    return Sampling(before.rate, after.rate, both, before.design_effect, after.design_effect)


def estimate_flows(
    pair_counts: pd.DataFrame,
    before_blocks: pd.DataFrame,
    after_blocks: pd.DataFrame,
    *,
    blocking: Sequence[str],
    plan_before: ListPlan,
    plan_after: ListPlan,
    estimator: str,
) -> FlowEstimate:
    """Estimate the flows between two years whose blocks are already estimated."""
    require_estimator(estimator)
    pairs = pair_blocks(
        pair_counts,
        before_blocks,
        after_blocks,
        blocking=blocking,
        plan_before=plan_before,
        plan_after=plan_after,
    )
    keys, counts = pairs[list(blocking)], PairCounts.of(pairs)
    before, after = Side.of(pairs, blocking, 1), Side.of(pairs, blocking, 2)
    modelled = estimator == "auto" and can_borrow(counts.m12) and can_borrow(counts.m21)
    if modelled:
        dropped = estimate_residents(
            keys.assign(list_b=pairs["list_b2"]), before.turnover, after.covered & (before.spd > 0)
        )
        joined = estimate_residents(
            keys.assign(list_b=pairs["list_b1"]), after.turnover, before.covered & (after.spd > 0)
        )
    else:
        dropped, joined = (Residents.direct(side.turnover, estimator) for side in (before, after))

    populations = before.population, after.population
    sizes = PairSizes(*populations, counts.x12 + dropped.count, counts.x12 + joined.count)
    unbiased = PairSizes(*populations, counts.x12 + dropped.unbiased, counts.x12 + joined.unbiased)
    forward = forward_weight(counts, before.covered, after.covered)
    unbounded, total = (
        m1_stayers(counts, sizes, forward),
        m1_stayers(counts, unbiased, forward).sum(),
    )
    variances = m1_variances(counts, sizes, _sampling(counts, before, after), forward)

    # Direct estimates are too noisy to leave room for births and deaths in every block.
    most = np.minimum(*(side.population - modelled * side.natural for side in (before, after)))
    least = np.minimum(counts.seen_both_years, most)
    ages = Grouping.of(keys, ["age"] if "age" in blocking else [])
    stayers = keep_total(
        unbounded, lower=least, upper=most, give=variances.stayers, total=total, near=ages
    )
    gained, lost = after.population - stayers, before.population - stayers
    inflow = split_flow(
        after,
        before,
        joined,
        unbounded=after.population - unbounded,
        published=gained,
        variance=variances.inflow,
        modelled=modelled,
    )
    outflow = split_flow(
        before,
        after,
        dropped,
        unbounded=before.population - unbounded,
        published=lost,
        variance=variances.outflow,
        modelled=modelled,
    )

    name = "M1(DSE)" if estimator == "petersen" else "M1(smoothed)" if modelled else "M1(Chapman)"
    bounded = ((stayers == least) | (stayers == most)) & ~np.isclose(stayers, unbounded, rtol=0)
    each = Grouping(keys, np.arange(len(keys)))
    spread = inflow.whole.columns("inflow", gained, each)
    spread |= outflow.whole.columns("outflow", lost, each)
    flows = each.table(
        dict(
            zip(BALANCE, (before.population, stayers, gained, lost, after.population), strict=True)
        )
        | {name: spread[name] for name in ("inflow_se", "outflow_se")}
        | {name: pairs[name] for name in OVERLAPS}
        | {"method": _method(before, after, name, bounded)}
        | {name: spread[name] for name in INTERVALS}
        | {
            "coverage_change": inflow.coverage.centre - outflow.coverage.centre,
            "inflow_unbalanced": inflow.whole.centre,
            "outflow_unbalanced": outflow.whole.centre,
            "stayers_unbounded": unbounded,
        }
    )
    excess = float(total - stayers.sum())
    return FlowEstimate(flows, tuple(blocking), excess, pairs, inflow, outflow, variances.stayers)
