"""Pairs each declared account with its record on the pod, and adds the unlisted leavers."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor

from .._accounts.declaring.declared import Declared
from .._accounts.matching.by_username import find_by_username
from .._accounts.matching.same_account import one_item_for_each_account
from .job import Job
from .run import Run
from .unlisted import is_identified


def find_accounts(run: Run, accounts: list[Declared]) -> None:
    unlisted = run.controls.unlisted
    run.progress.begin("finding accounts", run.directory.size)
    run.api.log_in()
    with ThreadPoolExecutor(1) as background:
        caller = background.submit(lambda: run.api.caller)
        everyone = run.directory.everyone() if unlisted else []
        run.directory.load("username", [name for declared in accounts for name in declared.names])
    caller.result()
    records = [find_by_username(each, run.directory) if each.can_be_planned else None for each in run.declared]
    for declared, record in one_item_for_each_account(zip(run.declared, records)):
        if record and not record.complete and declared.position is None:
            # The result for a single account always shows its keys.
            record = run.api.accounts.get(record.id)
        run.jobs.append(Job(declared, record))
    if unlisted and all(is_identified(job) for job in run.jobs):
        unlisted.check(run.api, everyone)
        missing = unlisted.missing_from(run.jobs, everyone, run.api.caller)
        run.jobs += unlisted.leavers(missing)
        run.notices += unlisted.warnings(missing)
    elif unlisted:
        run.notices.append("Nobody was disabled for being unlisted, because a username in the list cannot be read.")
