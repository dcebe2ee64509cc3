"""Follows docs/guides/bots.md, with its deployment tasks."""

from __future__ import annotations

import pytest
import yaml

from tests.support.bots import Role, use_ready_made_keys
from tests.support.journals import changes_in
from tests.support.keys import Pair, pair
from tests.support.manual import blocks_of
from tests.support.playbooks import ROOT

BOT = {"username": "audit-bot", "bundle": "audit"}


class Guide:
    def __init__(self, playbooks):
        self.playbooks = playbooks
        self.credentials = playbooks.folder / "symphony-bots"
        self.log = playbooks.folder / "deployed.log"
        self.log.touch()
        playbooks.settings["HOME"] = str(playbooks.folder)

    def run(self, *flags, deploys=True, strict=True, succeeds=True, **bot):
        (play,), deployment = (yaml.safe_load(text) for _language, text in blocks_of(ROOT / "docs/guides/bots.md"))
        play["module_defaults"]["group/podops.symphony.pod"]["strict"] = strict
        play["tasks"][0]["vars"]["symphony_bots_accounts"] = [{**BOT, **bot}]
        play["tasks"] += deployment
        (self.playbooks.folder / "deploy-bot.sh").write_text(f'echo "$@" >> {self.log}' if deploys else "exit 1")
        return self.playbooks.run(self.playbooks.write(**play), *flags, succeeds=succeeds)

    def plan_and_apply(self, name, **more):
        """Returns the fields that the plan changes."""
        plan, settings = self.playbooks.folder / name, self.playbooks.settings
        self.playbooks.settings = {**settings, "SYMPHONY_JOURNAL": str(plan)}
        self.run("--check", **more)
        self.playbooks.settings = {**settings, "SYMPHONY_APPROVED_PLAN": str(plan)}
        self.run(**more)
        self.playbooks.settings = settings
        return {field for (field,) in changes_in(plan, "field")}

    def key(self):
        return Pair.load(self.credentials / "audit-bot/privatekey.pem")

    @property
    def deployments(self):
        return self.log.read_text().splitlines()


@pytest.fixture
def guide(playbooks):
    return Guide(playbooks)


def test_a_failed_deployment_is_retried_and_honest_plans_are_accepted(world, guide):
    guide.run(deploys=False, succeeds=False)
    first = guide.key()
    guide.run()
    assert guide.deployments == [f"audit-bot {guide.credentials}/audit-bot"]

    assert "public_key" in guide.plan_and_apply("rotation.jsonl", key_version=2)
    assert (len(guide.deployments), world.log_in("audit-bot", first).ok) == (2, True)

    assert "previous_key" in guide.plan_and_apply("revocation.jsonl", key_version=2)
    assert [world.log_in("audit-bot", key).ok for key in (first, guide.key())] == [False, True]
    assert len(guide.deployments) == 2


@pytest.mark.parametrize("cause", ["a key saved in the portal", "a failed deployment"])
def test_the_key_that_the_bot_runs_with_is_never_revoked(world, guide, monkeypatch, cause):
    use_ready_made_keys(monkeypatch)
    role = Role(world, guide.credentials)
    role.run(BOT)
    running = guide.key()
    (guide.credentials / "audit-bot/deployed").write_text(running.fingerprint)
    if cause == "a failed deployment":
        role.run({**BOT, "key_version": 2})
        guide.run(key_version=2, deploys=False, succeeds=False)
    else:
        world.user(username="audit-bot", public_key=pair("portal").public)
        assert "is now the previous key" in guide.run(strict=False).flat
    assert (world["audit-bot"].previous_key, world.log_in("audit-bot", running).ok) == (running.public, True)
    assert (guide.credentials / "audit-bot/deployed").read_text() == running.fingerprint
