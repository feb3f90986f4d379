"""Inflow and outflow, by age and over time."""

from typing import Any

import altair as alt
import pandas as pd

from pecado_assets.publish.charts import style
from pecado_assets.publish.charts.style import BLUE, INK, ORANGE

_DRAWN = {
    "flow": "datum.key == 'inflow' ? 'Inflow' : 'Outflow'",
    "from": "datum[datum.key + '_lower']",
    "to": "datum[datum.key + '_upper']",
    "known": "datum['true_' + datum.key]",
}


def flows_by_age(frame: pd.DataFrame, *, most: float = 0) -> alt.LayerChart:
    """`inflow` and `outflow` with their intervals, from a row per `age_band`.

    A band of newborns alone is left out, since births would dwarf the rest. The scale reaches
    at least `most`, so that charts can be compared.
    """
    rows = alt.Chart().transform_filter("datum.age_band != '0' && datum.age_band != 'unknown'")
    bands = frame["age_band"][~frame["age_band"].isin(["0", "unknown"])]
    return _paired_bars(frame, rows, style.band_axis(bands), truth_size=16, most=most)


def flows_over_time(frame: pd.DataFrame) -> alt.LayerChart:
    """`inflow` and `outflow` with their intervals, by `year`."""
    return _paired_bars(frame, style.labelled_years(), style.year_axis(), truth_size=50)


def _paired_bars(
    frame: pd.DataFrame, rows: Any, across: Any, truth_size: int, most: float = 0
) -> Any:
    has_truth = "true_inflow" in frame
    colours = {"Inflow": BLUE, "Outflow": ORANGE} | ({"Truth": INK} if has_truth else {})

    scale = alt.Scale(domain={"unionWith": [0, most]})

    def height(name: str) -> Any:
        return alt.Y(f"{name}:Q", title=None, axis=style.people_axis(), scale=scale, stack=None)

    base = alt.Chart().encode(across, xOffset="flow:N")
    colour = alt.Color("flow:N", scale=style.palette(colours), legend=style.legend())
    bars = base.mark_bar(opacity=0.75)
    layers = [
        style.with_tooltips(bars.encode(height("value"), colour), frame),
        base.mark_rule(color=INK, opacity=0.6).encode(height("from"), y2="to:Q"),
    ]
    if has_truth:
        truth = style.diamonds(base, truth_size)
        layers.append(style.series(truth.encode(height("known")), "Truth", colours))
    rows = rows.transform_fold(["inflow", "outflow"]).transform_calculate(**_DRAWN)
    return style.layered(frame, layers, rows)
