"""`pecado status`."""

from typing import TYPE_CHECKING, Annotated

import typer

from pecado_assets.cli import common
from pecado_assets.cli.common import DEFAULT_CONFIG, ConfigOption, VerifyOption

if TYPE_CHECKING:
    from pecado_assets.steps.freshness import Project
    from pecado_assets.warehouse.manifest import Slot


def status(
    config: ConfigOption = DEFAULT_CONFIG,
    warnings: Annotated[
        bool, typer.Option("--warnings", help="List the warnings of current results too.")
    ] = False,
    verify: VerifyOption = False,
) -> None:
    """Say of each year whether it is current, out of date, refused or missing, and why."""
    project = common.open_project(config, verify=verify)
    for year in project.config.years:
        own, paired = (project.slots_of(year, paired=paired) for paired in (False, True))
        line = f"{year}  {_described(project, own)}"
        if (
            project.standing_of_all(own).is_current
            and not project.standing_of_all(paired).is_current
        ):
            line += f"\n      its flows are {_described(project, paired)}"
        typer.echo(line)
    _print_next_year(project)
    project.store.checksums.save()
    if warnings:
        from pecado_assets.cli.summary import print_warnings

        print_warnings(project)


def _described(project: "Project", slots: list["Slot"]) -> str:
    standing = project.standing_of_all(slots)
    if not standing.is_current:
        return standing.state + (f": {'; '.join(standing.reasons)}" if standing.reasons else "")
    manifests = [manifest for slot in slots if (manifest := project.store.current(slot))]
    notes = [str(standing.state)]
    if awaited := sorted({name for manifest in manifests for name in manifest.awaited}):
        notes.append(f"provisional until {', '.join(awaited)} comes")
    if any(manifest.purged and manifest.has_people for manifest in manifests):
        notes.append("person-level data purged")
    return ", ".join(notes)


def _print_next_year(project: "Project") -> None:
    config, year = project.config, project.config.years[-1] + 1
    due = [each for each in config.listings(year) if each.is_yearly and not each.late]
    lacking = [each.name for each in due if not config.has_come(each)]
    if config.span.last is None and lacking and len(lacking) < len(due):
        typer.echo(f"{year}  missing: it opens with the delivery of {', '.join(lacking)}")
