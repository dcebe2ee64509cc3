"""Version 1.1.0 wrote no effects in the journal. The report works them out from the kind and the field."""

from __future__ import annotations

from .._accounts.effects import Effect
from .._pod.records import Json

_BY_KIND = {
    "creates": Effect.CREATED,
    "enables": Effect.ENABLED,
    "shuts_out": Effect.DISABLED,
    "grants": Effect.PRIVILEGED,
}
_BY_OPTION = {
    "barrier_groups": Effect.BARRIERS,
    "hand_over_to": Effect.HANDED_OVER,
    **dict.fromkeys(("username", "email", "two_factor_auth_phone"), Effect.SIGN_IN),
    **dict.fromkeys(("public_key", "previous_key", "previous_key_valid_until"), Effect.SIGN_IN),
}


def effects_of_old_line(line: Json) -> set[Effect]:
    option, _dot, key = line["field"].partition(".")
    by_kind = _BY_KIND.get(line.get("kind") or "")
    if by_kind is Effect.CREATED:
        return {by_kind}
    if by_kind is Effect.PRIVILEGED and (line["id"] is None or line["before"] is None):
        return {by_kind, Effect.CREATED}
    if by_kind or option in _BY_OPTION:
        return set(filter(None, (by_kind, _BY_OPTION.get(option))))
    before, after = line["before"], line["after"]
    is_gain = {
        "features": bool(after) != key.startswith("must"),
        "apps": bool(after),
        "rooms": before is None or after == "owner",
        "delegates": isinstance(after, list) and isinstance(before, list) and len(after) > len(before),
        "disclaimer": bool(before),
        "roles": False,
    }
    if option not in is_gain:
        return set()
    return {Effect.GRANTED if is_gain[option] else Effect.REVOKED}
