"""The doubts that take a look at an account's whole plan. A doubt is a warning about access."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from .._base import times
from .._base.spelling import cleaned, folded
from .account import Account
from .aspect import Doubt, Facts, Notice
from .aspects.dates import has_started
from .aspects.roles import privileges_of
from .declaring.declared import Declared


class Case(NamedTuple):
    declared: Declared
    # The account as it was found, and as the plan leaves it. Each is None if there is no such account.
    before: Account | None
    after: Account | None
    facts: Facts


def doubts_about(case: Case) -> tuple[Notice, ...]:
    if case.after is None or not case.after.is_enabled:
        return ()
    if case.before is None:
        checks = _FOR_NEW_ACCOUNTS
    else:
        checks = _FOR_ENABLED_ACCOUNTS if case.before.is_enabled else _FOR_RETURNING_ACCOUNTS
    return tuple(doubt for check in checks for doubt in check(case))


def _starts_in_the_future(case: Case) -> Iterator[Doubt]:
    wanted = case.declared.wanted
    if not has_started(wanted):
        yield Doubt(
            f"the account is enabled, but its start_date is {wanted['start_date']}. It may belong to another person "
            "of the same name. Correct the date, or give the new hire a username that nobody has had."
        )


def _may_be_another_person(case: Case) -> Iterator[Notice]:
    wanted, account = case.declared.wanted, case.before or Account()
    email, roles = wanted.get("email") or account["email"], privileges_of(account)
    disabled_at = times.from_wire(account["disabled_at"])
    if folded(email) != folded(cleaned(account["email"])):
        clue = f"changes its email from {account['email']} to {email}"
    elif roles and disabled_at and wanted.get("start_date", "") > disabled_at:
        clue = f"its start_date, {wanted['start_date']}, is after the account was disabled at {disabled_at}"
    else:
        return
    yield (Doubt if roles else Notice)(
        f"this enables a disabled account and {clue}. If that is another person, they inherit its roles "
        f"({', '.join(account['roles']) or 'none'}), two-factor phone and chat history. Give a new hire a username "
        "that nobody has had. If it is the same person, enable the account in a run without strict."
    )


def _source_may_list_leavers(case: Case) -> Iterator[Doubt]:
    if case.declared.doubt_if_enabled:
        yield case.declared.doubt_if_enabled


_FOR_NEW_ACCOUNTS = []
_FOR_ENABLED_ACCOUNTS = [_starts_in_the_future]
_FOR_RETURNING_ACCOUNTS = [_may_be_another_person, _source_may_list_leavers]
