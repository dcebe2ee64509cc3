"""Who holds an email address, and whether the same list passes it on."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ..._base.errors import Problem
from ..._base.spelling import folded
from ..._pod.directory import Directory
from ..._pod.records import Record
from ..aspect import Listed, WaitsFor, is_leaver
from ..nothing_to_do import why_nothing_to_do

_EMAIL = re.compile(r"[^\s@]+@[^\s@]+")


class Addresses:
    def __init__(self, directory: Directory, listed: Sequence[Listed]) -> None:
        moves = [(each.record, email) for each in listed if (email := _new_address(each))]
        directory.load("email", [email for _record, email in moves])
        self._holders = {folded(email): held for _record, email in moves if (held := directory.matches("email", email))}
        # By ID: the address that an existing account is to get.
        self._next = {record.id: email for record, email in moves if record}

    def check(self, option: str, email: str, uid: int | None) -> Iterator[Problem | WaitsFor]:
        """What stands between this account and the address."""
        if not _EMAIL.fullmatch(email):
            # The value stays out of the message: in a row that has shifted, it may be a password.
            yield Problem(option, "is not an address. Write it like name@example.com.")
        for holder in self._holders.get(folded(email), []):
            if holder.id == uid:
                continue
            if holder.id not in self._next:
                yield Problem(option, _taken(email, holder))
            elif self._waits_for(holder.id, uid):
                advice = "Give one of them a temporary address first, in an earlier task."
                yield Problem(option, f"this account and {holder.username!r} would swap addresses. {advice}")
            else:
                yield WaitsFor(holder.id)

    def _waits_for(self, first: int, last: int | None) -> bool:
        seen, waiting = set(), [first]
        while waiting and last not in seen:
            uid = waiting.pop()
            if uid not in seen:
                seen.add(uid)
                holders = self._holders.get(folded(self._next.get(uid, "")), [])
                waiting += [holder.id for holder in holders]
        return last in seen


def _new_address(listed: Listed) -> str | None:
    wanted, record = listed.wanted, listed.record
    email = wanted.get("parked_email" if is_leaver(wanted) else "email")
    if not email or not record:
        return email
    if email == record.email or folded(email) == folded(record.email):
        return None
    return None if why_nothing_to_do(wanted, record) else email


def _taken(email: str, holder: Record) -> str:
    name = holder.username
    if not holder.is_enabled:
        return (
            f"{email} belongs to the disabled account {name!r}. To pass it on, list that account with state: absent "
            f"and a parked_email. If the same person is coming back, use the username {name!r}."
        )
    return (
        f"{email} belongs to the account {name!r}. If that is another person, give them a new email in the same "
        f"list, or a parked_email if they leave. Only if it is the same person, use that username, or set "
        f"renamed_from: {name!r}, which takes over the account."
    )
