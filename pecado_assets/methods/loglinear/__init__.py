"""Log-linear capture-recapture for two or more lists, with covariates."""

from pecado_assets.methods.loglinear.fit import LogLinearFit, fit_loglinear
from pecado_assets.methods.loglinear.search import ModelSearch, compare_models, search_models

__all__ = ["LogLinearFit", "ModelSearch", "compare_models", "fit_loglinear", "search_models"]
