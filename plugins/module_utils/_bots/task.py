"""What the role gives symphony_users. The rehearsal is made from the same, so that it meets the same refusals."""

from __future__ import annotations

import glob

from .._accounts.declaring.declared import declare
from .._base.options import Options
from .bundles import Bundles, expand

# A bundle that no bot names still takes away what it grants.
_NO_BOT = {"account_type": "normal"}


def users_for(bots: list[Options], bundles: Bundles, prepared: Options, email_domain: str | None) -> list[Options]:
    """`prepared` is the result of the step prepare. If that failed, only the bots to retire or suspend are returned."""
    has_failed = "shut_out" in prepared
    chosen = dict.fromkeys(prepared["shut_out"]) if has_failed else dict(enumerate(prepared["public_keys"]))
    users = []
    for position, public_key in chosen.items():
        user = expand(bots[position], bundles, email_domain)[0]
        if "features" in user:
            user["features"] = {**prepared.get("default_features", {}), **user["features"]}
        if public_key:
            user["public_key"] = public_key
        users.append(user)
    return users


def profiles_for(bots: list[Options], bundles: Bundles) -> list[Options]:
    members: dict[str, list[str]] = {name: [] for name, bundle in bundles.items() if bundle["profile"]}
    for entry in bots if members else []:
        user, settings, _problems = expand(entry, bundles, None)
        for name in members.keys() & settings.get("bundle", []):
            members[name].append(glob.escape(declare(user).username))
    return [
        {"name": name, "match": {"username": usernames} if usernames else _NO_BOT, **bundles[name]["profile"]}
        for name, usernames in members.items()
    ]
