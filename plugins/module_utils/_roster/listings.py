"""From what one file or one list of records holds to declared accounts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .._accounts.aspect import Doubt
from .._accounts.declaring.declared import Declared
from .._accounts.declaring.lists import declare_garbled, declare_item
from .._accounts.declaring.task_defaults import TaskDefaults
from .._accounts.registry import ACCOUNT_SPEC
from .._base.errors import Problem
from .formats.records import WRAPPERS, Item, ItemList
from .mapping.layouts import LAYOUTS
from .reader import Roster, read_records
from .settings import Settings


@dataclass
class Listing:
    # None for records that the task gives as `users`.
    file: str | None
    items: Sequence[Item]
    warnings: Sequence[str] = ()
    # These three are as in Roster.
    notice: str | None = None
    state_doubt: str | None = None
    completeness_doubt: str | None = None
    # How a reply shows that it is one page of several.
    sign_of_more_pages: str | None = None
    layout: str | None = None

    @classmethod
    def of_roster(cls, file: str | None, roster: Roster) -> Listing:
        # An empty cell arrives as null, so that it can be told from a column that the file lacks.
        empty = dict.fromkeys(name for options in roster.columns.meaning for name in options if name in ACCOUNT_SPEC)
        items = [(row.line, {**empty, **row.options}, row.problems) for row in roster.rows]
        doubts = roster.state_doubt, roster.completeness_doubt
        return cls(file, items, roster.warnings, roster.notice, *doubts, layout=roster.columns.layout)

    @classmethod
    def of_records(cls, file: str | None, given: ItemList, settings: Settings) -> Listing:
        listing = cls.of_roster(file, read_records(given, settings, "line" if file else "item"))
        listing.sign_of_more_pages = given.sign_of_more_pages()
        return listing

    def about(self, text: str) -> str:
        return about(self.file or "users", text)

    def declare(self, defaults: TaskDefaults, first_position: int) -> Iterator[Declared]:
        doubt = self._doubt_if_enabled()
        for position, (line, given, problems) in enumerate(self.items, start=first_position):
            options = defaults.applied_to(given)
            if problems:
                account = declare_garbled(options, position, [Problem(*problem) for problem in problems])
            else:
                account = declare_item(options, position)
            if self.file:
                account.origin = (self.file, line)
            if doubt and options.get("reactivate") is None:
                account.doubt_if_enabled = doubt
            if self.layout and LAYOUTS[self.layout].expires_while_enabled:
                account.doubt_if_disabled = None
            yield account

    def _doubt_if_enabled(self) -> Doubt | None:
        if not self.state_doubt:
            return None
        return Doubt(
            f"this enables a disabled account, but in {self.file or 'users'} {self.state_doubt} Otherwise set "
            "reactivate on the task: true if the list holds no leavers, or false to leave disabled accounts disabled."
        )


def holds_records(given: ItemList, settings: Settings) -> bool:
    """Whether a list holds another system's records. A valid list of our own accounts never does."""
    if given.wrapper:
        return given.wrapper in WRAPPERS
    items = [item for _line, item, _problems in given.items if isinstance(item, dict)]
    if not any("username" in item for item in items):
        return bool(items)
    return settings.says_how_to_map and all(item.keys() - ACCOUNT_SPEC.keys() for item in items)


def about(name: str, text: str) -> str:
    return f"{name}{',' if text.startswith(('line ', 'item ')) else ':'} {text}"
