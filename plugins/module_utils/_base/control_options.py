"""The options that turn on change control. Both the controller and the module read them from the environment."""

from __future__ import annotations

from .options import Spec

# Every module takes these, so that they can be set once for a whole play.
CONTROL_SPEC: Spec = {
    "journal": {"type": "path"},
    "journal_note": {"type": "str"},
    "approved_plan": {"type": "path"},
    "strict": {"type": "bool"},
}
CONTROL_FILES = ("journal", "approved_plan")


def variable_of(option: str) -> str:
    return f"SYMPHONY_{option.upper()}"


def is_set(value: object) -> bool:
    """CI systems spell an unset secret as empty text."""
    return value not in (None, "")
