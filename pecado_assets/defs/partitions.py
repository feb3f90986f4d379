"""Partitions by reference year."""

import dagster as dg

from pecado_assets.config.project import Config


def reference_years(config: Config, *, paired: bool) -> dg.TimeWindowPartitionsDefinition:
    """The configured years, less the first for what rests on the year before.

    Under `last: latest` they run to the present year, so that a new one needs no reload.
    """
    first, last = config.span.first + paired, config.span.last
    return dg.TimeWindowPartitionsDefinition(
        cron_schedule="0 0 1 1 *",
        fmt="%Y",
        start=str(first),
        end=None if last is None else str(max(last, first) + 1),
        end_offset=1,
    )


YEAR_BEFORE = {
    (0,): None,
    (1,): dg.TimeWindowPartitionMapping(start_offset=-1, end_offset=-1),
    (0, 1): dg.TimeWindowPartitionMapping(start_offset=-1),
}
"""The partition mapping for each way in which a step looks back."""
