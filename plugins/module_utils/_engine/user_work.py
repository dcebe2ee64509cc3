"""The work of symphony_user. It imports no roster code, which core would pack for each task."""

from __future__ import annotations

from .._accounts.declaring.declared import declare
from .._accounts.declaring.task_defaults import TIMEZONE_SPEC, single_account
from .._accounts.registry import ACCOUNT_SPEC
from .._base.options import valid_options
from .._pod.records import Json
from .own_files import PASSWORD_DIR_SPEC, open_files
from .pipeline import converge
from .results import single_result
from .task import Task, Work


def manage_one(task: Task) -> Json:
    with task.controlled() as run:
        own = {name: task.options.pop(name, None) for name in PASSWORD_DIR_SPEC}
        api = task.connect()
        open_files(task, run, api, valid_options(PASSWORD_DIR_SPEC, own))
        converge(run, api, [declare(single_account(task.options))])
    task.findings += run.warnings_of_accounts
    return single_result(run)


USER = Work({**ACCOUNT_SPEC, **TIMEZONE_SPEC, **PASSWORD_DIR_SPEC}, manage_one)
