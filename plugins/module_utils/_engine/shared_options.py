"""The options that every module takes, and the controls that they turn on."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from pathlib import Path

from .._base.errors import InputError, Problem
from .._base.options import Options, Spec, valid_options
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


@contextlib.contextmanager
def open_controls(given: Options, check_mode: bool) -> Iterator[Controls]:
    """`given` has the options of CONTROL_SPEC. In check mode, a failure inside marks the journal as refused."""
    options = valid_options(CONTROL_SPEC, given)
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
