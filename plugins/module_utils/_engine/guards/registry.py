"""What may stand between a plan and the pod. A guard looks at the whole run, and raises to refuse it."""

from __future__ import annotations

from collections.abc import Sequence

from ..._accounts.aspect import Notice
from ..._accounts.change import Kind
from ..._accounts.declaring.declared import refuse_if_wrong, who_keeps_access
from ..._accounts.registry import OFFBOARDING_SPEC
from ..._base.errors import InputError, Problem, SymphonyError, bullets, some_of
from ..job import Job
from ..run import Run


class PlanRefused(SymphonyError):
    """The input is valid, but its plan may not be applied. The plan is worth showing."""

    def __init__(self, run: Run, message: str) -> None:
        super().__init__(f"Nothing was changed. {message}{who_keeps_access(_names_keeping_access(run))}")
        self.run = run


class OverLimit(PlanRefused):
    """Approving the plan lets it through."""

    def __init__(self, run: Run, excesses: Sequence[str]) -> None:
        advice = (
            "Check the input. If the change is meant, raise the limit, or let it through once: run in check mode "
            "with a journal, review that, and give it as approved_plan."
        )
        super().__init__(run, f"The plan is past a limit:\n{bullets(excesses)}\n{advice}")
        self.excesses = excesses


def list_is_not_empty(run: Run) -> None:
    if run.controls.unlisted and not run.declared:
        text = f"users is empty, which would disable {_count(run.jobs)}. Check where the list comes from."
        raise InputError([Problem("disable_unlisted", text)])


def input_is_valid(run: Run) -> None:
    invalid = [job for job in run.jobs if job.declared.problems]
    if invalid and not run.controls.skips_invalid:
        refuse_if_wrong([job.declared for job in invalid], _names_keeping_access(run))
    for job in invalid:
        job.skip([f"{job.declared.place}: {problem}" for problem in dict.fromkeys(job.declared.problems)])
    # Of two items for one account, neither is known to be the right one.
    twins = {id(twin): job for job in invalid for twin in job.declared.twins}
    for job in run.jobs if twins else ():
        if id(job.declared) in twins and not job.declared.problems:
            job.skip([f"{job.declared.place}: it clashes with {twins[id(job.declared)].declared.place}. Keep one."])


def changes_are_approved(run: Run) -> None:
    approval, pod = run.controls.approval, run.api.connection.pod_url
    if not approval:
        return
    departures = {}
    for job in run.jobs:
        if job.plan.writes and (found := [*run.unapproved(job, job.plan.changes), *approval.omissions(pod, job)]):
            departures[job] = found
    if departures and not run.controls.skips_invalid:
        lines = [f"{job.username}: {text}" for job, found in departures.items() for text in found]
        is_for_others = approval.pods and pod not in approval.pods
        cause = (
            f"It is for {', '.join(approval.pods)}, not {pod}." if is_for_others else "The input or the pod changed."
        )
        raise PlanRefused(
            run,
            f"The approved plan {approval.path} does not cover this:\n{bullets(lines)}\n"
            f"{cause} Make a new plan, and have it approved.",
        )
    for job, found in departures.items():
        if _is_approved_but_for_its_offboarding(run, job):
            # The writer leaves these out, and fails the account once it is disabled.
            job.plan.add(Notice(f"not approved, and left out: {' '.join(found)}"))
        else:
            job.skip(["Not approved.", *found])


def plan_is_within_limits(run: Run) -> None:
    if run.controls.approval:
        return
    listed, excesses = len(run.declared), []
    for limit in run.controls.limits:
        counted = list(limit.counted(run.jobs))
        if len(counted) > limit.most(listed):
            excesses.append(f"limits: {limit.name} is {limit.describe(listed)}, and the plan has {_count(counted)}.")
    unlisted = [job for job in run.jobs if job.declared.is_unlisted]
    if run.controls.unlisted and len(unlisted) > run.controls.unlisted.max:
        excesses.append(f"disable_unlisted: would disable {_count(unlisted)}, and max is {run.controls.unlisted.max}.")
    if excesses:
        raise OverLimit(run, excesses)


def caller_may_write(run: Run) -> None:
    """Only warns, as other roles may do on some pods."""
    first = next((job for job in run.jobs if job.plan.writes), None)
    if first and run.api.caller.lacks_provisioning_role:
        caller = run.api.caller_name
        first.plan.add(Notice(f"{caller} lacks the role USER_PROVISIONING, so expect the pod to refuse every change."))


GUARDS = (list_is_not_empty, input_is_valid, changes_are_approved, caller_may_write, plan_is_within_limits)


def _is_approved_but_for_its_offboarding(run: Run, job: Job) -> bool:
    needed = [change for change in job.plan.changes if change.option not in OFFBOARDING_SPEC]
    return job.declared.is_absent and not run.unapproved(job, needed)


def _names_keeping_access(run: Run) -> list[str]:
    return [job.username for job in run.jobs if _keeps_access(job)]


def _keeps_access(job: Job) -> bool:
    is_enabled = job.before is not None and job.before.is_enabled
    would_disable = any(change.kind is Kind.DISABLES for change in job.plan.changes)
    return is_enabled and (job.declared.is_absent or would_disable)


def _count(jobs: list[Job]) -> str:
    names = some_of([job.username for job in jobs])
    return f"{len(jobs)} account{'' if len(jobs) == 1 else 's'}" + (f" ({names})" if names else "")
