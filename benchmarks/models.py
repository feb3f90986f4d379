"""Times log-linear fits and calibration beside statsmodels and ipfn, and checks that they agree.

Run from the repository: python -m benchmarks.models [--without-peers]

Times are of the processor, so other work on the machine disturbs them little. statsmodels takes
minutes and about 2 GB.
"""

import argparse
import time

import numpy as np
import pandas as pd

from pecado_assets.methods.calibration import calibrate, margins_of
from pecado_assets.methods.loglinear import fit_loglinear

rng = np.random.default_rng(0)


def timed(label, work, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    print(f"  {label:<42}{min(times):9.3f} s", flush=True)
    return result, min(times)


def cube(**sizes):
    levels = [[f"{name}{at}" for at in range(size)] for name, size in sizes.items()]
    return pd.MultiIndex.from_product(levels, names=list(sizes)).to_frame(index=False)


def capture_recapture(peers):
    print("IAL,JAL,AS at 17 × 2 × 67")
    histories = pd.DataFrame({"pr": [1, 1, 0], "cis": [1, 0, 1], "mean": [3000, 200, 300]})
    table = cube(age=17, sex=2, area=67).merge(histories, how="cross")
    table["count"] = rng.poisson(table.pop("mean") * rng.lognormal(0, 0.3, len(table)))
    arguments = (table, ["pr", "cis"], "IAL,JAL,AS")
    fit, ours = timed("pecado", lambda: fit_loglinear(*arguments, level=None))
    _, whole = timed(
        "pecado, with the interval and strata's SEs", lambda: fit_loglinear(*arguments)
    )
    if not peers:
        return
    import statsmodels.api as sm
    from patsy import dmatrix

    design = np.asarray(dmatrix("(pr + cis) * age * area + age * sex", table))
    peer, theirs = timed(
        "statsmodels GLM",
        lambda: sm.GLM(table["count"], design, sm.families.Poisson()).fit(),
        repeats=1,
    )
    assert peer.df_resid == fit.df
    assert np.isclose(peer.deviance, fit.deviance, rtol=1e-8)
    print(f"  {theirs / ours:.0f} and {theirs / whole:.0f} times faster, with the same G²")


def calibration(ages, regions, peers):
    print(f"AS,AR at {ages} × 2 × {regions:,}")
    table = cube(age=ages, sex=2, region=regions)
    table["count"] = 1 + rng.poisson(rng.lognormal(5, 1, len(table)))
    truth = table.assign(count=table["count"] * rng.lognormal(0, 0.2, len(table)))
    margins = margins_of(truth, "AS,AR")
    fit, ours = timed("pecado, from labelled rows", lambda: calibrate(table, margins))
    if not peers:
        return
    from ipfn.ipfn import ipfn

    seed, full = (each["count"].to_numpy(float).reshape(ages, 2, -1) for each in (table, truth))
    targets, axes = [full.sum(axis=2), full.sum(axis=1)], [[0, 1], [0, 2]]
    for label, options in (
        ("ipfn, from arrays, at its default accuracy", {}),
        ("ipfn, from arrays, as accurate", {"convergence_rate": 1e-10, "rate_tolerance": 0}),
    ):
        peer, theirs = timed(
            label, lambda o=options: ipfn(seed.copy(), targets, axes, **o).iteration()
        )
        assert np.allclose(peer.ravel(), fit.table["count"], rtol=1e-3)
        print(f"  {theirs / ours:.0f} times faster, with the same table")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--without-peers", action="store_true")
    peers = not parser.parse_args().without_peers
    calibration(18, 348, peers)
    calibration(100, 3400, peers=False)
    capture_recapture(peers)
