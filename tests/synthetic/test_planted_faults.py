"""With its two remedies the country gives right estimates; without either, a bias that shows."""

import numpy as np
import pytest

from pecado_assets.synthetic import write_country
from tests.synthetic.by_hand import (
    Country,
    dual_system,
    inflow,
    shortfall_score,
    standard_score,
    strata,
)

YEARS = range(2011, 2017)
UNDONE = {"pension_abroad": {"pension": True}, "short_stay": {"min_pay": 0}}


def test_the_configuration_ships_with_the_remedies_that_these_tests_apply(demo):
    sources, trimming = demo.config["sources"], demo.config["trimming"]
    assert [name for name in sources if "use" in sources[name]] == ["state_pension"]
    assert sources["state_pension"]["use"] == "evaluate"
    assert {name: each.get("publish") for name, each in trimming.items()} == {
        "low_pay": "2000",
        "few_weeks": None,
    }


@pytest.mark.parametrize("year", YEARS)
def test_the_demo_agrees_with_the_truth(demo, year):
    assert abs(standard_score(demo, year)) < 3


@pytest.mark.parametrize("year", YEARS)
@pytest.mark.parametrize("kind", UNDONE)
def test_undoing_a_remedy_gives_a_bias_that_list_b_reveals(demo, year, kind):
    clean, faulty = demo.spd(year), demo.spd(year, **UNDONE[kind])
    planted = demo.truth("erroneous").set_index(["year", "kind"]).persons[year, kind]
    assert planted < (faulty & ~clean).sum()
    assert standard_score(demo, year, **UNDONE[kind]) > 2.5
    assert shortfall_score(demo.year(year), faulty & ~clean, clean) > 6


def census_error(country):
    """The error of the adults on census night, as estimated from April's payments, in SEs."""
    people, payments = country.year(2016), country.raw("social_welfare_2016")
    in_april = country.among(payments.pin[payments.paid.between("2016-04-01", "2016-04-30")])
    adult = people.age >= 20
    estimate, variance = dual_system(in_april & adult, people.census & adult, strata(people))
    truth = country.truth("census").query("age >= 20").population.sum()
    return (estimate.sum() - truth) / np.sqrt(variance.sum())


def test_aprils_payments_recover_the_census_undercount(demo):
    assert abs(census_error(demo)) < 3


@pytest.mark.slow
def test_over_many_seeds_errors_are_centred_and_as_large_as_stated(tmp_path):
    seeds = range(1, 41)
    scores, inflow_errors = [], []
    for seed in seeds:
        write_country(tmp_path / str(seed), persons=100_000, seed=seed, years=range(2015, 2017))
        country = Country(tmp_path / str(seed))
        people, spd = country.year(2016), country.spd(2016)
        # Low pay above the published step is innocent, so it must not look like a fault.
        better_paid = country.spd(2016, min_pay=10_000)
        scores.append(
            {
                "licences": standard_score(country, 2016),
                "survey": standard_score(country, 2016, list_b="qnhs"),
                "census": census_error(country),
                "innocent": shortfall_score(people, spd & ~better_paid, better_paid),
            }
        )
        inflow_errors.append(inflow(country, 2016) / country.truth("flows").inflow.sum() - 1)
    for name in scores[0]:
        values = [each[name] for each in scores]
        assert abs(np.mean(values)) < 3 / np.sqrt(len(seeds)), name
        assert 0.7 < np.std(values) < 1.35, name
    assert abs(np.mean(inflow_errors)) < 3 * np.std(inflow_errors) / np.sqrt(len(seeds))
