"""Census undercoverage, and estimates beside census counts (Dunne 2020, chapter 4 and 3.6.4).

Aggregate census counts are a frame with `count` and, if it is broken down by them, `sex` and
`age_from`, the first age of each group. A group runs up to the next, and the last has no end.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from pecado_assets.errors import DataError, UsageError
from pecado_assets.methods import dse
from pecado_assets.methods.blocks import Flags, Grouping, ListPlan, ages_of
from pecado_assets.methods.cells import ALL, Cells, band_labels, estimate_cells, flags_of
from pecado_assets.methods.dated_population import share_of_year
from pecado_assets.methods.dse import Floats
from pecado_assets.methods.estimates import PopulationEstimate
from pecado_assets.methods.labels import UNKNOWN

SUMMED = (
    *("census", "linked", "payments", "matched", "dse", "preliminary"),
    *("born_later", "population", "final"),
)


@dataclass(frozen=True)
class CensusCoverage:
    """Undercoverage by `age_group` and `sex` in `groups`, and as in table 4.1 in `summary`.

    Both have `census` (the count), `linked` (its records with a PIN: list B), `payments` (list A),
    `matched`, `dse`, `preliminary` (after the floors), `born_later` (than the census),
    `population` (the published estimate less those), `final`, its `se`, and `undercoverage`, which
    is 1 − census / final. `groups` adds `method` and `age_from`.
    """

    groups: pd.DataFrame
    summary: pd.DataFrame


@dataclass(frozen=True)
class _Points:
    """The cells by the census's own age groups and sexes, with each group's count and first age."""

    groups: Grouping
    census: Floats
    first_age: Floats


def census_undercoverage(
    counts: pd.DataFrame,
    *,
    payments: Sequence[str],
    blocking: Sequence[str],
    plan: ListPlan,
    estimator: str,
    sources: Sequence[str] = (),
    published: PopulationEstimate | None = None,
    census_counts: pd.DataFrame | None = None,
    day: date | None = None,
    min_payments: int = 50,
    floor_at_census: bool = True,
    splice_under: int = 20,
) -> CensusCoverage:
    """Estimate the people whom a census missed, with `in_census` as list B and `payments` as A.

    The estimate of a group is its census count where list A has under `min_payments` people, or
    the estimate falls below that count (4.4). Under the age `splice_under` it is the published
    estimate, which is fitted unless `published` gives it. Without `census_counts`, the linked
    records are taken for the whole census, so one without a usable PIN counts as a person missed.

    Given the census's `day`, children born after it are taken out of the published estimate, and
    `census_counts` are moved from ages on that day to the pipeline's, on 31 December. Both take
    birthdays to be spread evenly. Without it, as in the thesis, those children count as missed.
    """
    if not payments:
        raise UsageError("payments", "is empty", "Name at least one list of payments.")
    if splice_under and "age" not in counts:
        raise UsageError("splice_under", "needs ages, which the register lacks", "Set it to 0.")
    cells = Cells(counts)
    on_a = np.any([flags_of(counts, name) for name in payments], axis=0)
    on_b = flags_of(counts, "census")
    x, n, m = (cells.tally(who) for who in (on_a, on_b, on_a & on_b))
    if census_counts is None:
        points = _own_points(cells, blocking, splice_under, n)
    else:
        points = _points(cells, census_counts)
    if splice_under and splice_under not in points.first_age:
        raise UsageError(
            "splice_under",
            f"no age group of the census counts starts at {splice_under}",
            "Choose an age at which one does, or 0 for no splice.",
        )
    groups, to_come = points.groups, 1 - share_of_year(day) if day else 0.0
    census = points.census if census_counts is None else _after_birthdays(points, to_come)

    # A block that spans several groups of the census is cut at their edges.
    keys = cells.keys[list(blocking)].assign(point=groups.position)
    blocks = Grouping.of(keys, ["point", *blocking])
    point = Grouping(groups.keys, blocks.keys["point"].to_numpy())
    block = [blocks.sum(count) for count in (x, n, m)]
    petersen = estimator == "petersen"
    estimate = point.sum((dse.petersen if petersen else dse.chapman)(*block))
    variance = point.sum((dse.petersen_variance if petersen else dse.chapman_variance)(*block))

    spd = counts["spd"].to_numpy(dtype=bool)
    by_cell = estimate_cells(
        cells,
        spd,
        blocking=blocking,
        plan=plan,
        estimator=estimator,
        sources=sources,
        published=published,
    )
    born_later = groups.sum(by_cell.estimate * to_come * (ages_of(cells.keys) == 0))
    population = groups.sum(by_cell.estimate) - born_later
    thin, young = groups.sum(x) < min_payments, points.first_age < splice_under
    variance = np.where(thin, 0.0, variance)
    spread = _is_unknown(groups.keys) & (census_counts is not None)
    if spread.any():
        # Whoever is unknown to the register or the census stands under their true age and sex in
        # the other. A floor on the groups as they are would count them twice.
        estimate = np.where(spread & thin, groups.sum(n), estimate)
        shares = _shares_of_unknowns(groups.keys, census)
        census, estimate, variance, population = (
            shares @ each for each in (census, estimate, variance, population)
        )
    low = floor_at_census & (estimate < census)
    preliminary = np.where(thin | low, census, estimate)
    table = groups.keys.assign(
        age_from=pd.array(points.first_age, dtype="Int64"),
        census=census,
        linked=groups.sum(n).astype(np.int64),
        payments=groups.sum(x).astype(np.int64),
        matched=groups.sum(m).astype(np.int64),
        dse=estimate,
        preliminary=preliminary,
        born_later=born_later,
        population=population,
        final=np.where(young, population, preliminary),
        se=np.where(young, by_cell.se(groups), np.sqrt(np.where(thin, 0.0, variance))),
    )
    parts = {"all ages": np.ones(len(table), dtype=bool)}
    if splice_under:
        parts = {f"under {splice_under}": young, f"{splice_under} and over": ~young, **parts}
    # The published estimates of the young err together, so their variances do not add.
    by_youth = Grouping(pd.DataFrame(index=range(2)), young[groups.position].astype(np.intp))
    of_young, of_older = by_cell.se(by_youth)[1] ** 2, (table["se"][~young] ** 2).sum()
    variances = [of_young, of_older, of_young + of_older][-len(parts) :]
    summary = pd.DataFrame(
        {
            "age_group": list(parts),
            **{name: [table[name][part].sum() for part in parts.values()] for name in SUMMED},
            "se": np.sqrt(variances),
        }
    )
    method = np.select(
        [spread, young, thin, low],
        [
            "spread over the known groups",
            "published estimate",
            "census count (few payments)",
            "census count (estimate below it)",
        ],
        "dse",
    )
    return CensusCoverage(_undercoverage(table).assign(method=method), _undercoverage(summary))


def compare_with_census(
    counts: pd.DataFrame,
    census_counts: pd.DataFrame,
    *,
    blocking: Sequence[str],
    plan: ListPlan,
    estimator: str,
    sources: Sequence[str] = (),
    published: PopulationEstimate | None = None,
) -> pd.DataFrame:
    """The published estimates beside aggregate census counts, as in Dunne's table 3.3.

    A row per `age_group` and `sex`, after the totals, in which either is `all`. Columns:
    `age_from, estimate, se, census, difference` and `relative_difference` (over the census).
    """
    cells = Cells(counts)
    spd = counts["spd"].to_numpy(dtype=bool)
    by_cell = estimate_cells(
        cells,
        spd,
        blocking=blocking,
        plan=plan,
        estimator=estimator,
        sources=sources,
        published=published,
    )
    points = _points(cells, census_counts)
    keys, parts = points.groups.keys, []
    for merged in (keys.assign(age_group=ALL, sex=ALL), keys.assign(age_group=ALL), keys):
        position = merged.groupby(["age_group", "sex"], sort=False).ngroup().to_numpy()
        of_points = Grouping(merged.drop_duplicates(), position)
        of_cells = Grouping(of_points.keys, position[points.groups.position])
        parts.append(
            of_points.keys.assign(
                estimate=of_cells.sum(by_cell.estimate),
                se=by_cell.se(of_cells),
                census=of_points.sum(points.census),
            )
        )
    table = pd.concat(parts).drop_duplicates(["age_group", "sex"], ignore_index=True)
    difference = table["estimate"] - table["census"]
    first_ages = dict(zip(keys["age_group"], points.first_age, strict=True))
    return table.assign(
        age_from=table["age_group"].map(first_ages).astype("Int64"),
        difference=difference,
        relative_difference=dse.ratio(difference, table["census"], np.nan),
    )


def _undercoverage(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(undercoverage=1 - dse.ratio(table["census"], table["final"], np.nan))


def _is_unknown(keys: pd.DataFrame) -> Flags:
    return keys.eq(UNKNOWN).any(axis=1).to_numpy()


def _shares_of_unknowns(keys: pd.DataFrame, census: Floats) -> Floats:
    """A column per group, with its shares in the known groups that it may stand for."""
    fits = np.ones((len(keys), len(keys)), dtype=bool)
    for labels in (keys[name].to_numpy(dtype=str) for name in keys):
        fits &= (labels[:, None] == labels) | (labels == UNKNOWN)
    weights = fits * np.where(_is_unknown(keys), 0.0, np.maximum(census, 1e-9))[:, None]
    return weights / weights.sum(axis=0)


def _after_birthdays(points: _Points, to_come: float) -> Floats:
    """Each group's count once a share `to_come` of its oldest year of age has moved to the next."""
    by_sex = points.groups.keys["sex"]
    first_age = pd.Series(points.first_age)
    width = first_age.groupby(by_sex).shift(-1) - first_age
    leaving = (to_come * points.census / width).fillna(0)
    return (points.census - leaving + leaving.groupby(by_sex).shift(fill_value=0)).to_numpy()


def _own_points(
    cells: Cells, blocking: Sequence[str], splice_under: int, linked: Floats
) -> _Points:
    """Groups as fine in age and sex as the blocking, counted from the linked records."""
    if "age" in blocking:
        first_ages = range(int(np.nanmax(ages_of(cells.keys), initial=splice_under)) + 1)
    else:
        first_ages = range(0, splice_under + 1, splice_under or 1)
    sexes = sorted(set(cells.keys["sex"]) - {UNKNOWN}) if "sex" in blocking else []
    points = _grid(cells, list(first_ages) if len(first_ages) > 1 else [], sexes)
    return _Points(points.groups, points.groups.sum(linked), points.first_age)


def _points(cells: Cells, census_counts: pd.DataFrame) -> _Points:
    by_age, by_sex = "age_from" in census_counts, "sex" in census_counts
    for attribute, wanted in (("age", by_age), ("sex", by_sex)):
        if wanted and attribute not in cells.keys:
            raise UsageError(
                "census counts",
                f"are by {attribute}, which the register lacks",
                "Give counts without that column.",
            )
    first_ages = sorted(map(int, set(census_counts["age_from"].dropna()))) if by_age else []
    sexes = sorted(set(census_counts["sex"]) - {UNKNOWN}) if by_sex else []
    if first_ages and first_ages[0] != 0:
        raise DataError(
            "census counts", f"start at age {first_ages[0]}", "Give counts for every age from 0."
        )
    if by_sex and (lacking := set(cells.keys["sex"]) - {UNKNOWN, *sexes}):
        raise DataError(
            "census counts", f"have no rows for sex {min(lacking)!r}", "Give counts for each sex."
        )
    labels = dict(zip(first_ages, band_labels(first_ages or [0]), strict=False))
    named = census_counts.assign(
        age_group=census_counts["age_from"].map(labels).fillna(UNKNOWN) if first_ages else ALL,
        sex=census_counts["sex"] if sexes else ALL,
    )
    totals = named.groupby(["age_group", "sex"])["count"].sum()
    points = _grid(cells, first_ages, sexes, keep=set(totals.index))
    census = totals.reindex(pd.MultiIndex.from_frame(points.groups.keys)).fillna(0)
    return _Points(points.groups, census.to_numpy(dtype=float), points.first_age)


def _grid(
    cells: Cells,
    first_ages: Sequence[int],
    sexes: Sequence[str],
    keep: set[tuple[str, str]] | None = None,
) -> _Points:
    """Every age group by every sex; a group of unknowns only if it has a cell or is in `keep`."""
    age_labels = [*band_labels(first_ages), UNKNOWN] if first_ages else [ALL]
    sex_labels = [*sexes, UNKNOWN] if sexes else [ALL]
    position = np.zeros(len(cells.keys), dtype=np.intp)
    if first_ages:
        age = ages_of(cells.keys)
        band = np.searchsorted(first_ages, age, "right") - 1
        position += np.where(np.isnan(age), len(first_ages), band) * len(sex_labels)
    if sexes:
        position += pd.Index(sex_labels).get_indexer(cells.keys["sex"])
    grid = [(age_label, sex) for age_label in age_labels for sex in sex_labels]
    kept = np.array([UNKNOWN not in point or point in (keep or ()) for point in grid])
    kept[position] = True
    keys = pd.DataFrame(grid, columns=["age_group", "sex"])[kept].reset_index(drop=True)
    first_age = np.repeat([*first_ages, np.nan], len(sex_labels))[kept]
    return _Points(Grouping(keys, np.cumsum(kept)[position] - 1), np.zeros(len(keys)), first_age)
