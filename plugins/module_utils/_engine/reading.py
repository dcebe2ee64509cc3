"""The first step: find each account, and read what its plan needs."""

from __future__ import annotations

from collections.abc import Sequence

from .._accounts.abilities import Batched
from .._accounts.aspect import Aspect
from .._accounts.declaring.declared import Declared, refuse_if_wrong
from .._accounts.registry import ASPECTS, read_account
from .._base.errors import PodError, SymphonyError
from .._base.workers import in_parallel
from .access import decide_access
from .finding import find_accounts
from .job import Job
from .run import Run


def read(run: Run, accounts: list[Declared]) -> None:
    """Raises only if the accounts cannot be found. Shutting one out needs none of the reads after that."""
    run.declared = accounts
    plannable = [declared for declared in run.declared if declared.can_be_planned]
    if not plannable and not run.controls.skips_invalid:
        refuse_if_wrong(run.declared)
    try:
        find_accounts(run, plannable)
    except SymphonyError:
        # What is wrong with the input may be the cause, and can be mended without the pod.
        refuse_if_wrong(run.declared)
        raise
    run.progress.begin("reading accounts")
    for job in run.jobs:
        if job.record:
            job.found(read_account(run.api, job.record))
    decide_access(run)
    managed = {aspect for aspects in {job.aspects for job in run.jobs} for aspect in aspects}
    _survey(run, [aspect for aspect in ASPECTS if aspect in managed])
    run.breaker.each([job for job in run.jobs if _needs_more_reads(job)], lambda job: read_the_rest(run, job))
    for aspect in ASPECTS:
        if isinstance(aspect, Batched) and aspect.name in run.surveys:
            _read_batched(run, aspect)


def read_the_rest(run: Run, job: Job) -> None:
    if job.record:
        job.found(read_account(run.api, job.record, job.aspects))


def _survey(run: Run, aspects: Sequence[Aspect]) -> None:
    listed = run.listed

    def survey(aspect: Aspect) -> PodError | None:
        try:
            run.surveys[aspect.name] = aspect.survey(run.api, run.directory, listed)
        except PodError as error:
            return error
        return None

    errors = in_parallel(survey, aspects, run.api.workers)
    failed = {aspect: error for aspect, error in zip(aspects, errors) if error}
    for job in listed if failed else ():
        # Without the whole picture the list cannot be checked, so only leavers go on.
        causes = [error for aspect, error in failed.items() if aspect in job.aspects or not job.declared.is_absent]
        job.errors += tuple(causes[:1])


def _needs_more_reads(job: Job) -> bool:
    if job.record is None or job.errors:
        return False
    return not all(aspect.is_in(job.record) or isinstance(aspect, Batched) for aspect in job.aspects)


def _read_batched(run: Run, aspect: Batched) -> None:
    jobs = [job for job in run.jobs if job.record and aspect in job.aspects]
    records = [job.record for job in jobs if job.record]
    try:
        shared = aspect.read_many(run.api, records, run.surveys[aspect.name]) if records else []
    except PodError as error:
        for job in jobs:
            job.fail(error)
        return
    for job, fields in zip(jobs, shared):
        if job.account:
            job.found(job.account.updated(fields))
