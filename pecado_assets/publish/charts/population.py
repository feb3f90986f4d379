"""The population by age and sex, and over time."""

from typing import Any

import altair as alt
import pandas as pd

from pecado_assets.errors import UsageError
from pecado_assets.publish.charts import style
from pecado_assets.publish.charts.style import BLUE, GREY, INK, ORANGE, PALE, RED, SKY

_INTERVAL = "95% interval"


def pyramid(frame: pd.DataFrame) -> alt.LayerChart:
    """One year's pyramid, from a row per `age` and `sex`.

    It draws whichever the frame has of `x`, `n`, `estimate`, `lower` with `upper`, `census` and
    `truth`. People of unknown age or sex have no place in it.
    """
    if frame.duplicated(["age", "sex"]).any():
        raise UsageError("pyramid", "an age and sex has several rows", "Give one year's totals.")
    looks = {
        "estimate": ("Estimate", BLUE),
        "lower": (_INTERVAL, "#9fd0ee"),
        "x": ("SPD", PALE),
        "n": ("List B", ORANGE),
        "census": ("Census", RED),
        "truth": ("Truth", INK),
    }
    colours = dict(looks[name] for name in style.having(frame, list(looks)))
    signed = style.having(frame, [*looks, "upper"])
    axis = style.people_axis(labelExpr="format(abs(datum.value), ',')", labelFlush=False)
    title = "← Males   |   Females →" if {"male", "female"} & {*frame["sex"]} else "People"
    ages = alt.Scale(nice=False, zero=True)

    def across(name: str) -> Any:
        return alt.X(f"{name}_at:Q", title=title, axis=axis, stack=None)

    def up(field: str) -> Any:
        return alt.Y(f"{field}:Q", title="Age", scale=ages, axis=alt.Axis(tickCount=10))

    def bars(name: str, end: str) -> Any:
        # Two points for each age, so that one between hidden ages still has a bar.
        ends = alt.Chart().transform_calculate(level="[datum.first + 0.001, datum.next - 0.001]")
        mark = ends.transform_flatten(["level"]).mark_area(orient="horizontal")
        return drawn(mark.encode(up("level"), x2=end), name)

    def line(name: str, **look: Any) -> Any:
        return drawn(alt.Chart().mark_line(orient="horizontal", **look).encode(up("middle")), name)

    def drawn(mark: Any, name: str) -> Any:
        placed = mark.encode(across(name), detail="sex:N")
        return style.series(placed, looks[name][0], colours)

    layers = [bars(name, "zero:Q") for name in style.having(frame, ["x", "n"])]
    layers += [bars(name, "upper_at:Q") for name in style.having(frame, ["lower"])]
    layers += [
        line(name, strokeWidth=1.4, strokeCap="round")
        for name in style.having(frame, ["census", "estimate"])
    ]
    layers += [line(n, strokeWidth=1, strokeDash=[2, 2]) for n in style.having(frame, ["truth"])]
    spine = alt.Chart().mark_rect(color=GREY, width=1)
    layers.append(spine.encode(x="zero:Q", y=up("first"), y2="next:Q"))
    targets = alt.Chart().mark_rect(opacity=0)
    targets = targets.encode(across("edge"), up("first"), x2="zero:Q", y2="next:Q")
    widest = "max(" + ", ".join(f"datum.{name} || 0" for name in signed) + ")"
    rows = (
        alt.Chart()
        .transform_calculate(first="parseInt(datum.age)", widest=widest)
        .transform_filter("isFinite(datum.first) && datum.sex != 'unknown'")
        .transform_joinaggregate(edge="max(widest)")
        .transform_calculate(
            side="datum.sex == 'male' ? -1 : 1",
            middle="datum.first + 0.5",
            next="datum.first + 1",
            zero="0",
            **{
                f"{name}_at": f"isValid(datum.{name}) ? datum.side * datum.{name} : null"
                for name in [*signed, "edge"]
            },
        )
    )
    return style.layered(frame, [*layers, style.with_tooltips(targets, frame)], rows, 440)


def population_over_time(frame: pd.DataFrame) -> alt.LayerChart:
    """`estimate`, `lower` and `upper` by `year`, with `x` and `truth` if the frame has them."""
    looks = {"estimate": ("Estimate", BLUE), "x": ("SPD", GREY), "truth": ("Truth", INK)}
    colours = dict(looks[name] for name in style.having(frame, list(looks)))
    base = alt.Chart().encode(style.year_axis())

    def height(name: str) -> Any:
        return alt.Y(f"{name}:Q", title=None, scale=alt.Scale(zero=False), axis=style.people_axis())

    def drawn(mark: Any, name: str) -> Any:
        return style.series(mark.encode(height(name)), looks[name][0], colours)

    layers = [
        base.mark_area(color=SKY, opacity=0.25).encode(height("lower"), y2="upper:Q"),
        base.mark_rule(color=SKY, strokeWidth=2).encode(height("lower"), y2="upper:Q"),
    ]
    for name in style.having(frame, ["x", "estimate"]):
        dots = drawn(base.mark_circle(size=80, opacity=1), name)
        layers += [drawn(base.mark_line(strokeWidth=2), name), style.with_tooltips(dots, frame)]
    for name in style.having(frame, ["truth"]):
        layers.append(style.with_tooltips(drawn(style.diamonds(base, 40), name), frame))
    return style.layered(frame, layers, style.labelled_years(), 220)
