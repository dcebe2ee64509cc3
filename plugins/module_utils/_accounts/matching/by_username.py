"""Which of the pod's accounts each declared one means."""

from __future__ import annotations

from collections.abc import Sequence

from ..._base.errors import Problem
from ..._base.spelling import cleaned, folded
from ..._pod.directory import Directory
from ..._pod.records import Record
from ..declaring.declared import Declared


def find_records(accounts: Sequence[Declared], directory: Directory) -> list[Record | None]:
    """The directory must have loaded their names. An account whose names are ambiguous gets a problem."""
    records = [_find(declared, directory) if declared.can_be_planned else None for declared in accounts]
    if any(cleaned(declared.username) != declared.username for declared in accounts):
        _refuse_look_alikes(accounts, records)
    return [record if declared.can_be_planned else None for declared, record in zip(accounts, records)]


def _find(declared: Declared, directory: Directory) -> Record | None:
    found: list[Record] = []
    for option, name in zip(("username", "renamed_from"), declared.names):
        matches = directory.matches("username", name)
        if len(matches) > 1:
            spellings = ", ".join(repr(record.username) for record in matches)
            declared.problems.append(Problem(option, f"matches several accounts: {spellings}. Spell it as one."))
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
        declared.notices += (f"{both}. Only the second is taken for the leaver.",)


def _refuse_look_alikes(accounts: Sequence[Declared], records: Sequence[Record | None]) -> None:
    first: dict[object, Declared] = {}
    for declared, record in zip(accounts, records):
        if declared.can_be_planned:
            other = first.setdefault(record.id if record else folded(cleaned(declared.username)), declared)
            if other is not declared:
                text = f"but for invisible characters, it is the username of {other.place}. Keep one."
                declared.problems.append(Problem("username", text))
                declared.twins += (other,)
