"""Each year's standing, warnings, gates and provenance, from the manifests."""

from typing import Any

from pecado_assets.publish.publication import Gates, YearRecord
from pecado_assets.publish.rounding import protected_text
from pecado_assets.steps.freshness import Project, State
from pecado_assets.steps.reporting.stored import Stored
from pecado_assets.warehouse.manifest import Manifest, Slot

_REASONS_SHOWN = 3
_STAGES = {"lists_b": "Lists B"}


def year_record(project: Project, year: int, stored: Stored) -> YearRecord:
    slots = [slot for slot in stored.slots if slot.year in (year, None)]
    manifests = {slot: stored.manifests[slot] for slot in slots if slot in stored.manifests}
    stock, flows = (manifests.get(Slot(step, year)) for step in ("estimates", "flows"))
    own = [slot for slot in project.slots_of(year, paired=False) if slot in slots]
    state = project.standing_of_all(own).state
    # Doubts about the results matter more than doubts about one list, so they come first.
    warnings = [text for each in reversed(manifests.values()) for text in each.warnings]

    def merged(part: str) -> dict[str, Any]:
        return {k: v for each in manifests.values() for k, v in getattr(each, part).items()}

    return YearRecord(
        year=year,
        state="incomplete" if state is State.MISSING and stock else str(state),
        caution=_caution(project, year, slots, own, manifests),
        awaited=stock.awaited if stock else [],
        flows_awaited=flows.awaited if flows else [],
        warnings=list(dict.fromkeys(warnings)),
        gates=_gates(project, slots, manifests),
        method=_method(stock, manifests.get(Slot("counts", year))),
        inputs=dict(sorted(merged("inputs").items())),
        settings=merged("settings"),
        packages=merged("packages"),
    )


def _caution(
    project: Project, year: int, slots: list[Slot], own: list[Slot], found: dict[Slot, Manifest]
) -> str | None:
    standing, subject, step = project.standing_of_all(own), f"The results of {year}", "estimates"
    if standing.is_current:
        standing, subject, step = project.standing_of_all(slots), f"The flows into {year}", "flows"
    if standing.is_current:
        return None
    why = "; ".join(standing.reasons[:_REASONS_SHOWN])
    if standing.state is State.MISSING:
        return f"{subject} are not all made yet. `pecado run` makes them."
    if standing.state is State.OUT_OF_DATE:
        return f"{subject} are out of date: {why}. `pecado run` brings them up to date."
    earlier = ", so those shown are from an earlier run" if Slot(step, year) in found else ""
    # A refusal can quote values from the file, so only its place goes into the report.
    places = dict.fromkeys(reason.partition(": ")[0] for reason in standing.reasons)
    where = protected_text(", ".join(places), project.config.disclosure, project.config.lists)
    return f"{subject} were refused at {where}{earlier}. `pecado status` says why."


def _gates(project: Project, slots: list[Slot], found: dict[Slot, Manifest]) -> list[Gates]:
    stages: dict[str, list[Slot]] = {}
    for slot in slots:
        stages.setdefault(project.catalogue.steps[slot.step].group, []).append(slot)
    gates = []
    for stage, members in stages.items():
        standing = project.standing_of_all(members)
        manifests = [found[slot] for slot in members if slot in found]
        gates.append(
            Gates(
                stage=_STAGES.get(stage, stage.replace("_", " ").capitalize()),
                expectations_met=sum(len(each.expectations_met) for each in manifests),
                warnings=sum(len(each.warnings) for each in manifests),
                state="passed" if standing.is_current else str(standing.state),
            )
        )
    return gates


def _method(estimates: Manifest | None, counts: Manifest | None) -> dict[str, str]:
    """As the results were made, which the configuration may no longer say."""
    if not estimates or not counts:
        return {}
    settings = estimates.recipe["settings"]
    strategies = estimates.settings.get(f"spd/{estimates.year}", {}).get("trimming", {})
    trimmed = [
        f"{each['source']} with {each['sum']} under {each['publish']:,.10g}"
        for each in strategies.values()
        if each["publish"] is not None
    ]
    return {
        "Estimator": settings["estimation.estimator"],
        "Blocks": ", ".join(settings["blocking"]).replace("_", " ") or "none",
        "Sources": ", ".join(counts.facts["sources"]),
        "Lists B": ", ".join(counts.facts["lists_b"]) or "none",
        "Trimmed": "; ".join(trimmed) or "nobody",
    }
