"""Block and flow counts in pandas, and nothing else."""

import pandas as pd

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


def read(name, *columns):
    blanks = {"keep_default_na": False, "na_values": [""]}  # NA is Namibia.
    arrow = {"engine": "pyarrow", "dtype_backend": "pyarrow"}
    return pd.read_csv(raw / name, usecols=columns, **arrow, **blanks)


def count(flags):
    return flags.groupby([register[name] for name in BLOCK], dropna=False, observed=True).sum()


rows = read("register.csv", "pin", "date_of_birth", "date_of_death", "sex", "nationality")
rows = rows.drop_duplicates().drop_duplicates("pin", keep=False).reset_index(drop=True)
nationality = rows["nationality"].fillna("").astype("category")
register = pd.DataFrame(
    {
        "born": rows["date_of_birth"].dt.year.astype("float32"),
        "died": rows["date_of_death"].dt.year.astype("float32"),
        "sex": rows["sex"].map(SEXES).fillna("unknown").astype("category"),
        "nationality_group": nationality.map(
            lambda code: GROUP_OF.get(code, "Other") if code else "unknown"
        ).astype("category"),
    }
)
pins = pd.Index(rows["pin"])
del rows


def on_list(parts):
    """Whether each person of the register is named. The index's hash table is built only once."""
    found = pins.get_indexer(pd.concat(parts, ignore_index=True))
    flags = pd.Series(False, index=register.index)
    flags.iloc[found[found >= 0]] = True
    return flags


a1 = b1 = None
for year in years:
    children = read(f"child_benefit_{year}.csv", "child_pin", "parent_pin", "claim_year")
    children = children[children["claim_year"] == year]
    jobs = read(f"p35_{year}.csv", "pin", "pay", "status")
    pay = jobs[jobs["status"] != "void"].groupby("pin", sort=False)["pay"].sum()
    welfare = read(f"social_welfare_{year}.csv", "pin", "paid")
    yearly = [read(path.name, "pin", "year") for path in delivered(raw, WITH_YEAR, year)]
    licences = read(f"dld_{year}.csv", "pin", "issued")
    signs = [
        children["child_pin"],
        children["parent_pin"],
        pay.index[pay >= MIN_PAY].to_series(),
        welfare["pin"][welfare["paid"].dt.year == year],
        *(each["pin"][each["year"] == year] for each in yearly),
        *(read(path.name, "pin")["pin"] for path in delivered(raw, ["pcrs"], year)),
    ]
    register["age"] = year - register["born"]
    alive = ~(register["born"] > year) & ~(register["died"] < year)
    a = on_list(signs) & alive
    b = on_list([licences["pin"][licences["issued"].dt.year == year]])
    b &= alive & ~(register["age"] < MIN_AGE)
    count(pd.DataFrame({"x": a, "n": b, "m": a & b})).to_csv(out / f"blocks_{year}.csv")
    if a1 is not None:
        both = a1 & a
        flows = {"x12": both, "n12": a1 & b, "m12": both & b, "n21": a & b1, "m21": both & b1}
        count(pd.DataFrame(flows)).to_csv(out / f"flows_{year}.csv")
    a1, b1 = a, b
