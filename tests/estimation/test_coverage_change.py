"""People whom no list B covers are not taken for migrants, nor quietly grossed up."""

from datetime import date

import pandas as pd
import pytest

from pecado_assets import methods
from pecado_assets.methods import ListB, ListPlan
from tests.pipeline.village import register, write_village
from tests.projects import run_steps


def flows_of_a_closed_country(min_age_before, min_age_after):
    """Cohorts of 1,000 aged 0 to 10. The SPD holds 90% of each, and list B 10% at any age."""
    rows = [
        (age, spd and age > 0, spd, on_b, on_b, False, people * (1 if on_b else 9) // 10)
        for age in range(11)
        for spd, people in ((True, 900), (False, 100))
        for on_b in (True, False)
    ]
    names = ["age", "spd_before", "spd", "before_b", "in_b", "died_before", "count"]
    pairs = pd.DataFrame(rows, columns=names).astype({"age": "Int64"})
    pairs["before_b"] &= pairs["age"] > 0
    earlier = pairs.assign(age=pairs["age"] - 1, in_b=pairs["before_b"]).query("age >= 0")
    how = {"blocking": ["age"], "estimator": "petersen"}
    plans = [ListPlan((ListB("b", age),)) for age in (min_age_before, min_age_after)]
    before, after = (
        methods.estimate_population(counts, plan=plan, **how).blocks
        for counts, plan in zip((earlier, pairs), plans, strict=True)
    )
    return methods.estimate_flows(
        pairs, before, after, plan_before=plans[0], plan_after=plans[1], **how
    ).flows


@pytest.mark.parametrize(
    ("min_ages", "on_new_year", "next_year"),
    [
        pytest.param((18, 0), 10_000, 12_000, id="children gain a list B"),
        pytest.param((5, 5), 4 * 900 + 6000, 5 * 900 + 7000, id="a cohort reaches it each year"),
        pytest.param((0, 18), 9000, 12 * 900, id="children lose their list B"),
    ],
)
def test_a_change_of_coverage_is_no_movement(min_ages, on_new_year, next_year):
    flows = flows_of_a_closed_country(*min_ages)
    assert not flows["n12"][flows["age"] < min_ages[1]].any()
    ahead = methods.nowcast(flows, blocking=["age"])
    assert ahead["population"].sum() == pytest.approx(next_year)
    day = methods.population_on(
        date(2020, 1, 1), flows_into=flows, flows_out=ahead, blocking=["age"]
    )
    assert day["estimate"].sum() == pytest.approx(on_new_year)


def test_age_cannot_be_dropped_where_list_b_holds_no_children():
    adults = [(True, True, 3000), (True, False, 27_000), (False, True, 750)]
    rows = [(5, True, False, 25_000), *((age, *each) for age in (30, 40) for each in adults)]
    counts = pd.DataFrame(rows, columns=["age", "spd", "in_b", "count"])
    plan = ListPlan((ListB("b", 18),))
    age = methods.evaluate_blocking(counts, blocking=["age"], plan=plan, replicates=99).iloc[0]
    assert not age["can_drop"]
    assert age["bias"] == pytest.approx(25_000 / 0.8 - 25_000, abs=10)


def test_blocks_that_mix_children_with_adults_warn_by_how_much(tmp_path):
    """List B has 32 adults, 22 of them on the SPD, so 40 children are grossed up by 32 / 22."""
    children = register(range(40), born="2010-05-17")
    files = {"register.csv": children + register(range(40, 200)).partition("\n")[2]}
    lists_b = {"licences": {"path": "licences_{year}.csv", "min_age": 17}}
    write_village(tmp_path, files, lists_b=lists_b, years={"first": 2014, "last": 2014})
    warning = run_steps(tmp_path, only=["estimates"])[-1].manifest.warnings[0]
    assert warning.startswith("40 people on the SPD are under list B's min_age")
    assert "adds about 18 to the estimate" in warning
