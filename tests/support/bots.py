"""The role's module calls, run in this process, so that a test can stop after any of them."""

from __future__ import annotations

import itertools
import time

import yaml

from plugins.filter.symphony_bot_accounts import symphony_bot_accounts
from plugins.filter.symphony_bot_profiles import symphony_bot_profiles
from plugins.module_utils._base.rsa import PrivateKey

from .bao import STORE
from .keys import Pair, pair
from .playbooks import ROOT

BUNDLES = yaml.safe_load((ROOT / "roles/symphony_bots/vars/main.yml").read_text())[
    "symphony_bots_standard_bundles"
]
# What the ready-made keys are warned of.
_SHORT_KEY = "public_key has 2048 bits"


def use_ready_made_keys(monkeypatch):
    """Making keys is slow. Within a test, none comes twice; the playbook tests see real ones."""
    numbers = itertools.count()
    monkeypatch.setattr(
        PrivateKey, "generate", lambda: PrivateKey(pair(f"made-{next(numbers)}").key)
    )


def leave_ready_key(folder, username):
    """For a playbook: the role takes this key, as one that a stopped run has left, instead of making one."""
    key = pair(username, 4096)
    path = folder / username / f"keys/v1-{key.fingerprint[7:23]}.pem.pending"
    path.parent.mkdir(parents=True)
    path.write_text(key.private())
    return key


def let_days_pass(monkeypatch, days):
    """For the sandbox and the modules alike."""
    clock = time.time
    monkeypatch.setattr(time, "time", lambda: clock() + days * 24 * 3600)


def _users_task(given, prepared):
    bots, bundles = given["bots"], given["bundles"]
    controls = ("journal", "journal_note", "approved_plan", "strict", "limits", "on_limit")
    task = {name: given.get(name) for name in controls}
    task["users"] = symphony_bot_accounts(bots, bundles, prepared, given["email_domain"])
    if prepared["failed"]:
        return {**task, "limits": prepared["limits"]}
    keys = list(filter(None, prepared["public_keys"]))
    return {**task, "profiles": symphony_bot_profiles(bots, bundles), "generated_keys": keys}


class Role:
    def __init__(self, world, folder):
        self.world = world
        self.folder = folder
        self.options = {"dir": str(folder)}

    def arguments(self, bots, bundles=None, **more):
        bundles = {**BUNDLES, **(bundles or {})}
        return {
            **self.options,
            "bots": list(bots),
            "bundles": bundles,
            "email_domain": "example.com",
            **more,
        }

    def run(self, *bots, tasks=3, check=False, bundles=None, **more):
        """The tasks' results merged: `changed` and `failed` if any is, and all messages, warnings and writes."""
        world, common = self.world, self.arguments(bots, bundles, **more)
        results, writes = (
            [world.run("symphony_bot_credentials", check, step="prepare", **common)],
            [],
        )
        if tasks > 1 and (not results[0]["failed"] or results[0].get("shut_out")):
            results.append(world.run("symphony_users", check, **_users_task(common, results[0])))
            writes = world.writes
            if tasks > 2 and not results[0]["failed"]:
                staged = {"staged_keys": results[0]["public_keys"]}
                results.append(
                    world.run("symphony_bot_credentials", check, step="install", **staged, **common)
                )
        return {
            "changed": any(result["changed"] for result in results),
            "failed": any(result["failed"] for result in results),
            "msg": " ".join(result.get("msg", "") for result in results),
            "warnings": [
                text for result in results for text in result["warnings"] if _SHORT_KEY not in text
            ],
            "writes": writes,
            "credentials": results[-1].get("credentials"),
        }

    def converge(self, *bots, **more):
        before = self.files()
        predicted = self.run(*bots, check=True, **more)
        assert (predicted["failed"], predicted["writes"], self.files()) == (False, [], before), (
            predicted["msg"]
        )
        result = self.run(*bots, **more)
        assert (result["failed"], result["changed"]) == (False, predicted["changed"]), result["msg"]
        again = self.run(*bots, **more)
        assert (again["failed"], again["changed"], again["writes"]) == (False, False, [])
        return result

    def files(self):
        return {
            str(path.relative_to(self.folder)): path.read_bytes()
            for path in self.folder.rglob("*")
            if path.is_file()
        }

    def key(self, username="bot"):
        return Pair.load(self.folder / username / "privatekey.pem")

    def kept(self, username="bot"):
        return {Pair.load(path).public for path in (self.folder / username / "keys").iterdir()}


class StoreRole(Role):
    """The `store` fixture says how to reach the store."""

    def __init__(self, world, bao):
        self.world = world
        self.bao = bao
        self.options = {"store": STORE}

    def files(self):
        names = [user.attributes["userName"] for user in self.world.pod.users.values()]
        secrets = [secret for name in {*names, "bot"} for secret in (name, f"{name}/keys")]
        return {
            f"{secret}/{field}": str(value).encode()
            for secret in secrets
            for field, value in self.bao.fields(secret).items()
        }

    def key(self, username="bot"):
        return Pair.parse(self.bao.fields(username)["privatekey.pem"])

    def kept(self, username="bot"):
        fields = self.bao.fields(f"{username}/keys")
        return {Pair.parse(pem).public for name, pem in fields.items() if name.startswith("v")}
