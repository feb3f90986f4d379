"""A simulated country with known truth, written as an ordinary project."""

from pecado_assets.synthetic.country import write_country

__all__ = ["write_country"]
