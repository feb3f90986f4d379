"""The true tables agree with each other, with the raw files, and with Ireland's proportions."""

import pandas as pd
import pytest

from tests.synthetic.by_hand import BLOCK

YEARS = range(2011, 2017)


def totals(table, column, by="year"):
    return table.groupby(by, dropna=False)[column].sum()


@pytest.mark.parametrize("name", ["blocks", "areas", "marital_status"])
def test_each_breakdown_sums_to_the_population(demo, name):
    population = totals(demo.truth("population"), "population")
    assert list(population.index) == list(YEARS)
    assert totals(demo.truth(name), "population").equals(population)


def test_the_account_balances_in_every_block(demo):
    flows, blocks = demo.truth("flows"), demo.truth("blocks")
    assert flows.eval("population_before - outflow == stayers == population - inflow").all()
    assert flows.eval("inflow == births + immigration and outflow == deaths + emigration").all()
    aged = blocks.assign(year=blocks.year + 1, age=blocks.age + 1)
    for column, stock in [("population", blocks), ("population_before", aged)]:
        expected = totals(stock[stock.year.isin(YEARS[1:])], "population", ["year", *BLOCK])
        found = totals(flows[flows[column] > 0], column, ["year", *BLOCK])
        pd.testing.assert_series_equal(found, expected, check_names=False)


def test_births_and_deaths_are_those_that_the_register_dates(demo):
    people = demo.raw("register").sort_values("date_of_birth").drop_duplicates("pin", keep="last")
    deaths, born = (people[column].str[:4] for column in ("date_of_death", "date_of_birth"))
    flows = demo.truth("flows")
    for year in YEARS[1:]:
        assert totals(flows, "deaths")[year] == (deaths == str(year - 1)).sum()
    # Earlier cohorts also hold children who were born abroad and came later.
    assert totals(flows, "births")[2016] == (born == "2016").sum()


def test_flows_are_of_irelands_size(demo):
    # Dunne (2020), table 1.1: the least and most of each, as a percentage of the population.
    flows = demo.truth("flows")
    for column, (least, most) in {
        "births": (1.39, 1.60),
        "deaths": (0.62, 0.65),
        "immigration": (1.25, 1.76),
        "emigration": (1.41, 1.81),
    }.items():
        percent = 100 * flows[column].sum() / flows.population_before.sum()
        assert least - 0.03 < percent < most + 0.03, column


@pytest.mark.parametrize("year", YEARS)
def test_coverage_is_of_irelands_size(demo, year):
    # Dunne (2020), table 3.2 and section 3.3.2.
    population = totals(demo.truth("population"), "population")[year]
    assert 0.89 < demo.spd(year).sum() / population < 0.93
    assert 0.075 < demo.year(year).dld.sum() / population < 0.115
    assert year == 2011 or 0.01 < demo.year(year).qnhs.sum() / population < 0.015


@pytest.mark.parametrize("year", YEARS)
def test_children_are_counted_exactly(demo, year):
    people = demo.year(year)[demo.spd(year)].query("age < 17")
    truth = demo.truth("blocks").query("year == @year and age < 17")
    assert people.groupby(BLOCK).size().to_dict() == totals(truth, "population", BLOCK).to_dict()
    assert not people.dld.any()


@pytest.mark.parametrize("year", [2011, 2016])
def test_coverage_jumps_at_pension_age(demo, year):
    truth = totals(demo.truth("blocks").query("year == @year"), "population", "age")
    coverage = demo.year(year)[demo.spd(year)].groupby("age").size() / truth
    assert coverage[66] - coverage[65] > 0.1
    assert abs(coverage[65] - coverage[64]) < 0.05


def test_being_missed_persists_and_renewals_seldom_repeat(demo):
    missed = demo.year(2014).dld & ~demo.spd(2014)
    covered = demo.year(2014).dld & demo.spd(2014)
    assert demo.spd(2015)[missed].mean() < 0.3
    assert demo.spd(2015)[covered].mean() > 0.9
    assert 0 < demo.year(2015).dld[demo.year(2014).dld].mean() < 0.02


def test_licence_capture_differs_between_blocks(demo):
    adults = demo.year(2014)[demo.spd(2014)].query("age >= 17")
    rate = adults.groupby("nationality_group").dld.mean()
    assert rate["Irish"] > 1.3 * rate["EU15"]


def test_areas_are_unequal_and_people_move_between_them(demo):
    sizes = totals(demo.truth("areas").query("year == 2016"), "population", "area")
    moves = demo.truth("moves")
    assert sizes.max() > 20 * sizes.min()
    assert (moves.origin != moves.destination).all()
    assert (totals(moves, "persons") / sizes.sum()).between(0.02, 0.03).all()


def test_the_census_files_hold_what_the_truth_says(demo):
    truth = demo.truth("census")
    assert demo.raw("census_2016").pin.nunique() == truth.linked.sum()
    assert demo.raw("census_counts_2016")["count"].sum() == truth.counted.sum()
    # Dunne (2020), table 4.1: an undercount of 5.2%, and PINs for 90% of those counted.
    assert 1 - truth.counted.sum() / truth.population.sum() == pytest.approx(0.052, abs=0.003)
    assert truth.linked.sum() / truth.counted.sum() == pytest.approx(0.9, abs=0.003)
