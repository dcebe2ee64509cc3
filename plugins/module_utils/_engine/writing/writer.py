"""Brings some aspects of one account to their declared state: write, read back, plan again, until nothing is left."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..._accounts.account import Fields
from ..._accounts.aspect import Aspect
from ..._accounts.change import Batch, Write
from ..._accounts.registry import BLANK_ACCOUNT, read_account
from ..._base.errors import PodError, Refused, SymphonyError, Unconfirmed
from ..._base.options import Options
from ..._pod.pacing import backoff
from ..._pod.records import Record
from ..approval import may_go_unplanned
from ..job import Job
from ..ledger import Entry, Outcome
from ..plan import CREATE, make_plan
from ..reading import read_the_rest
from ..run import Run

# How often to read again, with growing pauses, in case reads lag behind a write.
LAG_READS = 3


class _Spent(NamedTuple):
    """A write that must not be sent again. If it is still needed after `patience` more reads, the account fails."""

    patience: int
    # None if the pod agreed to the write.
    error: SymphonyError | None = None


class Writer:
    """Good for one phase. Use it as a context manager, so that every change ends with an outcome."""

    def __init__(self, run: Run, job: Job, aspects: Sequence[Aspect], wanted: Options | None = None) -> None:
        self.job = job
        self._run = run
        self._aspects = aspects
        self._wanted = wanted or job.wanted
        self._spent: dict[str, _Spent] = {}
        self._failed_parts: set[str] = set()
        self._unconfirmed: Counter[str] = Counter()
        self._reads_since_write = 0
        # The changes that may have landed, and that no read has shown yet.
        self._open: list[Entry] = []

    def __enter__(self) -> Writer:
        return self

    def __exit__(self, *exception: object) -> None:
        self._note([entry for entry in self._open if entry.outcome is Outcome.UNSEEN], Outcome.FAILED)

    def converge(self) -> None:
        if not all(write.repeatable for write in self.pending()):
            # In a long list, the first read may be minutes old by now.
            self.read_again()
        while writes := self.pending():
            pause = self.pause_before_next_read(writes)
            if pause is None:
                self._send_and_read(writes)
            else:
                time.sleep(pause)
                self.read_again()

    def send_without_reading(self) -> None:
        """The caller sees to the read. If a write goes wrong, this converges after all."""
        try:
            for write in self.pending():
                self.send(write)
        except (Refused, Unconfirmed):
            self.read_and_converge()

    def read_and_converge(self) -> None:
        self.read_again()
        self.converge()

    def pending(self) -> Sequence[Write]:
        return [write for write in self._needed() if not write.part or write.part.name not in self._failed_parts]

    def _needed(self) -> Sequence[Write]:
        plan = make_plan(self._wanted, self.job.account, self._aspects, self._run.facts)
        if plan.problems:
            raise SymphonyError(f"The account changed during the run. {' '.join(map(str, plan.problems))}")
        return plan.writes

    def pause_before_next_read(self, writes: Iterable[Write]) -> float | None:
        """None if the writes may be sent. Raises if one is spent, and the pod has had its time to show it."""
        spent = [write for write in writes if write.action in self._spent]
        if not spent:
            return None
        overdue = [write for write in spent if self._reads_since_write >= self._spent[write.action].patience]
        for write in overdue:
            self._give_up(write)
        if overdue:
            return 0
        self._reads_since_write += 1
        return backoff(self._reads_since_write - 1)

    def _give_up(self, write: Write) -> None:
        error = self._spent[write.action].error or _ignored(write)
        if write.part is None:
            raise error
        self._failed_parts.add(write.part.name)
        self.job.fail(error)

    # Writing

    def send(self, write: Write) -> object:
        """Returns the pod's reply."""
        if isinstance(write.send, Batch):
            raise TypeError("Only a shared aspect may write in batches.")
        self.about_to_send(write)
        try:
            reply = write.send(self._run.api, self.job.record.id if self.job.record else 0)
        except SymphonyError as error:
            time.sleep(self.failed_to_send(write, error))
            raise
        self.sent(write)
        return reply

    def about_to_send(self, write: Write) -> None:
        """Raises if the write is not approved, or cannot be recorded."""
        if not may_go_unplanned(self.job, write) and (found := self._run.unapproved(self.job, write.changes)):
            error = Refused(f"The account has changed since the plan, and this is not approved: {' '.join(found)}")
            self._spent[write.action] = _Spent(0, error)
            raise error
        entries = self.job.ledger.entries_of(write)
        outcomes = [entry.outcome for entry in entries]
        try:
            self._note(entries, Outcome.SENT)
        except SymphonyError:
            for entry, outcome in zip(entries, outcomes):
                entry.outcome = outcome
            raise
        self._reads_since_write = 0
        self._open += [entry for entry in entries if entry not in self._open]

    def sent(self, write: Write) -> None:
        self._note(self.job.ledger.entries_of(write), Outcome.ACCEPTED)
        self._spent[write.action] = _Spent(LAG_READS)
        self.job.account = (self.job.account or BLANK_ACCOUNT).updated(write.sets)

    def failed_to_send(self, write: Write, error: SymphonyError) -> float:
        """Decide whether the write may be sent again, should a read show the need. Returns how long to pause."""
        lost_replies = self._unconfirmed[write.action]
        if isinstance(error, Unconfirmed):
            self._unconfirmed[write.action] += 1
            if not write.repeatable or lost_replies >= self._run.api.connection.retries:
                self._spent[write.action] = _Spent(LAG_READS, error)
            return backoff(lost_replies)
        # A refusal may only mean that an earlier attempt, or another run, did it first.
        may_be_done = lost_replies > 0 or _is_duplicate(write, error)
        self._spent[write.action] = _Spent(LAG_READS if may_be_done else 0, error)
        self._note(self.job.ledger.entries_of(write), Outcome.UNSEEN if lost_replies else Outcome.FAILED)
        return 0

    def _send_and_read(self, writes: Sequence[Write]) -> None:
        """Send writes until one calls for a new plan, then see what the pod shows."""
        reply, refusal = None, None
        refused_parts: set[str] = set()
        for write in writes:
            if write.part and write.part.name in refused_parts:
                continue
            try:
                reply = self.send(write)
            except Unconfirmed:
                break
            except Refused as error:
                refusal = error
                if write.part is None:
                    break
                refused_parts.add(write.part.name)
            if write.opens_account:
                break
        try:
            self.read_again(created=reply if isinstance(reply, Record) else None)
        except PodError as error:
            raise (refusal or error) from None

    # Reading back

    def read_again(self, created: Record | None = None) -> None:
        self.job.record = created or self.job.record
        for attempt in range(LAG_READS + 1):
            try:
                self._read(created)
                return
            except Refused:
                # A pod whose reads lag does not know a new account's ID yet.
                if self.job.before is not None or attempt == LAG_READS:
                    raise
                time.sleep(backoff(attempt))

    def observe(self, fields: Fields) -> None:
        """Take what a read has shown, and give each open change its outcome."""
        job = self.job
        if job.record:
            job.account = (job.account or BLANK_ACCOUNT).updated(fields)
        self._note([entry for entry in self._open if entry.outcome is Outcome.SENT], Outcome.UNSEEN)
        pending = self._needed()
        self._open = [entry for entry in self._open if entry.outcome is not Outcome.FAILED]
        unseen = [entry for entry in self._open if _is_still_needed(entry, pending)]
        self._note([entry for entry in self._open if entry not in unseen], Outcome.APPLIED)
        self._note(unseen, Outcome.UNSEEN)
        self._open = unseen

    def _read(self, created: Record | None) -> None:
        job, api = self.job, self._run.api
        if not created:
            job.record = api.accounts.get(job.record.id) if job.record else self._run.directory.find_again(job.username)
        if job.record and job.before is None and not job.ledger.may_have_written:
            # Another run created it.
            read_the_rest(self._run, job)
        elif job.record:
            self.observe(read_account(api, job.record, self._aspects))
        else:
            self.observe({})

    def _note(self, entries: list[Entry], outcome: Outcome) -> None:
        for entry in entries:
            entry.outcome = outcome
        self._run.controls.journal.keep(self.job, entries)


def _is_still_needed(entry: Entry, pending: Sequence[Write]) -> bool:
    for write in pending:
        # What the create call left out, another write is to set.
        could_make_it = write.action == entry.write.action or entry.write.action == CREATE
        for change in write.changes if could_make_it else ():
            is_same_goal = write.action == entry.write.action or change.after == entry.change.after
            if change.path == entry.change.path and is_same_goal:
                return True
    return False


def _is_duplicate(write: Write, error: SymphonyError) -> bool:
    if write.action != CREATE or not isinstance(error, Refused):
        return False
    return error.status == 409 or "exist" in error.words.lower()


def _ignored(write: Write) -> SymphonyError:
    options = ", ".join(dict.fromkeys(change.option for change in write.changes))
    return SymphonyError(
        f"{options}: the pod agreed to {write.action}, but does not show the declared value. "
        "Declare what it shows, leave the option out, or make the change in the admin portal."
    )
