"""Refuses the changes that the approved plan does not cover."""

from __future__ import annotations

from ..._accounts.aspect import Notice
from ..._accounts.registry import OFFBOARDING_SPEC
from ..._base.errors import bullets
from ..job import Job
from ..run import Run
from .refusal import PlanRefused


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


def _is_approved_but_for_its_offboarding(run: Run, job: Job) -> bool:
    needed = [change for change in job.plan.changes if change.option not in OFFBOARDING_SPEC]
    return job.declared.is_absent and not run.unapproved(job, needed)
