"""Runs suites on small frames. No failing value is kept: only counts, causes and remedies."""

import logging
import os
import sys
import threading
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import pandas as pd
from tqdm import tqdm

from pecado_assets.errors import UsageError
from pecado_assets.quality.suites import Suite


@dataclass(frozen=True)
class Finding:
    cause: str
    remedy: str


@dataclass
class Verdict:
    met: list[str] = field(default_factory=list)
    faults: list[Finding] = field(default_factory=list)
    doubts: list[Finding] = field(default_factory=list)
    """Failures of expectations whose `severity` is below critical, which only warn."""


def audit(
    frames: Mapping[str, pd.DataFrame], suites: Sequence[Suite], limits: Mapping[str, Any]
) -> Verdict:
    """Judges each frame by its suites, which may take `limits` as suite parameters."""
    verdict = Verdict()
    for suite in suites:
        frame = frames[suite.frame]
        words = dict(limits) | (frame.to_dict("records")[0] if len(frame) == 1 else {})
        batch = _batch_definition().get_batch({"dataframe": frame})
        with warnings.catch_warnings(action="ignore"):
            outcome = batch.validate(
                _expectations(suite), result_format="BASIC", expectation_parameters=dict(limits)
            )
        # Results come back grouped by column; the file's order puts root causes first.
        for result in sorted(outcome.results, key=lambda r: r.expectation_config.meta["order"]):
            config = result.expectation_config
            if result.success:
                verdict.met.append(config.description or _described(config))
            elif str(getattr(config.severity, "value", config.severity)) == "critical":
                verdict.faults.append(_finding(suite, result, words))
            else:
                verdict.doubts.append(_finding(suite, result, words))
    return verdict


def _finding(suite: Suite, result: Any, words: Mapping[str, Any]) -> Finding:
    config = result.expectation_config
    rows = result.result.get("unexpected_count")
    extent = f" in {rows:,} of its rows" if rows else ""
    plain = Finding(
        f"{suite.frame} fails `{config.description or _described(config)}`{extent}",
        f"Correct the data, or the suite {suite.path.name} if it asks too much.",
    )
    if not result.result and (column := config.kwargs.get("column")):
        cause = f"{suite.path.name} could not judge the column {column} of {suite.frame}"
        return Finding(cause, "Check that the column exists and has the type that it expects.")
    try:
        known = {**words, "failures": rows or 0}
        return Finding(
            config.meta["cause"].format_map(known) if "cause" in config.meta else plain.cause,
            config.meta["remedy"].format_map(known) if "remedy" in config.meta else plain.remedy,
        )
    except (LookupError, ValueError, AttributeError, TypeError):
        return plain


def _described(config: Any) -> str:
    column = config.kwargs.get("column")
    return f"{config.type}({column})" if column else str(config.type)


def load_library() -> None:
    """Pays now for the import, which takes seconds."""
    _batch_definition()


@cache
def _library() -> Any:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    # Its log quotes values, and repeats what a finding says.
    logging.getLogger("great_expectations").setLevel(logging.CRITICAL)
    # Its progress bars, though off, would make a semaphore that a stopped worker leaks.
    tqdm.set_lock(threading.RLock())
    # Where Spark is in use, importing Spark Connect would end a `python -c` process.
    with (
        warnings.catch_warnings(action="ignore"),
        _hidden("pyspark"),
        _hidden("pyspark.sql.connect"),
    ):
        import great_expectations

    return great_expectations


@contextmanager
def _hidden(package: str) -> Iterator[None]:
    """Makes a package look absent, so that a library does not load it just in case."""
    if package in sys.modules:
        yield
        return
    sys.modules[package] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules[package]


@cache
def _batch_definition() -> Any:
    context = _library().get_context(mode="ephemeral")
    context.variables.progress_bars = {"globally": False}
    frames = context.data_sources.add_pandas("pecado").add_dataframe_asset("frames")
    return frames.add_batch_definition_whole_dataframe("whole")


@cache
def _expectations(suite: Suite) -> Any:
    library = _library()
    try:
        expectations = [
            {key: value for key, value in each.items() if key != "id"}
            | {"meta": (each.get("meta") or {}) | {"order": order}}
            for order, each in enumerate(suite.content["expectations"])
        ]
        return library.ExpectationSuite(name=suite.path.stem, expectations=expectations)
    except Exception as error:  # The library raises many kinds for a malformed suite.
        cause = f"Great Expectations cannot load it ({' '.join(str(error).split())})"
        raise UsageError(suite.path, cause, "Check each expectation's type and kwargs.") from None
