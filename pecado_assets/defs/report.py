"""The report as an asset."""

import dagster as dg

from pecado_assets.steps.catalogue import Catalogue


def report_assets(catalogue: Catalogue) -> list[dg.AssetsDefinition]:
    return []
