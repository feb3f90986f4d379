"""Estimates from a country's raw files in plain pandas, sharing no code with the product."""

from functools import cache, cached_property

import numpy as np
import pandas as pd
import yaml

SOURCES = [
    "child_benefit", "ecce", "pod", "post_primary", "higher_education", "further_education",
    "p35", "income_tax", "social_welfare", "pcrs", "state_pension",
]  # fmt: skip
BLOCK = ["age", "sex", "nationality_group"]
STRATA = 36


class Country:
    def __init__(self, folder):
        self.folder = folder
        self.config = yaml.load((folder / "pecado.yaml").read_text(), Loader=yaml.BaseLoader)
        self.raw = cache(self._raw)
        self.year = cache(self._year)

    def _raw(self, name):
        path = self.folder / "raw" / f"{name}.csv"
        return pd.read_csv(path, keep_default_na=False, na_values=[""])

    def truth(self, name):
        return pd.read_csv(self.folder / "truth" / f"{name}.csv")

    def delivers(self, name, year):
        return (self.folder / "raw" / f"{name}_{year}.csv").exists()

    @cached_property
    def register(self):
        rows = self.raw("register").drop_duplicates().drop_duplicates("pin", keep=False)
        groups = self.config["nationality_groups"]
        group = {code: name for name, codes in groups.items() if codes != "rest" for code in codes}
        known = rows.nationality.map(group).fillna("Other")
        rows = rows.assign(
            born=rows.date_of_birth.str[:4].astype(float),
            died=rows.date_of_death.astype("str").str[:4].astype(float),
            sex=rows.sex.map({"F": "female", "M": "male"}).fillna("unknown"),
            nationality_group=known.where(rows.nationality.notna(), "unknown"),
        )
        return rows.set_index(rows.pop("pin").astype(object))

    def among(self, pins):
        """For each person in the register, whether they have one of these PINs."""
        found = self.register.index.get_indexer(pins.dropna().astype(object))
        return np.bincount(found[found >= 0], minlength=len(self.register)) > 0

    def _year(self, year):
        """The register with a flag for each list and the pay of each person."""
        people = self.register.assign(age=year - self.register.born)
        alive = ~(people.age < 0) & ~(people.died < year)
        for name in [*SOURCES, "dld", "qnhs", "census"]:
            people[name] = False
            if self.delivers(name, year):
                rows = self.raw(f"{name}_{year}")
                if name == "p35":
                    rows = rows[rows.status != "void"]
                    people["pay"] = rows.groupby("pin").pay.sum()
                pins = pd.concat([rows[column] for column in rows if column.endswith("pin")])
                people[name] = alive & self.among(pins)
        return people

    def spd(self, year, *, pension=False, min_pay=2000):
        people = self.year(year)
        others = [
            name for name in SOURCES if name != "p35" and (pension or name != "state_pension")
        ]
        return people[others].any(axis=1) | (people.p35 & (people.pay >= min_pay))


def strata(people):
    """Wider than blocks, so that none is thin, yet narrow enough for capture to be near equal."""
    # Those of 17 stand alone: a year before, all were in the SPD and none could be on list B.
    band = np.searchsorted([17, 18, 22, 30, 45, 66, 70, 80], people.age, side="right")
    return (band * 2 + (people.sex == "male")) * 2 + (people.nationality_group == "Irish")


def dual_system(in_a, in_b, strata):
    """Chapman's estimate and Seber's variance in each stratum; with no list B, list A's count."""
    x, n, m = (np.bincount(strata, flags, minlength=STRATA) for flags in (in_a, in_b, in_a & in_b))
    estimate = (x + 1) * (n + 1) / (m + 1) - 1
    variance = (x + 1) * (n + 1) * (x - m) * (n - m) / ((m + 1) ** 2 * (m + 2))
    return estimate, variance


def standard_score(country, year, *, list_b="dld", **rules):
    """How many standard errors the estimate lies above the truth."""
    people = country.year(year)
    estimate, variance = dual_system(country.spd(year, **rules), people[list_b], strata(people))
    truth = country.truth("population").set_index("year").population[year]
    return (estimate.sum() - truth) / np.sqrt(variance.sum())


def shortfall_score(people, suspects, rest):
    """Cochran's z: how far the suspects' match rate with list B falls under the rest's."""
    k, k1, r, r1 = (
        np.bincount(strata(people), flags, minlength=STRATA)
        for flags in (suspects, suspects & people.dld, rest, rest & people.dld)
    )
    total = np.maximum(k + r, 1)
    rate = (k1 + r1) / total
    return (k * rate - k1).sum() / np.sqrt((k * r / total * rate * (1 - rate)).sum())


def inflow(country, year):
    """The year's inflow by M1(DSE), averaged over both directions (Dunne 2020, 5.2)."""
    people = country.year(year)
    cells = strata(people)
    a1, a2, b1, b2 = (
        country.spd(year - 1),
        country.spd(year),
        country.year(year - 1).dld,
        people.dld,
    )
    stayers = 0
    for a, b, other_b in ((a1, b1, b2), (a2, b2, b1)):
        in_spd, _ = dual_system(a1 & a2, a & other_b, cells)
        population, _ = dual_system(a, b, cells)
        stayers += in_spd * population / np.maximum(np.bincount(cells, a, minlength=STRATA), 1) / 2
    return (dual_system(a2, b2, cells)[0] - stayers).sum()
