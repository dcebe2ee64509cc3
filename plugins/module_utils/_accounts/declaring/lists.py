"""From the items of a list to declared accounts, with the clashes among them."""

from __future__ import annotations

from collections import Counter
from typing import Any

from ..._base.errors import InputError, Problem
from ..._base.options import kind_of
from ..._base.spelling import folded
from ..registry import ACCOUNT_SPEC, READ_WHEN_ABSENT
from .declared import Declared, declare

MOST_ACCOUNTS = 250_000

_IDENTIFYING = ("username", "renamed_from", "source_id", "email", "state")


def declare_all(given: Any, option: str = "users") -> list[Declared]:
    # lookup() hands over a roster of one row as that row.
    items = [given] if isinstance(given, dict) else given
    if isinstance(given, str) and "datetime.date" in given:
        advice = "Before ansible-core 2.19, a variable that holds a YAML date does that. Put the dates in quotes."
        raise InputError([Problem(option, f"has turned into text. {advice}")])
    if not isinstance(items, list):
        raise InputError([Problem(option, f"must be a list of accounts, but is {kind_of(given)}.")])
    refuse_if_too_many(len(items), option)
    accounts = [declare_item(item, position) for position, item in enumerate(items, start=1)]
    find_duplicates(accounts)
    return accounts


def declare_item(item: object, position: int) -> Declared:
    if isinstance(item, dict):
        return declare(item, position)
    problem = Problem("username", f"each item must be a dictionary with a username, but this one is {kind_of(item)}.")
    return Declared({"state": "present"}, position, [problem])


def declare_garbled(item: object, position: int, problems: list[Problem]) -> Declared:
    """An item that could not be read in full. Its other values may be anything, so no message quotes them."""
    whole = declare_item(item, position)
    # A problem with an option that leavers ignore must not keep the leaver enabled.
    if whole.is_absent and all(each.option in ACCOUNT_SPEC.keys() - READ_WHEN_ABSENT for each in problems):
        return whole
    doubted = {problem.option for problem in problems}
    wanted = {name: whole.wanted[name] for name in _IDENTIFYING if name in whole.wanted and name not in doubted}
    if any(problem.option == "renamed_from" for problem in whole.problems):
        problems = [*problems, Problem("renamed_from", "cannot be read.")]
    return Declared({"state": "present", **wanted}, position, problems, is_garbled=True)


def refuse_if_too_many(count: int, option: str) -> None:
    if count > MOST_ACCOUNTS:
        raise InputError([Problem(option, f"has {count:,} accounts; the limit is {MOST_ACCOUNTS:,}. Split it.")])


def find_duplicates(accounts: list[Declared]) -> None:
    _drop_reused_names(accounts)
    # A source ID can tell a leaver from a namesake. Whether they mean one account shows when the accounts are found.
    known_by_name = [account for account in accounts if not (account.source_id and account.is_absent)]
    _find_duplicates(known_by_name, ("username", "renamed_from"))
    _find_duplicates(accounts, ("email", "parked_email"))


def _drop_reused_names(accounts: list[Declared]) -> None:
    """A leaver's old username may belong to another person by now."""
    leavers = [account for account in accounts if "renamed_from" in account.wanted and account.is_absent]
    if not leavers:
        return
    claims = {(folded(name), folded(account.username)) for account in accounts for name in account.names}
    claimants = Counter(name for name, _username in claims)
    for leaver in leavers:
        if claimants[folded(leaver.wanted["renamed_from"])] > 1:
            del leaver.wanted["renamed_from"]


def _find_duplicates(accounts: list[Declared], options: tuple[str, ...]) -> None:
    first: dict[str, tuple[Declared, str]] = {}
    for account in accounts:
        for option in filter(account.wanted.get, options):
            value = account.wanted[option]
            other, its_option = first.setdefault(folded(value), (account, option))
            if other is not account and not _is_same_leaver(account, other):
                text = f"{value!r} is also the {its_option} of {other.place} ({other.username}). Keep one."
                account.clash_with(other, option, text)


def _is_same_leaver(account: Declared, other: Declared) -> bool:
    return account.is_absent and other.is_absent and folded(account.username) == folded(other.username)
