"""Inflow and outflow, by age and over time."""

from typing import Any

import altair as alt
import pandas as pd

from pecado_assets.publish.charts import style
from pecado_assets.publish.charts.style import BLUE, INK, RED

_FLOWS = {"inflow": "Inflow", "outflow": "Outflow"}


def _colours(frame: pd.DataFrame) -> dict[str, str]:
    return {"Inflow": BLUE, "Outflow": RED} | ({"Truth": INK} if "true_inflow" in frame else {})


def _height(name: str) -> Any:
    return alt.Y(f"{name}:Q", title=None, axis=style.people_axis(), stack=None)


def flows_by_age(frame: pd.DataFrame) -> alt.LayerChart:
    """`inflow` and `outflow` with their intervals, from a row per `age`.

    Age 0 is left out, since births would dwarf the rest.
    """
    axis = alt.Axis(grid=False, tickCount=10)
    base = alt.Chart().encode(alt.X("at:Q", title="Age", scale=alt.Scale(nice=False), axis=axis))
    bands, lines = [], []
    for name, label in _FLOWS.items():
        colour = style.series(label, _colours(frame))
        band = base.mark_area(opacity=0.18).encode(_height(f"{name}_lower"), colour)
        bands.append(band.encode(y2=f"{name}_upper:Q"))
        lines.append(base.mark_line(strokeWidth=1.6).encode(_height(name), colour))
        lines.append(base.mark_circle(size=7, opacity=1).encode(_height(name), colour))
    targets = style.with_tooltips(base.mark_rule(strokeWidth=6, opacity=0), frame)
    return (
        style.layered(frame, *bands, *lines, targets)
        .transform_calculate(at="parseInt(datum.age)")
        .transform_filter("datum.at > 0")
    )


def flows_over_time(frame: pd.DataFrame) -> alt.LayerChart:
    """`inflow` and `outflow` with their intervals, by `year`."""
    layers, colours = [], _colours(frame)
    for name, label in _FLOWS.items():
        base = alt.Chart().encode(style.year_axis(), xOffset=alt.XOffsetDatum(label))
        bars = base.mark_bar(opacity=0.8).encode(_height(name), style.series(label, colours))
        layers.append(style.with_tooltips(bars, frame))
        whisker = base.mark_rule(color=INK).encode(_height(f"{name}_lower"), y2=f"{name}_upper:Q")
        layers.append(whisker)
        for truth in style.having(frame, [f"true_{name}"]):
            dot = base.mark_point(shape="diamond", filled=True, size=45, opacity=1)
            layers.append(dot.encode(_height(truth), style.series("Truth", colours)))
    return style.layered(frame, *layers).transform_calculate(year_label=style.YEAR_LABEL)
