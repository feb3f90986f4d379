"""Bias, RMSE and interval coverage of `auto` beside the thesis's estimator, against known truth.

    python -m benchmarks.accuracy [--replicates 200] [--scenario smooth ...] [--keep DIR [--resume]]

Prints the tables of docs/accuracy.md. Figures by age count the ages that list B covers.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.accuracy_scenarios import ASSUMPTION_BROKEN, SCENARIOS
from benchmarks.accuracy_scores import measure

COVERAGES = ("national", "age_sex", "thin")


def _print_table(title, header, rows):
    print(f"\n### {title}\n")
    for cells in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(cells) + " |")


def _error_row(rows, names, digits):
    """`names` starts with auto and the estimator that it is measured against."""
    means = rows.groupby("estimator")[["bias", "national_mse", "age_mse", "block_mse"]].mean()
    rmse = np.sqrt(means[["age_mse", "block_mse", "national_mse"]])
    doubt = rows.loc[rows["estimator"] == "auto", "bias"].sem()
    by_age = [*names, "unbalanced"] if "unbalanced" in rmse.index else names
    return [
        f"{means.loc['auto', 'bias']:+.{digits}f} ± {doubt:.{digits}f}",
        " / ".join(f"{means.loc[name, 'bias']:+.{digits}f}" for name in names[1:]),
        " / ".join(f"{rmse.loc[name, 'age_mse']:.0f}" for name in by_age),
        *(f"{value:.2f}" for value in rmse.loc["auto"] / rmse.loc[names[1]]),
    ]


def _coverage_row(rows):
    sums = rows.groupby("estimator").sum(numeric_only=True).loc[["auto", "petersen"]]
    shares = (100 * sums[f"{level}_hits"] / sums[f"{level}_tries"] for level in COVERAGES)
    return [" / ".join(f"{value:.1f}" for value in share) for share in shares]


def report(results):
    for quantity in ("stock", "inflow", "outflow"):
        of = {name: rows[rows["quantity"] == quantity] for name, rows in results.items()}
        names = ["auto", *(["petersen"] if quantity == "stock" else ["thesis", "raw", "petersen"])]
        header = ["Scenario", "Bias of auto, %", f"Bias of {' / '.join(names[1:])}, %"]
        by_age = " / ".join(names if quantity == "stock" else [*names, "unbalanced"])
        header += [f"RMSE by age: {by_age}", "Ratio by age", "By block", "Nationally"]
        digits = 3 if quantity == "stock" else 1
        rows = [[name, *_error_row(rows, names, digits)] for name, rows in of.items()]
        _print_table(f"Error of the {quantity}", header, rows)

        if sound := [rows for name, rows in of.items() if name not in ASSUMPTION_BROKEN]:
            of["all where the assumptions hold"] = pd.concat(sound)
        _print_table(
            f"Coverage of the {quantity}, %: auto / petersen",
            ["Scenario", "National", "By age and sex", "Thin blocks"],
            [[name, *_coverage_row(rows)] for name, rows in of.items()],
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--replicates", type=int, default=200)
    parser.add_argument("--scenario", action="append", choices=list(SCENARIOS))
    parser.add_argument("--keep", type=Path, help="a folder for each replicate's scores, as CSV")
    parser.add_argument("--resume", action="store_true", help="reuse the scenarios kept there")
    options = parser.parse_args()
    results = {}
    for name in options.scenario or SCENARIOS:
        kept = options.keep / f"{name}, {options.replicates}.csv" if options.keep else None
        if options.resume and kept and kept.exists():
            results[name] = pd.read_csv(kept)
            continue
        print(f"Simulating: {name}", file=sys.stderr)
        results[name] = measure(name, options.replicates)
        if kept:
            kept.parent.mkdir(parents=True, exist_ok=True)
            results[name].to_csv(kept, index=False)
    report(results)


if __name__ == "__main__":
    main()
