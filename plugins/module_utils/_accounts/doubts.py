"""The doubts that depend on an account's whole plan. A doubt is a warning about access."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Callable, NamedTuple

from .._base import times
from .._base.spelling import cleaned, folded
from .account import Account
from .aspect import Doubt, Facts, Notice
from .aspects.barriers import Barriers
from .aspects.dates import has_started
from .aspects.roles import privileges_of
from .declaring.declared import Declared
from .registry import BLANK_ACCOUNT

_GROUPS = Barriers.name


class Case(NamedTuple):
    declared: Declared
    # The account as it was found, which is blank if it is new, and as the plan leaves it.
    before: Account
    after: Account
    facts: Facts


def doubts_about(declared: Declared, before: Account | None, after: Account | None, facts: Facts) -> tuple[Notice, ...]:
    if after is None or not after.is_enabled:
        return ()
    if before is None:
        checks = _FOR_NEW_ACCOUNTS
    else:
        checks = _FOR_ENABLED_ACCOUNTS if before.is_enabled else _FOR_RETURNING_ACCOUNTS
    case = Case(declared, before or BLANK_ACCOUNT, after, facts)
    return tuple(doubt for check in checks for doubt in check(case))


def _is_in_no_barrier_group(case: Case) -> Iterator[Doubt]:
    declared = case.declared
    # Saying `barrier_groups: []`, on the account or in a profile that it matches, settles the doubt.
    sources = [declared.own or declared.wanted, *(profile.grants for profile in declared.profiles)]
    is_left_to_chance = _GROUPS in declared.wanted and not any(_GROUPS in source for source in sources)
    if is_left_to_chance and not case.after.get(_GROUPS):
        yield Doubt(
            "no profile gives this account a barrier group, so no information barrier would restrict it. Check the "
            "values that the profiles match on, or add a profile with fallback: true. If it needs no group, give "
            "barrier_groups: [] to the account or to a profile that it matches."
        )


def _is_on_both_sides_of_a_barrier(case: Case) -> Iterator[Doubt]:
    held = case.after.get(_GROUPS, {})
    for one, other in case.facts.surveys[_GROUPS].separated_among(held) if len(held) > 1 else ():
        yield Doubt(
            f"the account would be in the barrier groups {one!r} and {other!r}, which a policy separates. Give it one "
            "of them. A profile for everyone else needs fallback: true."
        )


def _starts_in_the_future(case: Case) -> Iterator[Doubt]:
    wanted = case.declared.wanted
    if not has_started(wanted):
        yield Doubt(
            f"the account is enabled, but its start_date is {wanted['start_date']}. It may belong to another person "
            "of the same name. Correct the date, or give the new hire a username that nobody has had."
        )


def _may_be_another_person(case: Case) -> Iterator[Notice]:
    if case.declared.is_linked:
        return
    wanted, account = case.declared.wanted, case.before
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


_Checks = list[Callable[[Case], Iterator[Notice]]]
_FOR_NEW_ACCOUNTS: _Checks = [_is_in_no_barrier_group, _is_on_both_sides_of_a_barrier]
_FOR_RETURNING_ACCOUNTS: _Checks = [*_FOR_NEW_ACCOUNTS, _may_be_another_person, _source_may_list_leavers]
_FOR_ENABLED_ACCOUNTS: _Checks = [_is_on_both_sides_of_a_barrier, _starts_in_the_future]
