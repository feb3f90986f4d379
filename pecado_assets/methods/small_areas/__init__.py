"""Estimates by area and by attribute that add up to the national blocks."""

from pecado_assets.methods.small_areas.estimates import AreaEstimate, estimate_areas
from pecado_assets.methods.small_areas.moves import estimate_moves
from pecado_assets.methods.small_areas.weights import person_weights, tabulate

__all__ = ["AreaEstimate", "estimate_areas", "estimate_moves", "person_weights", "tabulate"]
