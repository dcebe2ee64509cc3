"""What an action plugin and its module tell each other, beside the task's options and its result."""

from __future__ import annotations

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

# The key in the module's arguments, and in its result.
HANDOVER = "_symphony_handover"
# Core walks a result value by value, several times. These can be long, so they cross as one text.
_LONG_RESULTS = ("users", "diff")


@dataclass
class Handover:
    # For a host in symphony_pods: its name in the inventory, and the connection options in its symphony_connection.
    host: str | None = None
    connection: dict[str, Any] = field(default_factory=dict)
    # Why the task cannot use a file that was asked for, such as the journal.
    refusals: list[str] = field(default_factory=list)
    # The same for each attempt of a task with `until`, so that a later attempt can replace an earlier one in a plan.
    task_id: str | None = None
    is_retry: bool = False
    # The files of `src`.
    sources: Sequence[Sequence[str]] | None = None
    # The file that the action plugin watches.
    progress_path: str | None = None
    # False if the result does not come back through the action plugin, as with async.
    awaits_result: bool = False

    def refuse_file(self, option: str, cause: str) -> None:
        self.refusals.append(
            f"{option}: {cause}, but this task runs on another host. Give the task delegate_to: localhost, "
            f"or set {option} to the full path of a file on that host."
        )


def pack_result(result: dict[str, Any], notices: Sequence[str], secrets: Collection[str]) -> dict[str, Any]:
    """Core masks `secrets` wherever they occur, which would break the text. Then the result stays as it is."""
    long = {name: result[name] for name in _LONG_RESULTS if name in result}
    text = json.dumps(long)
    if any(secret in text or json.dumps(secret)[1:-1] in text for secret in secrets):
        long, text = {}, ""
    return {**{name: result[name] for name in result if name not in long}, HANDOVER: [text, *notices]}


def unpack_result(result: dict[str, Any]) -> list[str]:
    """Restores the result in place, and returns the notices."""
    text, *notices = result.pop(HANDOVER, [""])
    if text:
        result.update(json.loads(text))
    return notices
