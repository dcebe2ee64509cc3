"""Refuses a list that has problems, or skips the accounts that have them."""

from __future__ import annotations

from ..._accounts.declaring.declared import refuse_if_wrong
from ..._base.errors import InputError, Problem
from ..run import Run
from .refusal import count_of, names_keeping_access


def list_is_not_empty(run: Run) -> None:
    if run.controls.unlisted and not run.declared:
        everyone = count_of([job.username for job in run.jobs])
        text = f"users is empty, which would disable {everyone}. Check where the list comes from."
        raise InputError([Problem("disable_unlisted", text)])


def input_is_valid(run: Run) -> None:
    invalid = [job for job in run.jobs if job.declared.problems]
    if invalid and not run.controls.skips_invalid:
        refuse_if_wrong([job.declared for job in invalid], names_keeping_access(run))
    for job in invalid:
        job.skip([f"{job.declared.place}: {problem}" for problem in dict.fromkeys(job.declared.problems)])
    # Of two items for one account, neither is known to be the right one.
    twins = {id(twin): job for job in invalid for twin in job.declared.twins}
    for job in run.jobs if twins else ():
        if id(job.declared) in twins and not job.declared.problems:
            job.skip([f"{job.declared.place}: it clashes with {twins[id(job.declared)].declared.place}. Keep one."])
