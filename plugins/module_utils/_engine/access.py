"""Adds to each account's options what the task decides for the whole list: its profiles and exclusive_roles."""

from __future__ import annotations

from .._accounts.built_in import is_built_in
from .._accounts.declaring.granting import Granter, make_roles_exclusive
from .job import Job
from .run import Run


def decide_access(run: Run) -> None:
    staying = [job for job in run.jobs if not job.declared.is_absent]
    if run.controls.profiles:
        granter = Granter(run.controls.profiles)
        granter.refuse_if_groups_were_lost([job.declared for job in staying if job.declared.can_be_planned])
        for job in staying:
            granter.apply(job.declared, job.account)
    if run.controls.has_exclusive_roles:
        for job in staying:
            if not _needs_its_roles(run, job):
                make_roles_exclusive(job.declared)


def _needs_its_roles(run: Run, job: Job) -> bool:
    """The caller may need any of its roles to write, and the pod relies on those of its built-in accounts."""
    return job.record is not None and (job.record.id == run.api.caller.id or is_built_in(job.record))
