"""Which deliveries have come to rest, and what is then due: the sensor's reasoning."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from pecado_assets.steps.freshness import Project, State
from pecado_assets.steps.planning import Stage, plan, runnable
from pecado_assets.warehouse.checksums import digest, signature


@dataclass(frozen=True)
class Watch:
    seen: dict[str, Any]
    """Each file's signature and when it was first seen so, to be handed to the next look."""
    unsettled: set[int | None]
    """The years, or None for the register, with a file that is still changing or to come."""
    notes: list[str]


def watch_files(project: Project, seen_before: dict[str, Any], now: float) -> Watch:
    config, watch = project.config, Watch({}, set(), [])
    for slot in project.catalogue.slots:
        for path in project.catalogue.steps[slot.step].files(slot.year):
            name = config.shown(path)
            try:
                state = signature(path)
            except OSError:
                state = []
            earlier, since = seen_before.get(name, (None, now))
            watch.seen[name] = [state, since if state == earlier else now]
            if state != earlier or now - since < config.automation.settle_seconds:
                watch.unsettled.add(slot.year)
    changing = ", ".join(sorted(str(year or "the register") for year in watch.unsettled))
    if changing:
        watch.notes.append(f"Waiting for the files of {changing} to stop changing")
    for year in config.years:
        lacking = [e.name for e in config.listings(year) if not e.late and not config.has_come(e)]
        if lacking and not project.standing_of_all(project.slots_of(year, paired=False)).is_current:
            watch.unsettled.add(year)
            watch.notes.append(f"{year} waits for {', '.join(lacking)}")
    return watch


def due_stages(project: Project, unsettled: Collection[int | None]) -> Iterator[Stage]:
    """The stages that can run now. Those that follow them fall due at a later look."""
    if None in unsettled:
        return
    settled = [year for year in project.config.years if year not in unsettled]
    for stage in plan(project, settled):
        refused = [s for s in stage.slots if project.standing(s).state is State.REFUSED]
        if any(project.catalogue.steps[slot.step].subject for slot in refused):
            continue  # Until that delivery changes, its year can come to nothing.
        hopeful = tuple(slot for slot in stage.slots if slot not in refused)
        if (ready := runnable(project, Stage(stage.year, stage.paired, hopeful))).slots:
            yield ready


def stage_key(project: Project, stage: Stage) -> str:
    """The same for the same work. What is stored counts too, as a correction may be undone."""
    states = []
    for slot in stage.slots:
        recipe, stored = project.recipes.of(slot), project.store.current(slot)
        states.append([recipe.fingerprint, recipe.gate_fingerprint, stored and stored.edition])
    return f"{stage} {digest(states)[:16]}"
