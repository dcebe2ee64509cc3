"""What a change means for access. The limits, the journal and the report all use this one answer."""

from __future__ import annotations

from collections.abc import Collection
from enum import Enum
from typing import Any, Callable, NamedTuple

from .account import Account


class Effect(Enum):
    CREATED = "created"
    # The account is disabled or suspended, or its sessions end.
    DISABLED = "disabled"
    # The account is enabled again, or its suspension ends early.
    ENABLED = "enabled"
    # It gains a role, is enabled again while it holds one, or leaves its last enforced barrier group.
    PRIVILEGED = "privileged"
    # It joins or leaves a barrier group that is enforced.
    BARRIERS = "barriers"
    # It gains a feature, an app, a room, a room's ownership or a delegate, or it loses a control.
    GRANTED = "granted"
    # Another account gains a room from this one. The change's `after` is that account's username.
    HANDED_OVER = "handed_over"
    # It loses a role, a feature, an app, a room, a room's ownership or a delegate, or it gains a control.
    REVOKED = "revoked"
    # Its username, email, two-factor phone or key changes.
    SIGN_IN = "sign_in"
    # It is linked to a source ID. Nothing changes on the pod, so no limit counts it.
    ADOPTED = "adopted"


class Difference(NamedTuple):
    """One value that a write changes, for its aspect to judge."""

    # The field and, in a map such as `features`, the keys down to the value.
    path: tuple[str, ...]
    before: Any
    after: Any
    # The whole account, before and after the write.
    old: Account
    new: Account


Judge = Callable[[Difference], Collection[Effect]]


def always(*effects: Effect) -> Judge:
    return lambda difference: effects


NO_EFFECT = always()
