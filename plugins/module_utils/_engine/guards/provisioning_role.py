"""Warns if the account that logs in is unlikely to be allowed to write."""

from __future__ import annotations

from ..._accounts.aspect import Notice
from ..run import Run


def caller_may_write(run: Run) -> None:
    """It only warns, because on some pods another role may be enough."""
    first = next((job for job in run.jobs if job.plan.writes), None)
    if first and run.api.caller.lacks_provisioning_role:
        caller = run.api.caller_name
        first.plan.add(Notice(f"{caller} lacks the role USER_PROVISIONING, so the pod may refuse every change."))
