"""Stores each new key before it is given to the pod, once a rehearsal has passed the guards."""

from __future__ import annotations

from dataclasses import replace

from .._accounts.declaring.lists import declare_all
from .._accounts.declaring.profiles import read_profiles
from .._base.options import Options
from .._base.rsa import PrivateKey, PublicKey
from .._base.workers import DEFAULT_CONCURRENCY, in_parallel
from .._engine.controls import Controls, fingerprints
from .._engine.pipeline import converge
from .._pod.api import Api
from .._pod.records import Json
from .bot import Bot
from .bundles import Bundles, features_of
from .keyring import HeldKey
from .storage import PRIVATE_KEY
from .task import profiles_for, users_for


class Preparer:
    def __init__(self, api: Api, options: Options, bundles: Bundles, controls: Controls, check_mode: bool) -> None:
        self._api = api
        self._options = options
        self._bundles = bundles
        self._controls = controls
        self._check_mode = check_mode

    def prepare(self, bots: list[Bot]) -> Json:
        offered = set(self._api.features.offered()) if bots else set()
        foreseen: Json = {
            "public_keys": [_foreseen_key(bot) for bot in bots],
            "default_features": dict.fromkeys(sorted(features_of(self._bundles) & offered), False),
        }
        if any(foreseen["public_keys"]) and not self._check_mode:
            self._rehearse(foreseen)
        return {**foreseen, "public_keys": in_parallel(self._stage_key, bots, DEFAULT_CONCURRENCY)}

    def _rehearse(self, foreseen: Json) -> None:
        """Refuse now what symphony_users would refuse, so that a refusal leaves no key behind."""
        entries = self._options["bots"]
        users = users_for(entries, self._bundles, foreseen, self._options.get("email_domain"))
        controls = replace(
            self._controls,
            profiles=read_profiles(profiles_for(entries, self._bundles)),
            new_keys=fingerprints("public_keys", list(filter(None, foreseen["public_keys"]))),
        )
        converge(self._api, declare_all(users, "bots"), controls, rehearse=True)

    def _stage_key(self, bot: Bot) -> str | None:
        """Returns the public key that the pod must be given, if any."""
        if not bot.needs_another_key:
            return None
        held = bot.key_to_reuse()
        if not held and self._check_mode:
            bot.keyring.changed_files.append(bot.keyring.storage.locate(PRIVATE_KEY))
            return PublicKey.placeholder().pem
        key = held.key if held else PrivateKey.generate()
        bot.keyring.keep(HeldKey(key, bot.next_version, is_pending=True, since=int(bot.now)))
        bot.keyring.save()
        return key.public.pem


def _foreseen_key(bot: Bot) -> str | None:
    if not bot.needs_another_key:
        return None
    held = bot.key_to_reuse()
    return (held.key.public if held else PublicKey.placeholder()).pem
