"""The accounts that a task gives: as files in `src`, or as a list in `users`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Callable

from .._accounts.aspect import Doubt
from .._accounts.declaring.declared import Declared
from .._accounts.declaring.lists import declare_all
from .._accounts.declaring.task_defaults import DEFAULTS_SPEC, TaskDefaults
from .._accounts.registry import ACCOUNT_SPEC
from .._base.errors import InputError, Problem
from .._base.options import Options, Spec
from .sources import Source, Sources, read_settings

INPUT_SPEC: Spec = {
    "src": {"type": "raw"},
    "roster": {"type": "dict"},
    "users": {"type": "list", "elements": "dict", "options": ACCOUNT_SPEC},
    **DEFAULTS_SPEC,
}


@dataclass
class TaskInput:
    # Those of INPUT_SPEC, as they were given.
    options: Options
    # The files of `src`, as the action plugin read them.
    files: Sequence[Sequence[str]] | None
    # Gets the options of each account that may hold a secret.
    hide: Callable[[list[Any]], None]
    warnings: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    # Why the input may lack people who have not left.
    unlisted_doubts: list[Doubt] = field(default_factory=list)

    # Whether the task has `links`, and so needs each person's source ID.
    has_links: bool = False

    def declare(self, may_be_empty: bool) -> list[Declared]:
        src, roster, users = (self.options[name] for name in ("src", "roster", "users"))
        if src is None and users is None:
            raise InputError(
                [Problem("users", "must be a list of accounts, but is empty. Give one, or a file as src.")]
            )
        if src is None and roster:
            raise InputError([Problem("roster", "says how to read src, and does nothing for users. Remove it.")])
        defaults = TaskDefaults.of(self.options)
        if src is None:
            return declare_all(
                list(map(defaults.applied_to, users)) if isinstance(users, list) else defaults.applied_to(users)
            )
        if users is not None:
            raise InputError([Problem("src", "cannot be used with users. Keep one of them.")])
        if self.files is None:
            raise InputError([Problem("src", "is read by the action plugin. Run symphony_users as a task of its own.")])
        files = [Source(*each) for each in self.files]
        return Sources(files, read_settings(roster), defaults, self.hide, self.warnings, self.notices).declare(
            may_be_empty
        )
