"""What an account's own `rooms`, and its profiles, say of each room."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

from ...._base.options import Options
from ...._pod.topics.rooms import url_safe
from ...aspect import Grants

# An account's standing in a room is one of these, or None. They are also the flags of an entry.
MEMBER, OWNER = "member", "owner"


class Mention(NamedTuple):
    """A room as the user gave it: by ID or by name."""

    id: str | None
    name: str | None

    def __str__(self) -> str:
        return self.id or self.name or ""


class Source(IntEnum):
    """A higher one wins."""

    OTHER_PROFILE = 1
    PROFILE = 2
    ACCOUNT = 3


class Wish(NamedTuple):
    room: Mention
    flag: str
    is_set: bool
    source: Source = Source.ACCOUNT


def read_wishes(given: list[Options]) -> tuple[Wish, ...] | None:
    wishes: list[Wish] = []
    for position, entry in enumerate(given, start=1):
        if bool(entry.get("id")) == bool(entry.get("name")):
            raise ValueError(f"item {position} must have either an id or a name.")
        if entry.get(OWNER) and not entry[MEMBER]:
            raise ValueError(f"item {position} has owner: true and member: false, but an owner is a member.")
        room = Mention(url_safe(entry["id"]), None) if entry.get("id") else Mention(None, entry["name"])
        if any(wish.room == room for wish in wishes):
            raise ValueError(f"names {str(room)!r} twice. Keep one entry.")
        wishes += [Wish(room, flag, entry[flag]) for flag in (MEMBER, OWNER) if flag in entry]
    return tuple(wishes) or None


def as_grants(wishes: Iterable[Wish]) -> Grants:
    return {(wish.room, wish.flag): wish.is_set for wish in wishes}


def with_profiles(own: Sequence[Wish], granted: dict[Any, bool], withdrawn: Iterable[Any]) -> tuple[Wish, ...]:
    decided = as_grants(own)
    given = [
        Wish(room, flag, is_set, Source.PROFILE)
        for (room, flag), is_set in granted.items()
        if (room, flag) not in decided
    ]
    taken = [Wish(room, flag, False, Source.OTHER_PROFILE) for room, flag in withdrawn]
    return (*own, *given, *taken)


def disagree(wishes: Sequence[Wish]) -> bool:
    """Of wishes for one room. Only the pod can tell that an ID and a name mean the same one."""
    return any(len(_strongest(wishes, flag)) > 1 for flag in (MEMBER, OWNER))


def standing_wished(wishes: Sequence[Wish], held: str | None) -> str | None:
    if False in _strongest(wishes, MEMBER):
        return None
    owns = _strongest(wishes, OWNER)
    if not owns:
        return held or MEMBER
    return OWNER if all(owns) else MEMBER


def own_wishes(wishes: Iterable[Wish]) -> list[Wish]:
    return [wish for wish in wishes if wish.source is Source.ACCOUNT]


def _strongest(wishes: Sequence[Wish], flag: str) -> set[bool]:
    about_it = [wish for wish in wishes if wish.flag == flag]
    top = max((wish.source for wish in about_it), default=None)
    return {wish.is_set for wish in about_it if wish.source is top}
