"""The figures that the report opens with. Changes and shares come from the rounded figures."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pecado_assets.publish import charts
from pecado_assets.publish.publication import Publication, YearRecord
from pecado_assets.publish.report.parts import Panel, marked, only, over_time, people, span


@dataclass(frozen=True)
class Card:
    name: str
    label: str
    value: str
    detail: str


@dataclass(frozen=True)
class Headline:
    record: YearRecord
    estimate: str | None
    """None where the year has no results."""
    interval: str = ""
    margin: str = ""
    truth: str = ""
    remarks: tuple[str, ...] = ()
    cards: tuple[Card, ...] = ()


def headlines(publication: Publication) -> list[Headline]:
    stocks, flows = (_by_year(publication, name) for name in ("population", "flow_totals"))
    return [
        _headline(record, stocks[year], stocks.get(year - 1, {}), flows.get(year, {}))
        if (year := record.year) in stocks
        else Headline(record, None)
        for record in publication.records
    ]


def trend(publication: Publication) -> Panel:
    rows = only(publication.tables["population"], "estimate", "lower", "upper", "x", "truth")
    note = "The estimate with its 95% interval, above the people seen in the records (the SPD)."
    rows = marked(rows, publication.provisional)
    return over_time("Year by year", note, charts.population_over_time, rows, publication)


def _by_year(publication: Publication, table: str) -> dict[int, dict[str, Any]]:
    rows = publication.tables.get(table, pd.DataFrame()).to_dict("records")
    return {row["year"]: {k: v for k, v in row.items() if pd.notna(v)} for row in rows}


def _headline(
    record: YearRecord, now: dict[str, Any], before: dict[str, Any], flows: dict[str, Any]
) -> Headline:
    estimate, cards = now.get("estimate"), []
    if estimate and before.get("estimate"):
        change = estimate - before["estimate"]
        texts = (f"{change:+,}", f"{change / before['estimate']:+.1%}")
        value, share = (text.replace("-", "−") for text in texts) if change else ("0", "")
        cards.append(Card("change", f"Change since {record.year - 1}", value, share))
    for name, label in (("inflow", "Born or arrived"), ("outflow", "Died or left")):
        if flows:
            interval = span(flows.get(f"{name}_lower"), flows.get(f"{name}_upper"))
            detail = interval if name in flows else "hidden"
            cards.append(Card(name, label, people(flows.get(name)), detail))
    interval = span(now.get("lower"), now.get("upper"))
    margin = (now["upper"] - now["lower"]) / 2 / estimate if interval and estimate else 0
    return Headline(
        record,
        people(estimate),
        interval,
        f"±{margin:.{1 if margin >= 0.001 else 2}%}" if margin >= 0.0001 else "",
        people(now["truth"]) if "truth" in now else "",
        tuple(_remarks(now)),
        tuple(cards),
    )


def _remarks(now: dict[str, Any]) -> Iterator[str]:
    if now.get("estimate") and "x" in now:
        share = now["x"] / now["estimate"]
        yield f"The records show {people(now['x'])} of them ({share:.0%}); the rest are estimated."
    if "census" in now:
        counted = f"The census has {people(now['census'])} people"
        missed = now.get("undercoverage", 0)
        yield counted + (f", and missed an estimated {missed:.1%}." if missed > 0 else ".")
