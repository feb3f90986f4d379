"""Runs a plan through Dagster in this process, so that each stage shows in the UI as a run."""

import os
import threading
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from dataclasses import dataclass, field
from multiprocessing import get_context, parent_process
from pathlib import Path

import dagster as dg

from pecado_assets.config.loading import load_config
from pecado_assets.defs.assets import FORCE_TAG, Host, asset_key, build_assets
from pecado_assets.defs.history import launch_name, launch_tags
from pecado_assets.defs.home import open_instance
from pecado_assets.defs.jobs import build_jobs, job_name
from pecado_assets.errors import MachineError, PecadoError
from pecado_assets.steps.freshness import Project
from pecado_assets.steps.planning import Stage, plan, runnable
from pecado_assets.steps.runner import Outcome
from pecado_assets.warehouse.manifest import Slot

_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


@dataclass
class Launch:
    """One `pecado run`: any number of Dagster runs, and what came of them."""

    project: Project
    instance: dg.DagsterInstance
    name: str
    force: bool = False
    on_start: Callable[[Sequence[Slot]], None] = lambda slots: None
    on_finish: Callable[[Sequence[Outcome]], None] = lambda outcomes: None
    outcomes: list[Outcome] = field(default_factory=list)

    def __post_init__(self) -> None:
        host = Host(lambda: self.project, self.on_start, lambda _, done: self._record(done))
        catalogue = self.project.catalogue
        self._definitions = dg.Definitions(
            build_assets(catalogue, host), jobs=build_jobs(catalogue)
        )

    @property
    def errors(self) -> list[PecadoError]:
        return list({str(each.error): each.error for each in self.outcomes if each.error}.values())

    def run_years(self, years: Collection[int] | None, *, jobs: int = 1) -> None:
        stages = [each for each in plan(self.project, years, force=self.force) if not each.paired]
        in_parallel = [stage for stage in stages if stage.year] if jobs > 1 else []
        for stage in stages:
            if stage not in in_parallel:
                self.run_stage(stage)
        if in_parallel:
            self._run_in_parallel(in_parallel, jobs)
        # Planned anew, as a run beside this one may have finished a neighbouring year.
        self.project.look_again()
        for stage in plan(self.project, years, force=self.force):
            if stage.paired:
                self.run_stage(stage)

    def run_stage(self, stage: Stage) -> None:
        if not (slots := runnable(self.project, stage).slots):
            return
        known = len(self.outcomes)
        result = self._definitions.resolve_job_def(job_name(stage)).execute_in_process(
            run_config=_QUIET,
            instance=self.instance,
            partition_key=str(stage.year) if stage.year else None,
            asset_selection=[asset_key(slot.step) for slot in slots],
            tags=launch_tags(self.project, self.name) | {FORCE_TAG: str(self.force).lower()},
            raise_on_error=False,
        )
        for event in result.all_events:
            failure = event.step_failure_data if event.is_step_failure else None
            if failure and failure.error and not failure.user_failure_data:
                self._record([Outcome(slots[0], error=_unforeseen(stage, failure.error))])
        if not result.success and not any(each.error for each in self.outcomes[known:]):
            error = PecadoError(str(stage), "its run failed", "`pecado ui` shows its log.")
            self._record([Outcome(slots[0], error=error)])

    def _run_in_parallel(self, stages: Sequence[Stage], jobs: int) -> None:
        file = self.project.config.file
        with ProcessPoolExecutor(jobs, get_context("spawn"), _end_with_parent) as pool:
            futures = [pool.submit(_run_apart, file, stage, self.force) for stage in stages]
            for stage, future in zip(stages, futures, strict=True):
                try:
                    self._record(future.result())
                except BrokenExecutor:
                    cause = "a process of the run was killed, perhaps for lack of memory"
                    error = MachineError("--jobs", cause, "Run again, with fewer.")
                    self._record([Outcome(stage.slots[0], error=error)])

    def _record(self, outcomes: Sequence[Outcome]) -> None:
        self.outcomes += outcomes
        self.on_finish(outcomes)


def _end_with_parent() -> None:
    """A pool's workers would otherwise outlive a run that is killed."""

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _run_apart(config_file: Path, stage: Stage, force: bool) -> list[Outcome]:
    project = Project(load_config(config_file))
    with open_instance(project.config) as instance, launch_name(project, instance) as name:
        launch = Launch(project, instance, name, force)
        launch.run_stage(stage)
        return launch.outcomes


def _unforeseen(stage: Stage, error: object) -> PecadoError:
    cause = getattr(error, "cause", None) or error
    if getattr(cause, "cls_name", "") in ("KeyboardInterrupt", "DagsterExecutionInterruptedError"):
        raise KeyboardInterrupt
    return PecadoError(
        str(stage),
        f"a step failed unforeseen ({str(getattr(cause, 'message', cause)).strip()})",
        "Nothing of it was published. `pecado ui` shows the details; please report them.",
    )
