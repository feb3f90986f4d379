"""The yearly schedule, the sensor for deliveries, and the alert when a run fails."""

import json
import time
from typing import Any

import dagster as dg

from pecado_assets.config.loading import load_config
from pecado_assets.config.project import Config
from pecado_assets.defs.assets import asset_key
from pecado_assets.defs.jobs import job_name
from pecado_assets.defs.launching import LAUNCH_TAG, Launch, launch_name
from pecado_assets.steps.alerts import alert
from pecado_assets.steps.arrivals import due_stages, stage_key, watch_files
from pecado_assets.steps.freshness import Project
from pecado_assets.steps.planning import note_version
from pecado_assets.warehouse.cleaning import sweep

_IN_FLIGHT = [
    dg.DagsterRunStatus.QUEUED,
    dg.DagsterRunStatus.STARTING,
    dg.DagsterRunStatus.STARTED,
]


def refresh_job(config: Config) -> dg.JobDefinition:
    @dg.op
    def refresh_all_years(context: dg.OpExecutionContext) -> None:
        project = Project(load_config(config.file))
        with launch_name(project, context.instance) as name:
            launch = Launch(project, context.instance, name)
            launch.run_years(None)
        note_version(project)
        sweep(project.store)
        if launch.errors:
            raise dg.Failure("\n".join(map(str, launch.errors)), allow_retries=False)

    @dg.job(description="Does what `pecado run` does: whatever is missing or out of date.")
    def refresh() -> None:
        refresh_all_years()

    return refresh


def yearly_schedule(config: Config, refresh: dg.JobDefinition) -> dg.ScheduleDefinition:
    status = dg.DefaultScheduleStatus
    return dg.ScheduleDefinition(
        name="yearly_refresh",
        description="The yearly deadline: it brings every year up to date, and fails where a "
        "delivery is still missing.",
        job=refresh,
        cron_schedule=config.automation.schedule,
        default_status=status.RUNNING if config.automation.enabled else status.STOPPED,
    )


def deliveries_sensor(config: Config, jobs: list[Any]) -> dg.SensorDefinition:
    status = dg.DefaultSensorStatus

    @dg.sensor(
        description="Launches what new and corrected deliveries reach, once they stop growing.",
        jobs=jobs,
        minimum_interval_seconds=config.automation.poll_seconds,
        default_status=status.RUNNING if config.automation.enabled else status.STOPPED,
    )
    def deliveries(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        project = Project(load_config(config.file))
        watch = watch_files(project, json.loads(context.cursor or "{}"), time.time())
        busy = {
            (run.job_name, run.tags.get("dagster/partition"))
            for run in context.instance.get_runs(dg.RunsFilter(statuses=_IN_FLIGHT))
        }
        requests = [
            dg.RunRequest(
                run_key=stage_key(project, stage),
                job_name=job_name(stage),
                partition_key=partition,
                asset_selection=[asset_key(slot.step) for slot in stage.slots],
            )
            for stage in due_stages(project, watch.unsettled)
            if (job_name(stage), partition := stage.year and str(stage.year)) not in busy
        ]
        project.store.checksums.save()
        waiting = "; ".join(watch.notes) or "Nothing new has come."
        skip_reason = None if requests else waiting
        return dg.SensorResult(requests, skip_reason=skip_reason, cursor=json.dumps(watch.seen))

    return deliveries


def failure_sensor(config: Config) -> dg.SensorDefinition:
    @dg.run_failure_sensor(
        description="Calls automation.on_failure when a run fails.",
        minimum_interval_seconds=config.automation.poll_seconds,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def failures(context: dg.RunFailureSensorContext) -> None:
        if LAUNCH_TAG in context.dagster_run.tags:
            return  # Its launch sends one alert for all its runs.
        failed = [event.step_failure_data for event in context.get_step_failure_events()]
        messages = [
            str(each.user_failure_data.description) if each.user_failure_data else "A step failed."
            for each in failed
        ]
        for trouble in alert(load_config(config.file), messages or ["The run was cut short."]):
            context.log.error(trouble)

    return failures
