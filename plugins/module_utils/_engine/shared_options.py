"""The options that every module takes: the connection, and the controls such as the journal."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ansible.module_utils.common.arg_spec import ArgumentSpecValidator
from ansible.module_utils.common.validation import check_type_path

from .._base.errors import InputError, Problem
from .._base.key_material import WITHHELD, could_be_key
from .._base.options import Options, Spec, as_text, secrets_in, valid_options
from .._pod.connection import CONNECTION_SPEC, Connection, passwords_in_url
from .approval import Approval
from .controls import Controls
from .journal import Journal

# Every module takes these, so that they can be set once for a whole play.
CONTROL_SPEC: Spec = {
    "journal": {"type": "path"},
    "journal_note": {"type": "str"},
    "approved_plan": {"type": "path"},
    "strict": {"type": "bool"},
}
SHARED_SPEC: Spec = {**CONNECTION_SPEC, **CONTROL_SPEC}


def variable_of(option: str) -> str:
    return f"SYMPHONY_{option.upper()}"


def is_set(value: object) -> bool:
    """CI systems spell an unset secret as empty text."""
    return value not in (None, "")


@dataclass(frozen=True)
class SharedOptions:
    # As the task gave them.
    given: Options
    # For the options that the task does not set.
    fallbacks: Options

    @classmethod
    def take_from(cls, options: Options) -> SharedOptions:
        """Removes the shared options from `options`."""
        given = {name: options.pop(name) for name in SHARED_SPEC if name in options}
        fallbacks = {name: os.environ[variable_of(name)] for name in SHARED_SPEC if variable_of(name) in os.environ}
        return cls(given, fallbacks)

    def secrets(self) -> Iterator[str]:
        options = self._values(SHARED_SPEC)
        yield from secrets_in(SHARED_SPEC, options)
        for name, value in options.items():
            if name.endswith("_url"):
                yield from passwords_in_url(value)

    def connection(self) -> Connection:
        options = {name: value for name, value in self._values(CONNECTION_SPEC).items() if is_set(value)}
        explicit = [name for name in options if is_set(self.given.get(name))]
        return Connection.from_options(_validated_by_core(options), explicit)

    @contextlib.contextmanager
    def controls(self, check_mode: bool) -> Iterator[Controls]:
        """In check mode, a failure inside this context marks the journal as refused."""
        options = valid_options(CONTROL_SPEC, self._values(CONTROL_SPEC))
        path, plan = options.get("journal"), options.get("approved_plan")
        if plan == "":
            # Most likely a variable that was never set, which must not pass for no approval being needed.
            raise InputError([Problem("approved_plan", "is empty. Name the plan, or unset it and its variable.")])
        if path and plan and Path(path).resolve() == Path(plan).resolve():
            raise InputError(
                [Problem("journal", "is also the approved_plan, which must stay as it is. Give another file.")]
            )
        with Journal(path, options.get("journal_note") or None, is_plan=check_mode) as journal:
            yield Controls(journal, Approval(plan) if plan else None, is_strict=options.get("strict", False))

    def _values(self, spec: Spec) -> Options:
        given = {name: self.given.get(name) for name in spec}
        return {name: value if is_set(value) else self.fallbacks.get(name, value) for name, value in given.items()}


def _validated_by_core(connection: Options) -> Options:
    problems: list[object] = []
    for name, value in connection.items():
        try:
            if CONNECTION_SPEC[name]["type"] in ("str", "path"):
                as_text(value)
        except ValueError as error:
            problems.append(Problem(name, str(error)))
    if problems:
        raise InputError(problems)
    # Core quotes a value in its errors, so it must not see a key that is in the wrong option.
    safe = {name: WITHHELD if _is_misplaced_key(name, value) else value for name, value in connection.items()}
    spec = {name: {**rules, "fallback": (None,)} for name, rules in CONNECTION_SPEC.items()}
    result = ArgumentSpecValidator(spec).validate(safe)
    if result.error_messages:
        raise InputError(result.error_messages)
    return result.validated_parameters


def _is_misplaced_key(option: str, value: object) -> bool:
    rules = CONNECTION_SPEC[option]
    text = check_type_path(value) if rules["type"] == "path" else str(value)
    return not rules.get("no_log") and could_be_key(text)
