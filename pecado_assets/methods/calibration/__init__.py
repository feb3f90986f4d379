"""Fitting a table to trusted margins, and judging the result against a benchmark."""

from pecado_assets.methods.calibration.evaluation import (
    band_shares,
    compare_calibrations,
    percentage_differences,
)
from pecado_assets.methods.calibration.fit import Calibration, calibrate, margins_of
from pecado_assets.methods.calibration.two_step import two_step_estimate

__all__ = [
    "Calibration",
    "band_shares",
    "calibrate",
    "compare_calibrations",
    "margins_of",
    "percentage_differences",
    "two_step_estimate",
]
