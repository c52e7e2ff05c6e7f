"""The tasks of a refresh: download, load, clean, fit, build the marts, publish."""

import dataclasses
import traceback
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import duckdb

from flows import repairs
from flows.catalogue import JOINT, METHODS, methods_named
from flows.catalogue.method import Method
from flows.dbt import Dbt
from flows.download.fetch import download_folder, download_sources, fetch_source
from flows.download.plan import Failure
from flows.download.transfer import DownloadFailed
from flows.errors import UserError
from flows.execution.jobs import Jobs
from flows.execution.reading_ahead import read_ahead
from flows.execution.workers import Pool
from flows.methods import bases, checks, fitting_of
from flows.methods.base import Run
from flows.outcome import Outcome
from flows.preconditions import idle_steps, missing_input, require_release, resolve_regions
from flows.progress import Progress
from flows.reuse import method_reuse
from flows.reuse.builds import Builds
from flows.reuse.job_cache import caches_in
from flows.settings import Settings
from flows.tasks import RunTask
from flows.warehouse import (
    changes,
    counties,
    draws,
    estimates,
    failures,
    history,
    raw,
    runs,
    steps,
    survey_notes,
    world,
)
from flows.warehouse.draft import Draft

T = TypeVar("T")

# The room that a method keeps for jobs that it did not use: of earlier settings, or of regions not named.
EARLIER_JOB_BYTES = 4_000_000
OTHER_REGIONS_JOB_BYTES = 300_000_000


@dataclass(frozen=True)
class Pipeline:
    """The steps of one refresh, and what they share."""

    settings: Settings
    draft: Draft
    dbt: Dbt
    workers: Pool
    progress: Progress
    run_id: int
    run_task: RunTask

    def run(self) -> Outcome:
        with self.draft.connect() as connection:
            history.begin(connection)
            before = changes.Holdings.of(connection)
        lost = download_sources(self.settings, self.progress, self.download)
        methods = self.step("Load the sources", self.load, lost)
        builds = self.step("Clean and test the inputs", self.clean, methods)
        failure = self.fit(methods)
        outcome = self.step("Build and test the marts", self.build_marts, builds, before, failure)
        self.step("Publish", self.draft.publish)
        return outcome

    def step(self, name: str, function: Callable[..., T], *arguments: Any) -> T:
        """Run a task that shows its progress under ``name``."""
        with self.progress.stage(name):
            return self.run_task(name, partial(function, *arguments))

    def download(self, source: str) -> list[Failure]:
        """A task that fails if a file does. Loading decides whether the refresh goes on."""
        lost: list[Failure] = []

        def fetch() -> None:
            lost.extend(fetch_source(source, self.settings, self.progress))
            if lost:
                raise DownloadFailed("; ".join(f"{each.file.label}: {each.reason}" for each in lost))

        with suppress(DownloadFailed):
            self.run_task(f"Download {source}", fetch)
        return lost

    def load(self, lost: Sequence[Failure]) -> list[Method]:
        """Fill ``raw``. Return the methods that have what they need."""
        settings = dataclasses.replace(
            self.settings, data=self.settings.data or download_folder(self.settings)
        )
        with self.draft.connect() as connection:
            if self.settings.from_scratch:
                steps.forget(connection)
            estimates.create_tables(connection)
            estimates.mark_unchecked(connection)
            before, earlier_truth = raw.loaded_tables(connection), raw.simulation(connection)
            reader = partial(read_ahead, self.workers)
            raw.load_sources(connection, settings, self.progress.note, lost, reader)
            loaded, truth = raw.loaded_tables(connection), raw.simulation(connection)
            raw.load_settings(connection, self.settings, is_simulated=truth is not None)
            if before and not earlier_truth and truth:
                raise UserError(
                    f"{self.settings.warehouse} holds real data, which simulated data would replace. "
                    "Name another file, such as --warehouse demo.duckdb."
                )
            if earlier_truth and earlier_truth != truth:
                # Estimates of another epidemic must not stand beside this one's.
                for method in METHODS.values():
                    estimates.remove(connection, method)
            if not settings.counties and (held := counties.held(connection)):
                estimates.remove(connection, JOINT, held)
            if not settings.world and (held := world.held(connection)):
                estimates.remove(connection, JOINT, held)

            require_release(connection, self.settings)
            if connection.execute("from raw.regions where country is not null limit 1").fetchall():
                loaded.add("ages")  # a region without its own takes its country's
            reasons = {m.name: missing_input(m, loaded) for m in methods_named(self.settings.methods)}
            if settings.world and JOINT.name in reasons:
                world.require_files(JOINT, loaded)
                reasons[JOINT.name] = None
            for name, reason in reasons.items():
                if reason and (self.settings.methods or all(reasons.values())):
                    raise UserError(f"The method {name} cannot run. {reason}")
                if reason:
                    self.progress.note(f"Skipping {name}. {reason}")
                    estimates.record_unfitted(connection, METHODS[name], "skipped", reason, self.run_id)
        return [METHODS[name] for name, reason in reasons.items() if not reason]

    def clean(self, methods: list[Method]) -> Builds:
        """Build what the methods read, where it is out of date."""
        with self.draft.connect() as connection:
            builds = Builds(connection, self.draft.is_as_left)
            draws.forget_damaged(connection, builds.intact)
            stale = builds.stale(connection, self.dbt.graph, "inputs")
        # While dbt cleans, the workers load what the methods that read its new tables will need.
        tables = [node.table for node in stale if node.table]
        for fitting in map(fitting_of, methods):
            if any(table in query for table in tables for query in fitting.queries.values()):
                self.workers.preload(*fitting.preload)
        self.dbt.build("inputs", stale)
        with self.draft.connect() as connection:
            builds.mark_built(connection, stale)
            for text in (
                *repairs.notes(connection),
                *survey_notes.notes(connection),
                *idle_steps(connection),
            ):
                self.progress.note(text)
        return builds

    def fit(self, methods: list[Method]) -> str | None:
        """Run the methods side by side, so that one fills the workers while another waits on a job.

        Return what failed, if anything did.
        """
        caches = caches_in(self.draft.workspace / "jobs", METHODS, reuse=not self.settings.from_scratch)
        with (
            self.draft.connect() as connection,
            ThreadPoolExecutor(len(METHODS)) as threads,
            Jobs(self.workers, self.progress, self.run_task) as jobs,
        ):
            named = resolve_regions(connection, self.settings)
            tried: dict[str, Collection[str]] = {
                each.name: () for each in methods_named(self.settings.methods)
            }

            def fit_method(method: Method, stage: str) -> None:
                with connection.cursor() as cursor:
                    queries = {**checks.QUERIES, **fitting_of(method).queries}
                    inputs = {name: cursor.execute(query).df() for name, query in queries.items()}
                    settings = dataclasses.replace(
                        self.settings, regions=estimates.wanted(cursor, method, named)
                    )
                    if named and not settings.regions:
                        del tried[method.name]
                        self.progress.note(f"{stage}: it estimates no country, so it is left as it is.")
                        return
                    if not method.fits_together:
                        tried[method.name] = settings.regions
                    basis = method_reuse.basis_of(method, settings, inputs)
                    if method_reuse.is_current(cursor, method.name, basis):
                        self.progress.note(f"{stage}: nothing has changed, so its fits are kept.")
                        return
                    submit = jobs.submitter(stage, caches[method.name], rank=methods.index(method))
                    if not self.estimate(cursor, method, Run(settings, inputs, submit)):
                        return
                    # A job that broke, perhaps for lack of memory, is tried again by the next refresh.
                    if stage not in jobs.stages_with_failures:
                        method_reuse.mark_current(cursor, method.name, basis)
                    spare_bytes = OTHER_REGIONS_JOB_BYTES if named else EARLIER_JOB_BYTES
                    caches[method.name].trim(spare_bytes, fitting_of(method).short_lived)

            stages = {f"Fit {method.name}": method for method in methods}
            running = [threads.submit(self.step, name, fit_method, stages[name], name) for name in stages]
            for finished in as_completed(running):
                finished.result()
            broken = [stages[stage].name for stage in jobs.stages_with_failures]
            failed = failures.summary(connection, tried, broken)
        return failed and f"Run {self.run_id} published, but with failures. {failed}"

    def estimate(self, connection: duckdb.DuckDBPyConnection, method: Method, run: Run) -> bool:
        """Fit, check and store a method. One that breaks outside its jobs stops no other, and gives False."""
        regions = run.settings.regions
        try:
            fits = checks.checked(method, fitting_of(method).estimate(run), run.inputs, regions)
            fits = list(bases.with_bases(method, fits, run.inputs))
        except (UserError, OSError, MemoryError, CancelledError):
            raise  # the fault is the machine's, the cluster's or the request's, and not this method's
        except Exception as error:
            with self.draft.log.open("a", encoding="utf-8") as log:
                traceback.print_exception(error, file=log)
            reason = f"The fit stopped with {type(error).__name__}: {error}"
            estimates.record_unfitted(connection, method, "failed", reason, self.run_id, regions)
            return False
        given_up = failures.given_up(connection, method, run.settings)
        estimates.store(connection, method, fits, self.run_id, regions, self.draft.folder, given_up)
        return True

    def build_marts(self, builds: Builds, before: changes.Holdings, failure: str | None) -> Outcome:
        graph = self.dbt.graph
        with self.draft.connect() as connection:
            runs.record_results(connection, self.run_id, failure)
            stale = builds.stale(connection, graph, "results")
            read = {graph[parent].table for node in stale for parent in node.parents}
            draws.restore(connection, read, self.run_id)
            draws.expose(connection, self.draft.folder)
        self.dbt.build("results", stale)
        with self.draft.connect() as connection:
            builds.mark_built(connection, stale)
            draws.release(connection, self.draft.folder)
            # These two rest on the new marts, and have marts of their own.
            history.record(connection, self.run_id)
            changed = changes.record(connection, before, self.run_id)
            stale = builds.stale(connection, graph, "history")
        self.dbt.build("history", stale)
        with self.draft.connect() as connection:
            builds.mark_built(connection, stale)
            builds.drop_retired(connection, graph)
        return Outcome(tuple(changed), failure)
