"""The second step: make each account's plan. A plan that changes an account rests on a read of that account."""

from __future__ import annotations

from collections.abc import Sequence

from .._accounts.holder_lists import HolderLists, warnings_about
from .job import Job
from .plan import Plan, make_plan
from .run import Run


def make_plans(run: Run, lists: Sequence[HolderLists]) -> None:
    _plan(run, run.jobs)
    in_use = [each for each in lists if each.is_in_use]
    while in_use:
        changing = [job for job in run.jobs if job.plan.writes and not job.plan.problems]
        _read_and_plan_again(run, changing, in_use)
        disproved = [each for each in in_use if each.fault]
        if not disproved:
            break
        _read_and_plan_again(run, run.jobs, disproved)
        in_use = [each for each in in_use if each not in disproved]
    run.notices += warnings_about(lists)


def _plan(run: Run, jobs: list[Job]) -> None:
    facts = run.facts
    for job in run.progress.through("planning", jobs):
        aspects = [aspect for aspect in job.aspects if job.is_ready_for(aspect, facts)]
        job.plan = make_plan(job.wanted, job.account, aspects, facts) if aspects else Plan(None)


def _read_and_plan_again(run: Run, jobs: list[Job], lists: Sequence[HolderLists]) -> None:
    def read(job: Job) -> None:
        for each in lists:
            if job.record and job.account and each.aspect in job.aspects:
                job.found(job.account.updated(each.read_account(job.record)))

    aspects = {each.aspect for each in lists}
    due = [job for job in jobs if job.record and not job.errors and aspects.intersection(job.aspects)]
    run.progress.begin("reading accounts")
    run.breaker.each(due, read)
    _plan(run, due)
