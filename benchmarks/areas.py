"""Area estimates beside the synthetic country's truth, as its addresses get worse.

Run from the repository: python -m benchmarks.areas [--persons N] [--stale 0 0.15 ...]

Each country goes through `pecado run` and is scored in its last year, when the register is at its
stalest. One of Irish size takes about two minutes and 2 GB of temporary disk.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from pecado_assets.config.loading import load_config
from pecado_assets.steps.freshness import Project
from pecado_assets.steps.results import read_table
from pecado_assets.synthetic import write_country

YEAR = 2016
IRISH_SIZE = 6_000_000
KEYS = ("register", "nationality_groups", "blocking", "sources", "lists_b", "trimming")
SOURCES_FIRST = ["social_welfare", "pcrs", "register"]


def run(folder, priority, first_year):
    """The country's own project, with only what the areas need."""
    written = yaml.load((folder / "pecado.yaml").read_text(encoding="utf-8"), yaml.BaseLoader)
    config = {key: written[key] for key in KEYS}
    config |= {"years": {"first": first_year, "last": YEAR}, "areas": {"priority": priority}}
    path = folder / "areas.yaml"
    path.write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    command = [sys.executable, "-m", "pecado_assets", "run", "-c", path]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return Project(load_config(path))


def truth(folder, name):
    return pd.read_csv(folder / "truth" / f"{name}.csv").query("year == @YEAR")


def area_scores(folder, project):
    areas = read_table(project, "areas", [YEAR]).frame.set_index("area")
    true = truth(folder, "areas").groupby("area")["population"].sum()
    areas = areas.reindex(true.index, fill_value=0)
    error = (areas["estimate"] / true - 1).abs()
    spd_error = ((areas["x"] + areas["allocated"]) / true - 1).abs()
    return {
        "within 3.8%": f"{(error <= 0.038).sum()} of {len(true)}",
        "mean error": f"{error.mean():.1%}",
        "worst": f"{error.max():.1%}",
        "covered": true.between(areas["lower"], areas["upper"]).sum(),
        "SPD within": (spd_error <= 0.038).sum(),
    }


def move_scores(folder, project):
    ends = ["origin", "destination"]
    moves = read_table(project, "moves", [YEAR]).frame.dropna(subset=ends)
    both = moves.merge(truth(folder, "moves"), on=ends, how="outer").fillna(0)
    both = both[both["origin"] != both["destination"]]
    true = both["persons"].sum()
    return {
        "movers": f"{both['estimate'].sum() / true - 1:+.0%}",
        "unadjusted": f"{both['count'].sum() / true - 1:+.0%}",
        "correlation": f"{np.corrcoef(both['estimate'], both['persons'])[0, 1]:.3f}",
    }


def scores(persons, stale):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_country(folder, persons=persons, stale_address_share=stale)
        project = run(folder, SOURCES_FIRST, YEAR - 1)
        yield "sources first", area_scores(folder, project) | move_scores(folder, project)
        yield "register alone", area_scores(folder, run(folder, ["register"], YEAR))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--persons", type=int, default=IRISH_SIZE)
    parser.add_argument("--stale", type=float, nargs="+", default=[0.15, 0, 0.3, 0.5, 0.8])
    asked = parser.parse_args()
    for stale in asked.stale:
        for priority, measured in scores(asked.persons, stale):
            figures = ", ".join(f"{name} {value}" for name, value in measured.items())
            print(f"{stale:4.0%} stale, {priority:<14}: {figures}", flush=True)
