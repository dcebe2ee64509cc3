"""Settles what happens when several items of a list turn out to mean the same account."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Optional

from ..._base.errors import Problem
from ..._base.spelling import cleaned, folded
from ..._pod.records import Record
from ..declaring.declared import Declared
from ..registry import LEAVER_OPTIONS

# An item, and its account if the pod has one.
Match = tuple[Declared, Optional[Record]]


def one_item_for_each_account(matches: Iterable[Match]) -> list[Match]:
    """Items that agree on leaving become one. Any others that mean the same account clash."""
    first: dict[object, Declared] = {}
    kept: list[Match] = []
    for declared, record in matches:
        if declared.can_be_planned:
            other = first.setdefault(record.id if record else folded(cleaned(declared.username)), declared)
            if other is not declared and declared.is_absent and other.is_absent:
                _merge_leavers(other, declared)
                continue
            if other is not declared:
                text = f"but for invisible characters, it is the username of {other.place}. Keep one."
                declared.clash_with(other, "username", text)
        kept.append((declared, record if declared.can_be_planned else None))
    return kept


def _merge_leavers(kept: Declared, repeated: Declared) -> None:
    """Offboarding that the two disagree on is left out. It fails the account, but only once that is disabled."""
    kept.late_problems += (*repeated.problems, *repeated.late_problems)
    for option in LEAVER_OPTIONS:
        disputed = [problem.option for problem in kept.late_problems]
        if option not in repeated.wanted or option in disputed:
            continue
        if kept.wanted.setdefault(option, repeated.wanted[option]) != repeated.wanted[option]:
            del kept.wanted[option]
            text = f"{kept.place} and {repeated.place} give different values, so neither was used. Keep one."
            kept.late_problems += (Problem(option, text),)
