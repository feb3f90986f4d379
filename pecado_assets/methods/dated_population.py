"""The population on a date, and a nowcast of the next year (Dunne 2020, 6.2.1 and 6.2.2).

Both take tables with the columns of `flows`.
"""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from pecado_assets.methods.blocks import Grouping, ages_of
from pecado_assets.methods.dse import ratio

PRIOR_PEOPLE = 20.0  # A block's own outflow rate counts for half at this size.


def _aligned(
    earlier: pd.DataFrame, later: pd.DataFrame, blocking: Sequence[str]
) -> tuple[pd.DataFrame, Grouping]:
    """Two tables' rows, whose columns differ, grouped into common blocks."""
    rows = pd.concat([earlier, later], ignore_index=True)
    values = rows.columns.difference(list(blocking))
    rows[values] = rows[values].fillna(0.0)
    return rows, Grouping.of(rows, blocking)


def _aged(table: pd.DataFrame, blocking: Sequence[str], years: int) -> pd.DataFrame:
    return table.assign(age=table["age"] + years) if "age" in blocking else table


def share_of_year(day: date) -> float:
    """The part of its year that has passed when a day begins."""
    start = date(day.year, 1, 1)
    return (day - start) / (date(day.year + 1, 1, 1) - start)


def population_on(
    day: date, *, flows_into: pd.DataFrame, flows_out: pd.DataFrame, blocking: Sequence[str]
) -> pd.DataFrame:
    """The people resident when `day` begins, by block, with age as at the end of its year.

    A year's population is everyone resident at some time in it. This takes away the inflow still
    to come and the outflow already gone, each spread evenly over the year. `flows_into` are the
    flows of the day's year, and `flows_out` those of the next, or its nowcast.
    Columns: the blocking columns, `annual_population, not_yet_arrived, already_left, estimate`.
    """
    passed = share_of_year(day)
    leaving = _aged(flows_out[flows_out["population_before"] > 0], blocking, -1)
    rows, blocks = _aligned(
        flows_into.loc[flows_into["population"] > 0, [*blocking, "population", "inflow"]],
        leaving[[*blocking, "outflow"]],
        blocking,
    )
    annual = blocks.sum(rows["population"])
    to_come, gone = (1 - passed) * blocks.sum(rows["inflow"]), passed * blocks.sum(rows["outflow"])
    return blocks.keys.assign(
        annual_population=annual,
        not_yet_arrived=to_come,
        already_left=gone,
        estimate=np.maximum(annual - to_come - gone, 0),
    )


def nowcast(flows: pd.DataFrame, *, blocking: Sequence[str]) -> pd.DataFrame:
    """Roll the last year forward, repeating its inflow and its outflow rates at each age.

    Columns: the blocking columns (age as in the new year) and `population_before, stayers,
    inflow, outflow, population`. It is a projection: no record of the new year goes into it.
    """
    last = flows[[*blocking, "population_before", "inflow", "outflow"]]
    cohorts = _aged(flows[[*blocking, "population"]], blocking, 1)
    rows, blocks = _aligned(last, cohorts, blocking)
    start, exposed, left, inflow = (
        blocks.sum(rows[name]) for name in ("population", "population_before", "outflow", "inflow")
    )
    ages = Grouping.of(blocks.keys, ["age"] if "age" in blocking else [])
    # An age that nobody had reached takes the rate of the nearest younger one.
    usual = pd.Series(ratio(ages.sum(left), ages.sum(exposed), np.nan))
    usual = usual.where(usual.notna() | np.isnan(ages_of(ages.keys)), usual.ffill())
    usual = usual.fillna(float(ratio(left.sum(), exposed.sum()))).to_numpy()[ages.position]
    steadied = start * (left + PRIOR_PEOPLE * usual) / (exposed + PRIOR_PEOPLE)
    # Small blocks are the more mobile, so steadying their rates must not change their age's.
    restored = ratio(ages.sum(start * usual), ages.sum(steadied))[ages.position]
    outflow = np.minimum(steadied * restored, start)
    table = blocks.keys.assign(
        population_before=start,
        stayers=start - outflow,
        inflow=inflow,
        outflow=outflow,
        population=start - outflow + inflow,
    )
    return table[start + inflow > 0].reset_index(drop=True)
