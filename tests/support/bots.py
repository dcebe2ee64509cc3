"""The role's module calls, run in this process, so that a test can stop after any of them."""

from __future__ import annotations

import yaml

from plugins.filter.symphony_bot_accounts import symphony_bot_accounts

from .keys import Pair
from .playbooks import ROOT

BUNDLES = yaml.safe_load((ROOT / "roles/symphony_bots/vars/main.yml").read_text())["symphony_bots_standard_bundles"]


class Role:
    def __init__(self, world, folder):
        self.world = world
        self.folder = folder

    def run(self, *bots, tasks=3, check=False, bundles=None, **more):
        """The tasks' results merged: `changed` and `failed` if any is, and all messages, warnings and writes."""
        bundles, world = {**BUNDLES, **(bundles or {})}, self.world
        common = {
            "dir": str(self.folder),
            "bots": list(bots),
            "bundles": bundles,
            "email_domain": "example.com",
            **more,
        }
        results, writes = [world.run("symphony_bot_credentials", check, step="prepare", **common)], []
        if tasks > 1 and (not results[0]["failed"] or results[0].get("shut_out")):
            results.append(
                world.users(symphony_bot_accounts(list(bots), bundles, results[0], "example.com"), check=check)
            )
            writes = world.writes
            if tasks > 2 and not results[0]["failed"]:
                results.append(world.run("symphony_bot_credentials", check, step="install", **common))
        return {
            "changed": any(result["changed"] for result in results),
            "failed": any(result["failed"] for result in results),
            "msg": " ".join(result.get("msg", "") for result in results),
            "warnings": [warning for result in results for warning in result["warnings"]],
            "writes": writes,
        }

    def converge(self, *bots, **more):
        before = self.files()
        predicted = self.run(*bots, check=True, **more)
        assert (predicted["failed"], predicted["writes"], self.files()) == (False, [], before), predicted["msg"]
        result = self.run(*bots, **more)
        assert (result["failed"], result["changed"]) == (False, predicted["changed"]), result["msg"]
        again = self.run(*bots, **more)
        assert (again["failed"], again["changed"], again["writes"]) == (False, False, [])
        return result

    def files(self):
        return {
            str(path.relative_to(self.folder)): path.read_bytes() for path in self.folder.rglob("*") if path.is_file()
        }

    def key(self, username="bot"):
        return Pair.load(self.folder / username / "privatekey.pem")

    def kept(self, username="bot"):
        return {Pair.load(path).public for path in (self.folder / username / "keys").iterdir()}
