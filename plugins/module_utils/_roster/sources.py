"""The files of `src`, from the form in which they reach the module to declared accounts."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Callable, NamedTuple

from .._accounts.declaring.declared import Declared
from .._accounts.declaring.lists import declare_garbled, declare_item, find_duplicates, refuse_if_too_many
from .._accounts.declaring.task_defaults import TaskDefaults
from .._base.errors import InputError, Problem
from .._base.options import valid_options
from .errors import RosterError
from .reader import read_roster
from .settings import ROSTER_SPEC, Settings

# An account's line, its options, and the place and the text of each thing that could not be read.
Item = tuple[int, Any, Sequence[Sequence[str]]]


class Listing(NamedTuple):
    """What one file holds."""

    items: Sequence[Item]
    warnings: Sequence[str] = ()
    notice: str | None = None


class Source(NamedTuple):
    """One file on its way to the module.

    What needs a library or a vault password is read on the controller. A roster in text travels as it is, so that the
    module can read it while it waits for the pod.
    """

    name: str
    # "roster", "listing" or "refusal".
    kind: str
    data: str

    @classmethod
    def of_roster(cls, name: str, content: bytes) -> Source:
        return cls(name, "roster", _pack(content))

    @classmethod
    def of_listing(cls, name: str, listing: Listing) -> Source:
        return cls(name, "listing", _pack(json.dumps(listing).encode()))

    @classmethod
    def refused(cls, name: str, reason: str) -> Source:
        return cls(name, "refusal", reason)

    def read(self, settings: Settings) -> Listing:
        if self.kind == "refusal":
            raise RosterError(self.data)
        content = zlib.decompress(base64.b64decode(self.data))
        return roster_listing(content, settings) if self.kind == "roster" else Listing(*json.loads(content))


@dataclass
class Sources:
    files: Sequence[Source]
    settings: Settings
    defaults: TaskDefaults
    # Gets the options of each account that may hold a secret.
    hide: Callable[[list[Any]], None]
    warnings: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def declare(self, may_be_empty: bool) -> list[Declared]:
        """A fault of a whole file raises. That of one account stays with the account."""
        listings = self._read()
        refuse_if_too_many(sum(len(listing.items) for name, listing in listings), "src")
        empty = [name for name, listing in listings if not listing.items]
        if empty and not may_be_empty:
            text = "it lists nobody, so disable_unlisted would disable all whom it should. Check where it comes from."
            raise InputError([about(name, text) for name in empty])
        accounts: list[Declared] = []
        sensitive = []
        for name, listing in listings:
            for line, options, problems in listing.items:
                position = len(accounts) + 1
                if problems:
                    account = declare_garbled(options, position, [Problem(*problem) for problem in problems])
                else:
                    account = declare_item(self.defaults.applied_to(options), position)
                account.origin = (name, line)
                accounts.append(account)
                if account.problems or "password" in options or "password_hash" in options:
                    sensitive.append(options)
        self.hide(sensitive)
        find_duplicates(accounts)
        return accounts

    def _read(self) -> list[tuple[str, Listing]]:
        listings, problems = [], []
        for file in self.files:
            try:
                listing = file.read(self.settings)
            except RosterError as error:
                problems.append(about(file.name, str(error)))
                continue
            listings.append((file.name, listing))
            self.warnings += [about(file.name, warning) for warning in listing.warnings]
            self.notices += [about(file.name, listing.notice)] if listing.notice else []
        if problems:
            raise InputError(problems)
        return listings


def about(name: str, text: str) -> str:
    return f"{name}{',' if text.startswith('line ') else ':'} {text}"


def roster_listing(content: bytes, settings: Settings) -> Listing:
    roster = read_roster(content, settings)
    return Listing([(row.line, row.options, row.problems) for row in roster.rows], roster.warnings, roster.notice)


def read_settings(given: Any) -> Settings:
    """From the option `roster`."""
    options = valid_options({"roster": {"type": "dict", "options": ROSTER_SPEC}}, {"roster": given}).get("roster", {})
    # Options lose the white space at their ends, but a tab is a delimiter, and a sheet's name may end with a space.
    exact = {name: given[name] for name in ("delimiter", "sheet") if name in options}
    try:
        return Settings(**{**options, **exact})
    except RosterError as error:
        raise InputError([Problem("roster", str(error))]) from None


def _pack(content: bytes) -> str:
    # Core copies, quotes and compiles a module's arguments, all of which is quick for short, plain text.
    return base64.b64encode(zlib.compress(content, 1)).decode()
