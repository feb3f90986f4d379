"""Bias, RMSE and interval coverage of `auto` beside the thesis's estimator, against known truth.

    python -m benchmarks.accuracy [--replicates 200] [--scenario smooth ...]

Prints the tables of docs/accuracy.md. Figures by age count the ages that list B covers.
"""

import argparse
import sys
import time

import numpy as np
import pandas as pd

from benchmarks.accuracy_country import BLOCKING, MIN_AGE, PLAN, SOURCES, draw
from benchmarks.accuracy_scenarios import SCENARIOS
from pecado_assets.methods.estimates import estimate_population
from pecado_assets.methods.flows import estimate_flows

THIN = 10  # A thin block has fewer matches than this.


def _beside_truth(table, truth, by, column):
    """Adult rows of a table of estimates, with the true value of `column` as `truth`."""
    true = truth.groupby(by, as_index=False)[column].sum().rename(columns={column: "truth"})
    joined = table.merge(true, on=by)
    return joined[joined["age"] >= MIN_AGE]


def _covers(table, prefix=""):
    inside = (table[f"{prefix}lower"] <= table["truth"]) & (
        table["truth"] <= table[f"{prefix}upper"]
    )
    return inside.mean()


def _errors(values, blocks, truth, column):
    """The national error in percent, and mean squared errors by age and by block."""
    estimates = blocks[BLOCKING].assign(value=np.asarray(values))
    joined = truth.merge(estimates, how="left", on=BLOCKING).fillna({"value": 0.0})
    error = joined["value"] - joined[column]
    adult = (joined["age"] >= MIN_AGE).to_numpy(dtype=bool)
    percent = 100 * error.sum() / truth[column].sum()
    return {
        "bias": percent,
        "national_mse": percent**2,
        "age_mse": (error[adult].groupby(joined["age"][adult]).sum() ** 2).mean(),
        "block_mse": (error[adult] ** 2).mean(),
    }


def _coverage(result, blocks, matches, truth, column, prefix=""):
    thin = blocks[blocks[matches] < THIN]
    by_age_sex = result.totals_by("age", "sex")
    return {
        "covers_national": _covers(result.totals_by().assign(truth=truth[column].sum()), prefix),
        "covers_age_sex": _covers(_beside_truth(by_age_sex, truth, ["age", "sex"], column), prefix),
        "covers_thin": _covers(_beside_truth(thin, truth, BLOCKING, column), prefix),
    }


def score(scenario, seed):
    """One replicate: a row for each quantity and estimator."""
    country, rows = draw(scenario, seed), []
    truth = country.truth
    for estimator in ("auto", "petersen"):
        how = {"blocking": BLOCKING, "estimator": estimator}
        before = estimate_population(country.before, plan=PLAN, sources=SOURCES, **how)
        start = time.process_time()
        after = estimate_population(country.after, plan=PLAN, sources=country.sources_after, **how)
        middle = time.process_time()
        result = estimate_flows(
            country.pair, before.blocks, after.blocks, plan_before=PLAN, plan_after=PLAN, **how
        )
        end, blocks, flows = time.process_time(), after.blocks, result.flows
        rows.append(
            {"quantity": "stock", "estimator": estimator, "seconds": middle - start}
            | _errors(blocks["estimate"], blocks, truth, "population")
            | _coverage(after, blocks, "m", truth, "population")
        )
        rows += [
            {"quantity": flow, "estimator": estimator, "seconds": end - middle}
            | _errors(flows[flow], flows, truth, flow)
            | _coverage(result, flows, "m12", truth, flow, f"{flow}_")
            for flow in ("inflow", "outflow")
        ]
    # The thesis's own flows: Petersen's stayers as they come, and cut to their bounds.
    raw = flows["stayers_unbounded"]
    cut = raw.clip(
        result.pairs["seen_both_years"], flows[["population_before", "population"]].min(axis=1)
    )
    for name, stayers in (("raw", raw), ("thesis", cut)):
        for flow, population in (("inflow", "population"), ("outflow", "population_before")):
            rows.append(
                {"quantity": flow, "estimator": name}
                | _errors(flows[population] - stayers, flows, truth, flow)
            )
    return rows


def measure(scenario, replicates):
    """Means over replicates, indexed by quantity and estimator."""
    rows = [row for seed in range(replicates) for row in score(scenario, seed)]
    return pd.DataFrame(rows).groupby(["quantity", "estimator"]).mean()


def _print_table(title, header, rows):
    print(f"\n### {title}\n")
    for cells in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(cells) + " |")


def report(results):
    for quantity in ("stock", "inflow", "outflow"):
        thesis = "petersen" if quantity == "stock" else "thesis"
        others = ["petersen"] if quantity == "stock" else ["thesis", "raw", "petersen"]
        names, digits = ["auto", *others], 3 if quantity == "stock" else 1
        accuracy, coverage = [], []
        for scenario, table in results.items():
            of = table.loc[quantity]
            rmse = np.sqrt(of[["national_mse", "age_mse", "block_mse"]])
            accuracy.append([
                scenario,
                " / ".join(f"{of.loc[name, 'bias']:+.{digits}f}" for name in names),
                " / ".join(f"{rmse.loc[name, 'age_mse']:.0f}" for name in names),
                *(f"{value:.2f}" for value in (rmse.loc["auto"] / rmse.loc[thesis]).iloc[[1, 2, 0]]),
            ])  # fmt: skip
            coverage.append([scenario] + [
                " / ".join(f"{100 * of.loc[name, column]:.1f}" for name in ("auto", "petersen"))
                for column in ("covers_national", "covers_age_sex", "covers_thin")
            ])  # fmt: skip
        header = [
            "Scenario",
            "National bias, %",
            "RMSE by age",
            "Ratio by age",
            "by block",
            "nationally",
        ]
        _print_table(f"Error of the {quantity}: {' / '.join(names)}", header, accuracy)
        header = ["Scenario", "National", "By age and sex", "Thin blocks"]
        _print_table(f"Coverage of the {quantity}, %: auto / petersen", header, coverage)
    seconds = pd.concat(results).xs("auto", level="estimator").groupby("quantity")["seconds"].mean()
    print(
        f"\nauto takes {seconds['stock']:.2f} s of CPU for a year, {seconds['inflow']:.2f} s for flows."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--replicates", type=int, default=200)
    parser.add_argument("--scenario", action="append", choices=list(SCENARIOS))
    options = parser.parse_args()
    results = {}
    for name in options.scenario or SCENARIOS:
        print(f"Simulating: {name}", file=sys.stderr)
        results[name] = measure(SCENARIOS[name], options.replicates)
    report(results)


if __name__ == "__main__":
    main()
