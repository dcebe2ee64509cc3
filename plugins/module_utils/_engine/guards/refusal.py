"""How a guard refuses a plan."""

from __future__ import annotations

from collections.abc import Sequence

from ..._accounts.declaring.declared import who_keeps_access
from ..._base.errors import SymphonyError, some_of
from ..job import Job
from ..run import Run


class PlanRefused(SymphonyError):
    """The input is valid, but its plan may not be applied. The plan is worth showing."""

    def __init__(self, run: Run, message: str) -> None:
        super().__init__(f"Nothing was changed. {message}{who_keeps_access(names_keeping_access(run))}")
        self.run = run


def names_keeping_access(run: Run) -> list[str]:
    return [job.username for job in run.jobs if _keeps_access(job)]


def _keeps_access(job: Job) -> bool:
    is_enabled = job.before is not None and job.before.is_enabled
    would_disable = any(change.disables for change in job.plan.changes)
    return is_enabled and (job.declared.is_absent or would_disable)


def count_of(names: Sequence[str]) -> str:
    return f"{len(names)} account{'' if len(names) == 1 else 's'}" + (f" ({some_of(names)})" if names else "")
