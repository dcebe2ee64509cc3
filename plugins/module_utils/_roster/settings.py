"""The options that say how a roster is read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .._base.errors import suggestion
from .._base.options import Spec
from .errors import RosterError
from .mapping.layouts import LAYOUTS

MOST_MEGABYTES = 100

ROSTER_SPEC: Spec = {
    "layout": {"type": "str", "choices": list(LAYOUTS)},
    "columns": {"type": "raw"},
    "value_map": {"type": "dict"},
    "ignore_unknown_columns": {"type": "bool", "default": False},
    "sheet": {"type": "str"},
    "delimiter": {"type": "str"},
    "encoding": {"type": "str"},
    "date_order": {"type": "str", "choices": ["dmy", "mdy"]},
}


@dataclass(frozen=True)
class Settings:
    """One field for each option of ROSTER_SPEC."""

    layout: str | None = None
    # A dictionary maps headers. A list names the columns of a file that has none.
    columns: Any = None
    value_map: Mapping[Any, Any] | None = None
    ignore_unknown_columns: bool = False
    sheet: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    date_order: str | None = None

    def __post_init__(self) -> None:
        if self.layout and self.layout not in LAYOUTS:
            raise RosterError(f"there is no layout {self.layout!r}. {suggestion(self.layout, LAYOUTS)}")
        if not isinstance(self.columns or {}, (Mapping, list, str)):
            raise RosterError("columns must be a dictionary of header to option, or a list of options.")
        tables = self.value_map or {}
        if not isinstance(tables, Mapping) or not all(isinstance(each, Mapping) for each in tables.values()):
            raise RosterError(
                "value_map must hold a dictionary for each option, such as "
                "value_map={'state': {'On Leave': 'present'}}."
            )


def refuse_if_too_large(size: int, verb: str = "is") -> None:
    if size > MOST_MEGABYTES * 10**6:
        raise RosterError(f"it {verb} larger than {MOST_MEGABYTES} MB, which is the limit. Split it.")
