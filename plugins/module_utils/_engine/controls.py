"""What a task asks for beyond its accounts. Each control is off until it is asked for."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .._accounts.declaring.profiles import Profile
from .._base.errors import InputError, Problem
from .._base.options import Options, Spec, valid_options
from .._base.rsa import PublicKey
from .approval import Approval
from .journal import Journal
from .limits import Limit
from .unlisted import Unlisted

# Every module takes these, so that they can be set once for a whole play.
CONTROL_SPEC: Spec = {
    "journal": {"type": "path"},
    "journal_note": {"type": "str"},
    "approved_plan": {"type": "path"},
}


@dataclass(frozen=True)
class Controls:
    journal: Journal = field(default_factory=Journal)
    approval: Approval | None = None
    limits: Sequence[Limit] = ()
    skips_invalid: bool = False
    unlisted: Unlisted | None = None
    profiles: Sequence[Profile] = ()
    # The fingerprints of the keys that were made during this run.
    new_keys: Collection[str] = ()
    # The file that the action plugin watches.
    progress_path: str | None = None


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
        yield Controls(journal, Approval(plan) if plan else None)


def fingerprints(option: str, keys: Sequence[str]) -> set[str]:
    try:
        return {PublicKey.parse(key).fingerprint for key in keys}
    except ValueError as error:
        raise InputError([Problem(option, f"an item {error}")]) from None
