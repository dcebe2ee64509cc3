"""Finds a declared account on the pod by its username, or by its former one."""

from __future__ import annotations

from ..._base.errors import Problem
from ..._pod.directory import Directory
from ..._pod.records import Record
from ..declaring.declared import Declared


def find_by_username(declared: Declared, directory: Directory) -> Record | None:
    """The directory must have loaded the item's usernames. If they match several accounts, the item gets a problem."""
    found: list[Record] = []
    for option, name in zip(("username", "renamed_from"), declared.names):
        matches = directory.matches("username", name)
        if len(matches) > 1:
            spellings = ", ".join(repr(record.username) for record in matches)
            declared.problems.append(
                Problem(option, f"matches several accounts: {spellings}. Spell it exactly as one of them.")
            )
            return None
        found += matches
    if len(found) > 1 and found[0].id != found[1].id:
        _both_exist(declared, former=found[1])
    return found[0] if found else None


def _both_exist(declared: Declared, former: Record) -> None:
    both = f"both {declared.wanted['renamed_from']!r} and {declared.username!r} exist"
    if not declared.is_absent:
        advice = "Remove the option if they are different people."
        declared.problems.append(Problem("renamed_from", f"{both}, and accounts cannot merge. {advice}"))
        return
    # The old name may have gone to somebody else.
    del declared.wanted["renamed_from"]
    if former.is_enabled:
        declared.notices += (f"{both}. The leaver is taken to be {declared.username!r}, so the other stays enabled.",)
