"""Refuses a plan that changes more accounts than the limits allow."""

from __future__ import annotations

from collections.abc import Sequence

from ..._base.errors import bullets
from ..run import Run
from .refusal import PlanRefused, count_of


class OverLimit(PlanRefused):
    """Approving the plan lets it through."""

    def __init__(self, run: Run, excesses: Sequence[str]) -> None:
        advice = (
            "Check the input. If the change is meant, raise the limit, or let it through once: run in check mode "
            "with a journal, review that, and give it as approved_plan."
        )
        super().__init__(run, f"The plan is past a limit:\n{bullets(excesses)}\n{advice}")
        self.excesses = excesses


def plan_is_within_limits(run: Run) -> None:
    if run.controls.approval:
        return
    listed, excesses = len(run.declared), []
    for limit in run.controls.limits:
        counted = list(limit.counted(run.jobs))
        if len(counted) > limit.most(listed):
            excesses.append(f"limits: {limit.name} is {limit.describe(listed)}, and the plan has {count_of(counted)}.")
    unlisted = [job for job in run.jobs if job.declared.is_unlisted]
    if run.controls.unlisted and len(unlisted) > run.controls.unlisted.max:
        excesses.append(
            f"disable_unlisted: would disable {count_of(unlisted)}, and max is {run.controls.unlisted.max}."
        )
    if excesses:
        raise OverLimit(run, excesses)
