"""Without pipelining, core writes a module's options to a file. That matters when they hold a decrypted vault."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ansible import constants


def prefer_pipelining(connection: Any, variables: Mapping[str, Any]) -> None:
    """Turns pipelining on unless the user has set it. Core has it off only because sudo may refuse it."""
    if connection.become or not connection.has_option("pipelining"):
        return
    _value, origin = connection.get_option_and_origin("pipelining", variables)
    if origin == "default":
        connection.set_option("pipelining", True)


def why_options_reach_the_disk(connection: Any, is_async: bool) -> str | None:
    if constants.DEFAULT_KEEP_REMOTE_FILES:
        return "ANSIBLE_KEEP_REMOTE_FILES is set, which also keeps that file afterwards"
    if is_async:
        return "the task has async"
    if connection.become and connection.become.name == "su":
        return "the become method su does not allow pipelining"
    if connection.has_option("pipelining") and not connection.get_option("pipelining"):
        return "pipelining is off. To avoid that, set ansible_pipelining: true"
    return None
