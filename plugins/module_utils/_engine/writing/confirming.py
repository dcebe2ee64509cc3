"""Confirms many updates with one pass over the account list, in place of a read each."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping, Sequence

from ..._accounts.aspect import Aspect
from ..._accounts.registry import LISTED_FIELDS, read_account
from ..._base.errors import SymphonyError
from ..breaker import Breaker
from ..job import Job
from ..run import Run
from .writer import Writer


def shows_in_list(job: Job, aspects: Sequence[Aspect]) -> bool:
    """Whether the job has writes for these aspects, and the list will show all that they do."""
    fields = {field for aspect in aspects for field in aspect.blank}
    writes = [write for write in job.plan.writes if not fields.isdisjoint(write.sets)]
    if not writes or job.before is None or job.errors:
        return False
    return all(write.sets.keys() <= LISTED_FIELDS and not write.opens_account for write in writes)


def converge_by_list(run: Run, scopes: Mapping[Job, Sequence[Aspect]], breaker: Breaker) -> None:
    with contextlib.ExitStack() as stack:
        writers = {job: stack.enter_context(Writer(run, job, aspects)) for job, aspects in scopes.items()}
        breaker.each(writers, lambda job: writers[job].send_without_reading())
        sent = {job.record.id: job for job in writers if job.record and not job.errors}
        run.progress.begin("confirming")
        for uid, record in run.directory.list_anew(sent).items():
            job = sent[uid]
            with contextlib.suppress(SymphonyError):
                writers[job].observe(read_account(run.api, record))
                if not writers[job].pending():
                    job.record = record
                    del sent[uid]
        # The list may lag, or have missed them.
        breaker.each(sent.values(), lambda job: writers[job].read_and_converge())
