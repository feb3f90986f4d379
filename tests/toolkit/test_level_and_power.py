"""Each test keeps its 5% level, and finds a fault of a size that matters."""

import pytest

from benchmarks.toolkit_power import SCENARIOS, rates

pytestmark = pytest.mark.slow
NULLS = [name for name in SCENARIOS if any(w in name for w in ("none", "sound", "equal"))]


@pytest.mark.parametrize("scenario", NULLS)
def test_a_true_null_is_rejected_3_to_7_percent_of_the_time(scenario):
    shares = rates(scenario, 1000)
    if scenario.startswith("pooling"):
        # The thesis's own test does not hold its level in any of these.
        assert shares.pop("thesis's Z") > 0.1
        del shares["V[D] negative"]
    assert all(0.03 <= share <= 0.07 for share in shares.values()), shares


def test_with_a_few_strata_alike_the_thesis_variance_fails_and_the_bootstrap_is_cautious():
    shares = rates("pooling: three strata alike", 1000)
    assert shares["V[D] negative"] > 0.25
    assert shares["bootstrap"] < 0.05


@pytest.mark.parametrize(
    ("scenario", "test"),
    [
        ("sources: 2,000 erroneous at 80 and over", "any source suspect"),
        ("trimming: 500 erroneous", "evidence for trimming"),
        ("lists: the missed 25% less likely on the main one", "any row differs"),
        ("pooling: capture 9.5 to 10.5%", "bootstrap"),
    ],
)
def test_a_fault_is_found(scenario, test):
    assert rates(scenario, 100)[test] > 0.8
