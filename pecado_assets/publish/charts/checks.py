"""The checks on the estimate: trimming, a second list B, and sensitivity."""

from typing import Any, Literal

import altair as alt
import pandas as pd

from pecado_assets.publish.charts import style
from pecado_assets.publish.charts.style import BLUE, GREY, INK, ORANGE, RED, SKY
from pecado_assets.publish.gaps import with_gaps


def trimming(frame: pd.DataFrame, column: Literal["estimate", "k1", "se"]) -> alt.LayerChart:
    """One of the three plots of Dunne (2020, figure 3.5), from a strategy's steps in one year.

    Each is drawn against `k`, the people trimmed. A step with a `mark` is ringed, and the
    estimate has a band of two standard errors either way.
    """
    frame = frame if "se" in frame else frame.assign(se=frame["variance"] ** 0.5)
    across = alt.X("k:Q", title="People trimmed", axis=alt.Axis(tickCount=3, grid=False))
    base = alt.Chart().encode(across)

    def height(name: str) -> Any:
        scale = alt.Scale(zero=column == "k1", padding=10 * (column != "k1"))
        return alt.Y(f"{name}:Q", title=None, scale=scale, axis=style.people_axis())

    dots = base.mark_circle(color=BLUE, size=40, opacity=1).encode(height(column))
    layers = [base.mark_line(color=BLUE).encode(height(column)), style.with_tooltips(dots, frame)]
    if column == "estimate":
        band = base.mark_area(color=SKY, opacity=0.25).encode(height("lower"), y2="upper:Q")
        layers.insert(0, band)
    if "mark" in frame:
        ring = base.mark_point(color=RED, size=170, opacity=1).encode(height(column))
        layers.append(style.with_tooltips(ring.transform_filter("datum.mark"), frame))
    rows = alt.Chart().transform_filter(f"isValid(datum.k) && isValid(datum.{column})")
    rows = rows.transform_calculate(
        lower="datum.estimate - 2 * datum.se", upper="datum.estimate + 2 * datum.se"
    )
    return style.layered(frame, layers, rows, 190)


def list_comparison(frame: pd.DataFrame) -> alt.LayerChart:
    """How far a second list B's estimate lies from the main one's, by `age_band` and `sex`."""
    frame = frame if "gap" in frame else with_gaps(frame)
    sexes = {
        sex: hue for sex, hue in (("female", BLUE), ("male", ORANGE)) if sex in {*frame["sex"]}
    }
    short = "replace(replace(datum.value, ' to ', '–'), ' and over', '+')"
    ages = alt.Axis(labelAngle=0, labelOverlap=True, labelExpr=short)
    base = alt.Chart().encode(
        alt.X("age_band:O", title="Age", sort=None, axis=ages),
        alt.Color("sex:N", scale=style.palette(sexes or {"all": BLUE}), legend=style.legend()),
        alt.XOffset("sex:N", scale=alt.Scale(paddingOuter=1)),
    )

    def height(name: str) -> Any:
        return alt.Y(f"{name}:Q", title=None, axis=style.change_axis())

    dots = base.mark_circle(size=55, opacity=1).encode(height("gap"))
    layers = [
        alt.Chart().mark_rule(color=GREY).encode(y=alt.datum(0)),
        base.mark_rule(strokeWidth=1.5).encode(height("gap_lower"), y2="gap_upper:Q"),
        style.with_tooltips(dots, frame),
    ]
    rows = alt.Chart().transform_filter(
        "isValid(datum.gap) && datum.sex != 'unknown' && datum.age_band != 'unknown'"
        " && (datum.age_band != 'all' || datum.sex != 'all')"
    )
    return style.layered(frame, layers, rows, 230)


def sensitivity(frame: pd.DataFrame, *, title: str = "Rate") -> alt.LayerChart:
    """The `change` in the estimate at each `rate` of one kind of error; `title` is the axis's."""
    base = alt.Chart().encode(
        alt.X("rate:Q", title=title, scale=alt.Scale(zero=False), axis=alt.Axis(grid=False)),
        alt.Y("change:Q", title=None, axis=style.change_axis()),
    )
    assumed = base.mark_point(color=INK, size=170).transform_filter("datum.rate == 1")
    dots = style.with_tooltips(base.mark_circle(color=BLUE, size=40, opacity=1), frame)
    return style.layered(frame, [base.mark_line(color=BLUE), assumed, dots], height=200)
