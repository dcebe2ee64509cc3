"""An account as the pod holds it, or as a plan expects it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

# Some of an account's values, by field. Each aspect has its own fields, named after its options.
Fields = dict[str, Any]


class Account(Fields):
    """The fields of every aspect that was read. It is never changed in place."""

    @property
    def id(self) -> int | None:
        """None while the account is yet to be created."""
        return self["id"]

    @property
    def username(self) -> str:
        return self["username"]

    @property
    def account_type(self) -> str:
        return self["account_type"]

    @property
    def is_enabled(self) -> bool:
        return self["state"] == "present"

    def updated(self, *updates: Mapping[str, Any]) -> Account:
        account = Account(self)
        for fields in updates:
            account.update(fields)
        return account

    def without(self, fields: Collection[str]) -> Account:
        return Account({field: value for field, value in self.items() if field not in fields})
