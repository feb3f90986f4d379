"""What each source covers, when it came, and whether it can be trusted."""

from typing import Any

import altair as alt
import pandas as pd

from pecado_assets.publish.charts import style
from pecado_assets.publish.charts.style import BLUE, GREY, INK, ORANGE, RED, SKY

USES = {
    "in the SPD": BLUE,
    "carried back": SKY,
    "evaluated only": GREY,
    "list B": ORANGE,
    "awaited": INK,
}
_ROW = alt.Step(24)


def _sources() -> Any:
    axis = alt.Axis(domain=False, ticks=False, labelLimit=130, labelPadding=8)
    return alt.Y("source:N", title=None, sort=None, axis=axis)


def source_coverage(frame: pd.DataFrame) -> alt.LayerChart:
    """The `share` of the SPD that each `source` holds, in each `age_band`."""
    cells = alt.Chart().mark_rect(stroke="white", strokeWidth=1.5)
    cells = cells.encode(
        style.band_axis(frame["age_band"]),
        _sources(),
        alt.Color(
            "share:Q",
            title=None,
            scale=alt.Scale(domain=[0, 1], range=["#eef3f7", "#00588a"], interpolate="lab"),
            legend=alt.Legend(orient="top", format=".0%", gradientThickness=9, tickCount=2),
        ),
    )
    return style.layered(frame, [style.with_tooltips(cells, frame)], height=_ROW)


def source_availability(frame: pd.DataFrame) -> alt.LayerChart:
    """The `use` made of each `source` in each `year`."""
    used = {use: colour for use, colour in USES.items() if use in set(frame["use"])}
    cells = alt.Chart().mark_rect(stroke="white", strokeWidth=5, cornerRadius=5)
    colour = alt.Color("use:N", scale=style.palette(used), legend=style.legend())
    cells = style.with_tooltips(cells.encode(style.year_axis(), _sources(), colour), frame)
    return style.layered(frame, [cells], style.labelled_years(), _ROW)


def source_evaluation(frame: pd.DataFrame, column: str = "z") -> alt.LayerChart:
    """A bar of `column` for each `source` in one year, coloured where it is `suspect`."""
    colours = {"Not suspect": BLUE, "Suspect": RED, "Suspect, kept out": ORANGE}
    # A z of 1 is chance, and must not fill the chart when it happens to be the largest.
    scale = alt.Scale(domain={"unionWith": [-2, 4] if column == "z" else [0, 1]})
    bars = alt.Chart().mark_bar(height=14)
    bars = bars.encode(
        alt.X(f"{column}:Q", title=style.COLUMNS[column][0], scale=scale, axis={"tickCount": 3}),
        _sources(),
        alt.Color("verdict:N", scale=style.palette(colours), legend=style.legend()),
    )
    absent = alt.Chart().mark_text(align="left", dx=4, color=GREY, text="no figure")
    absent = absent.encode(
        _sources(),
        x=alt.datum(0),
        opacity=alt.when(f"isValid(datum.{column})").then(alt.value(0)).otherwise(alt.value(1)),
    )
    verdict = "!datum.suspect ? '{}' : datum.in_spd !== false ? '{}' : '{}'".format(*colours)
    rows = alt.Chart().transform_calculate(verdict=verdict)
    return style.layered(frame, [absent, style.with_tooltips(bars, frame)], rows, _ROW)
