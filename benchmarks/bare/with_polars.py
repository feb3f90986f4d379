"""Block and flow counts in Polars, and nothing else."""

import polars as pl
from polars import col

from benchmarks.bare.job import (
    BLOCK,
    GROUP_OF,
    MIN_AGE,
    MIN_PAY,
    SEXES,
    WITH_YEAR,
    arguments,
    delivered,
)

raw, years, out = arguments()


def scan(name, **types):
    return pl.scan_csv(raw / name, schema_overrides=types)


nationality = col("nationality")
register = (
    scan("register.csv", date_of_birth=pl.Date, date_of_death=pl.Date)
    .group_by("pin")
    .agg(
        col("sex", "nationality", "date_of_death").first(),
        earliest=col("date_of_birth").min(),
        latest=col("date_of_birth").max(),
    )
    .filter(col("earliest").eq_missing(col("latest")))
    .select(
        "pin",
        born=col("earliest").dt.year().cast(pl.Int16),
        died=col("date_of_death").dt.year().cast(pl.Int16),
        sex=col("sex").replace_strict(SEXES, default="unknown").cast(pl.Categorical),
        nationality_group=nationality.fill_null("")
        .replace_strict(GROUP_OF | {"": "unknown"}, default="Other")
        .cast(pl.Categorical),
    )
    .with_row_index("id")
    .collect()
)

before = None
for year in years:
    children = scan(f"child_benefit_{year}.csv").filter(col("claim_year") == year)
    signs = [
        children.select(pin="child_pin"),
        children.select(pin="parent_pin"),
        scan(f"p35_{year}.csv")
        .filter(col("status") != "void")
        .group_by("pin")
        .agg(col("pay").sum())
        .filter(col("pay") >= MIN_PAY),
        scan(f"social_welfare_{year}.csv", paid=pl.Date).filter(col("paid").dt.year() == year),
        *(scan(path.name).filter(col("year") == year) for path in delivered(raw, WITH_YEAR, year)),
        *(scan(path.name) for path in delivered(raw, ["pcrs"], year)),
    ]
    licences = scan(f"dld_{year}.csv", issued=pl.Date).filter(col("issued").dt.year() == year)
    seen = (
        pl.concat(
            [*(each.select("pin", a=True) for each in signs), licences.select("pin", a=False)]
        )
        .group_by("pin")
        .agg(a=col("a").any(), b=(~col("a")).any())
        .join(register.lazy(), on="pin")
        .filter((col("born") <= year).fill_null(True), (col("died") >= year).fill_null(True))
        .with_columns(age=year - col("born"))
        .select("id", *BLOCK, "a", b=col("b") & (col("age") >= MIN_AGE).fill_null(True))
        .collect()
    )
    a, b, a1, b1 = col("a"), col("b"), col("a_right"), col("b_right")
    blocks = seen.group_by(BLOCK).agg(x=a.sum(), n=b.sum(), m=(a & b).sum())
    blocks.write_csv(out / f"blocks_{year}.csv")
    if before is not None:
        seen.lazy().join(before.lazy(), on="id").group_by(BLOCK).agg(
            x12=(a1 & a).sum(),
            n12=(a1 & b).sum(),
            m12=(a1 & a & b).sum(),
            n21=(a & b1).sum(),
            m21=(a1 & a & b1).sum(),
        ).collect().write_csv(out / f"flows_{year}.csv")
    before = seen.select("id", "a", "b")
