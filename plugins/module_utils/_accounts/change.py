"""What a plan is made of: changes, and the writes that make them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from enum import Enum
from typing import Any, Callable, NamedTuple

from .._base.errors import PodError
from .._pod.api import Api
from .._pod.records import Json
from .account import Fields


class Kind(Enum):
    """What a change means for access."""

    CREATES = "creates"
    UPDATES = "updates"
    ENABLES = "enables"
    DISABLES = "shuts_out"
    GRANTS = "grants"


class Change(NamedTuple):
    """One field of one account, before and after. Both values are JSON, and never a secret."""

    username: str
    # The field and, in a map such as `features`, the keys down to the value.
    path: tuple[str, ...]
    before: Any
    after: Any
    kind: Kind
    # For a side effect: the option that brings it about.
    follows: str | None = None
    # See `Write.intent`.
    intent: str | None = None

    @property
    def field(self) -> str:
        return ".".join(self.path)

    @property
    def option(self) -> str:
        return self.follows or self.path[0]

    def as_json(self) -> Json:
        optional = {"follows": self.follows, "intent": self.intent}
        return {
            "username": self.username,
            "field": self.field,
            "before": self.before,
            "after": self.after,
            "kind": self.kind.value,
            **{name: text for name, text in optional.items() if text},
        }


class Batch(NamedTuple):
    """Sends the writes of one action for many accounts, in one request."""

    # Takes the accounts' IDs. Returns why the pod turned down those that it did.
    send: Callable[[Api, list[int]], Mapping[int, PodError]]
    most_accounts: int = 1000


class Write(NamedTuple):
    """One request that changes an account."""

    # Completes "The pod agreed to ...". It is the same in every plan of a run.
    action: str
    # Takes the account's ID. Only a shared aspect may give a batch.
    send: Callable[[Api, int], object] | Batch
    # The account's fields as the write leaves them.
    sets: Fields
    kind: Kind = Kind.UPDATES
    # The one option that asks for it, if the other fields that it sets merely follow.
    option: str | None = None
    # What an approval covers in place of before and after, where those drift or say too little.
    intent: str | None = None
    # False if sending it twice does harm.
    repeatable: bool = True
    # True if it may touch other fields too, so that later writes must be planned anew.
    replan_after: bool = False
    # What it concerns, such as one room. If it fails, the writes of other parts still go ahead.
    part: str | None = None
    # For a shared aspect: it waits until no account's next write has a lower rank.
    rank: int = 0
    # The planner works these out from `sets`.
    changes: Iterable[Change] = ()
