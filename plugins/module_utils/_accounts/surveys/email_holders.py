"""Whether an account can have an email address."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..._base.errors import Problem
from ..._pod.directory import Directory
from ..._pod.records import Record
from ..aspect import WaitsFor
from .holders import Holders

_EMAIL = re.compile(r"[^\s@]+@[^\s@]+")


def is_address(text: str) -> bool:
    return bool(_EMAIL.fullmatch(text))


class Addresses(Holders):
    field, plural, singular = "email", "addresses", "address"

    def load(self, directory: Directory, values: list[str]) -> None:
        directory.load("email", values)

    def check(self, option: str, value: str, uid: int | None) -> Iterator[Problem | WaitsFor]:
        if not is_address(value):
            # The value stays out of the message: in a row that has shifted, it may be a password.
            yield Problem(option, "is not an address. Write it like name@example.com.")
        yield from super().check(option, value, uid)

    def why_taken(self, value: str, holder: Record, is_new: bool) -> str:
        name = holder.username
        if holder.is_enabled:
            taken = (
                f"{value} belongs to the account {name!r}. If that is another person, give them a new email in the "
                "same list, or a parked_email if they leave."
            )
            same_person = f"use that username, or set renamed_from: {name!r}, which takes over the account"
        else:
            taken = (
                f"{value} belongs to the disabled account {name!r}. To pass the address on, list that account with "
                "state: absent and a parked_email."
            )
            same_person = f"use the username {name!r}"
        # Two accounts that both exist cannot be merged.
        return f"{taken} Only if it is the same person, {same_person}." if is_new else taken
