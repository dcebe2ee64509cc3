"""Writes the options that a message advises, in a form that the user can paste."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping

_NEEDS_NO_QUOTES = re.compile(r"(?!(?:y|n|yes|no|on|off|true|false|null)$)[a-z][\w.]*(?: [\w.]+)*", re.IGNORECASE)
_TEMPLATE = re.compile(r"\{[{%#]")


def for_task(options: Mapping[str, object]) -> str:
    return f"roster: {_yaml(options)}"


def for_lookup(options: Mapping[str, object]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in options.items())


def _yaml(value: object) -> str:
    # PyYAML need not be installed where the module runs.
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_yaml(key)}: {_yaml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_yaml, value))}]"
    if isinstance(value, str) and _NEEDS_NO_QUOTES.fullmatch(value):
        return value
    quoted = json.dumps(value, ensure_ascii=False)
    return f"!unsafe {quoted}" if _TEMPLATE.search(quoted) else quoted
