"""Writes a shared aspect for many accounts: each round sends every account's next write, then reads them all."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Sequence

from ..._accounts.abilities import Batched
from ..._accounts.change import Batch, Write
from ..._base.errors import PodError, Refused, SymphonyError, Unconfirmed
from ..breaker import Breaker
from ..job import Job
from ..plan import make_plan
from ..run import Run
from .writer import Writer


class Together:
    def __init__(self, run: Run, aspect: Batched, breaker: Breaker) -> None:
        self._run = run
        self._aspect = aspect
        self._breaker = breaker
        # The accounts that are neither finished nor given up.
        self._writers: dict[Job, Writer] = {}

    def converge(self, jobs: Sequence[Job]) -> None:
        with contextlib.ExitStack() as stack:
            self._writers = {job: stack.enter_context(Writer(self._run, job, [self._aspect])) for job in jobs}
            while self._read():
                due, pause = self._next_writes()
                pause = max(pause, self._send(due))
                time.sleep(pause)

    def _read(self) -> bool:
        """Returns whether any account is left."""
        records = [job.record for job in self._writers if job.record]
        if not records:
            return False
        try:
            shared = self._aspect.read_many(self._run.api, records, self._run.surveys[self._aspect.name])
        except PodError as error:
            self._give_up(list(self._writers), error)
            return False
        for (job, writer), fields in zip(list(self._writers.items()), shared):
            try:
                writer.observe(fields)
            except SymphonyError as error:
                self._give_up([job], error)
        return bool(self._writers)

    def _next_writes(self) -> tuple[dict[Job, Write], float]:
        due, ranks, longest_pause = {}, set(), 0.0
        for job, writer in list(self._writers.items()):
            try:
                writes = writer.pending()
                pause = writer.pause_before_next_read(writes)
            except SymphonyError as error:
                self._give_up([job], error)
                continue
            if not writes:
                self._finish(job)
                continue
            ranks.add(_rank(writes[0]))
            if pause is None:
                due[job] = writes[0]
            else:
                longest_pause = max(longest_pause, pause)
        return {job: write for job, write in due.items() if _rank(write) == min(ranks)}, longest_pause

    def _send(self, due: dict[Job, Write]) -> float:
        """Returns how long to pause before the next read."""
        batches: dict[str, list[Job]] = {}
        for job, write in due.items():
            if isinstance(write.send, Batch):
                batches.setdefault(write.action, []).append(job)
        pauses = [0.0]
        for jobs in batches.values():
            batch = due[jobs[0]].send
            if isinstance(batch, Batch):
                for start in range(0, len(jobs), batch.most_accounts):
                    part = jobs[start : start + batch.most_accounts]
                    pauses.append(self._send_batch(batch, {job: due[job] for job in part}))
        self._send_singly({job: write for job, write in due.items() if not isinstance(write.send, Batch)})
        return max(pauses)

    def _send_singly(self, due: dict[Job, Write]) -> None:
        answered = set()

        def send(job: Job) -> None:
            with contextlib.suppress(Refused, Unconfirmed):
                self._writers[job].send(due[job])
            answered.add(job)

        self._breaker.each(due, send)
        for job in due.keys() - answered:
            del self._writers[job]

    def _send_batch(self, batch: Batch, due: dict[Job, Write]) -> float:
        ids = {}
        for job, write in due.items():
            try:
                self._writers[job].about_to_send(write)
                ids[job] = job.record.id if job.record else 0
            except SymphonyError as error:
                self._give_up([job], error)
        try:
            errors = batch.send(self._run.api, list(ids.values())) if ids else {}
        except PodError as error:
            errors = dict.fromkeys(ids.values(), error)
        pauses = [0.0]
        for job, uid in ids.items():
            if uid in errors:
                pauses.append(self._writers[job].failed_to_send(due[job], errors[uid]))
            else:
                self._writers[job].sent(due[job])
        return max(pauses)

    def _finish(self, job: Job) -> None:
        """What other accounts did in the run may have turned a planned write into a warning."""
        del self._writers[job]
        notices = make_plan(job.wanted, job.account, [self._aspect], self._run.facts).notices
        job.plan.notices += tuple(notice for notice in notices if notice not in job.plan.notices)

    def _give_up(self, jobs: Sequence[Job], error: SymphonyError) -> None:
        for job in jobs:
            job.fail(error)
            del self._writers[job]


def _rank(write: Write) -> int:
    return write.part.rank if write.part else 0
