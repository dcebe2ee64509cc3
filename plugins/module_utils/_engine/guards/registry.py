"""What may stand between a plan and the pod. A guard looks at the whole run, and raises to refuse it."""

from __future__ import annotations

from ..run import Run
from .approved_plan import changes_are_approved, plan_is_recent
from .provisioning_role import caller_may_write
from .refusal import PlanRefused
from .valid_input import input_is_valid, list_is_not_empty
from .within_limits import OverLimit, plan_is_within_limits

GUARDS = (
    list_is_not_empty,
    input_is_valid,
    changes_are_approved,
    plan_is_recent,
    caller_may_write,
    plan_is_within_limits,
)


def guard(run: Run) -> None:
    journal = run.controls.journal
    journal.begin(run.api, run.jobs, run.facts)
    journal.warn(run.notices)
    try:
        for check in GUARDS:
            check(run)
    except OverLimit as refusal:
        remark = "over_limit" if run.api.read_only else "refused"
        journal.end(run.jobs, **{remark: " ".join(refusal.excesses)})
        raise
    except PlanRefused:
        journal.end(run.jobs, refused="The changes were not approved.")
        raise
