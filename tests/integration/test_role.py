from __future__ import annotations

import datetime
import json
import re

import pytest
import yaml

from tests.support.bots import leave_ready_key
from tests.support.journals import changes_in
from tests.support.keys import Pair, pair, pkcs12_bundle, server_context
from tests.support.playbooks import Playbooks, bots_task, call
from tests.support.sdk import with_sdk
from tests.support.world import World, suspension

AUDIT = {"username": "audit-bot", "bundle": "audit"}


def test_from_one_line_to_a_bot_that_logs_in_and_on_to_its_retirement(world, playbooks):
    folder = playbooks.folder / "credentials"
    home = folder / "audit-bot"
    paused = {
        "username": "paused",
        "bundle": "chat",
        "title": "{{ lookup('ansible.builtin.file', 'title') }}",
        "public_key": pair("A").public,
        **suspension(datetime.date(2099, 1, 1)),
    }
    tasks = [bots_task([AUDIT, paused], folder)]
    (playbooks.folder / "title").write_text("{{ 6 * 7 }}")

    assert (
        '"public_key_fingerprint": "(a new key)"'
        in playbooks.run(tasks, "--check", "--diff").output
    )
    assert (world.writes, folder.exists()) == ([], False)

    playbooks.run(tasks)
    first = Pair.load(home / "privatekey.pem")
    assert (first.key.key_size, world["audit-bot"].roles) == (
        4096,
        ["AUDIT_TRAIL_MANAGEMENT", "INDIVIDUAL"],
    )
    assert {(path.is_dir(), path.stat().st_mode & 0o777) for path in folder.rglob("*")} == {
        (True, 0o700),
        (False, 0o600),
    }
    assert (
        with_sdk(home / "config.yaml", lambda bdk: bdk.sessions().get_session()).username
        == "audit-bot"
    )
    assert (world["paused"].suspension["suspended"], world["paused"].attributes["title"]) == (
        True,
        "{{ 6 * 7 }}",
    )
    assert (playbooks.run(tasks).changed, world.writes) == (0, [])

    everyone = [
        {**AUDIT, "state": "present"},
        {"username": "provisioner", "bundle": "provisioning"},
    ]
    assert (
        "provisioner was skipped"
        in playbooks.run([bots_task(everyone, folder, state="absent")]).flat
    )
    assert world.working_keys("provisioner", ["provisioner"])
    assert (
        world["audit-bot"].status,
        world["audit-bot"].current_key,
        (home / "privatekey.pem").exists(),
    ) == (
        "DISABLED",
        None,
        True,
    )


def test_a_certificate_login_through_module_defaults(collections, tmp_path):
    (tmp_path / "client.p12").write_bytes(pkcs12_bundle("provisioner", "audit"))
    with World(tls=server_context(tmp_path)) as world:
        # This password is part of the bot's name, which older cores then mask in every result.
        certificate = {"client_cert": str(tmp_path / "client.p12"), "client_cert_password": "audit"}
        connection = {"pod_url": world.url, "ca_path": str(tmp_path / "ca.pem"), **certificate}
        playbooks = Playbooks(world, collections, tmp_path)
        playbooks.connection = {}
        leave_ready_key(tmp_path / "bots", "audit-bot")
        playbooks.run(
            playbooks.write(
                [bots_task([AUDIT], tmp_path / "bots")],
                module_defaults={"group/podops.symphony.pod": connection},
            )
        )
        assert (
            world["audit-bot"].current_key
            == Pair.load(tmp_path / "bots/audit-bot/privatekey.pem").public
        )
        assert (world["audit-bot"], "rsa") in world.pod.sessions.values()


def test_a_bot_is_retired_although_the_first_task_fails(world, playbooks):
    world.add_bot("old", "A")
    world.fail("403", "features/list")
    playbooks.run(
        [bots_task([AUDIT, {"username": "old", "state": "absent"}], playbooks.folder)],
        succeeds=False,
    )
    assert (world["old"].status, world.pod.named("audit-bot")) == ("DISABLED", None)


@pytest.mark.one_core
def test_a_new_key_in_a_git_checkout_is_warned_of_unless_it_is_ignored(playbooks):
    assert call("git", "init", "--quiet", playbooks.folder).returncode == 0
    (playbooks.folder / ".gitignore").write_text("/ignored/**/*.pem\n/partly/*/privatekey.pem\n")
    output = playbooks.run(
        [bots_task([{**AUDIT, "username": name}], name) for name in ("ignored", "partly")]
    ).flat
    assert re.findall(r"(\S+) is in a Git checkout", output) == ["partly"]


def test_a_play_with_several_hosts_is_refused(world, playbooks):
    path = playbooks.write(
        [bots_task([AUDIT], playbooks.folder / "bots")], hosts="all", connection="local"
    )
    output = playbooks.run(path, "--inventory", "one,two", succeeds=False).flat
    assert ("replace each other's keys" in output, world.log) == (True, [])


def imported(task, **keywords):
    return {
        "ansible.builtin.import_role": task["ansible.builtin.include_role"],
        "vars": task["vars"],
        **keywords,
    }


def test_one_of_several_hosts_may_run_it_and_tags_reach_it(world, playbooks):
    def creating(name):
        return bots_task(
            [{"username": name, "bundle": "chat", "public_key": pair("A").public}], playbooks.folder
        )

    def included_on(host):
        task = {**creating(host), "when": f"inventory_hostname == '{host}'", "tags": "bots"}
        task["ansible.builtin.include_role"]["apply"] = {"tags": "bots", "delegate_to": "localhost"}
        return task

    once = imported(creating("once"), run_once=True, delegate_to="localhost", tags="bots")
    tasks = [
        included_on("two"),
        included_on("one"),
        once,
        imported(creating("untagged"), run_once=True),
    ]
    playbooks.run(
        playbooks.write(tasks, hosts="all"),
        "--inventory",
        "one,two",
        "--tags",
        "bots",
        "--connection=local",
    )
    assert [request.body["userAttributes"]["userName"] for request in world.writes] == [
        "two",
        "one",
        "once",
    ]


def test_omitted_values_count_as_left_out(world, playbooks):
    omitted = "{{ nothing | default(omit) }}"
    bot = {
        **AUDIT,
        **dict.fromkeys(["email", "public_key", "roles"], omitted),
        "bundle": ["audit", "own", omitted],
    }
    bot["key_version"] = "{{ omit if ansible_version.minor >= 19 else 1 }}"
    bot["features"] = {"isExternalIMEnabled": omitted}
    bundles = {"own": {"roles": omitted, "features": {"isExternalIMEnabled": True}}}
    leave_ready_key(playbooks.folder, "audit-bot")
    playbooks.run([bots_task([bot], playbooks.folder, custom_bundles=bundles, key_path=omitted)])
    made = world["audit-bot"]
    assert (made.attributes["emailAddress"], made.roles, made.features["isExternalIMEnabled"]) == (
        "audit-bot@example.com",
        ["AUDIT_TRAIL_MANAGEMENT", "INDIVIDUAL"],
        True,
    )
    assert made.current_key == Pair.load(playbooks.folder / "audit-bot/privatekey.pem").public

    playbooks.run([bots_task([AUDIT], playbooks.folder, email_domain=omitted)])
    assert world["audit-bot"].attributes["emailAddress"] == "audit-bot@example.com"


def test_bots_and_bundles_that_are_loaded_as_data_never_run_as_a_template(world, playbooks):
    folder = playbooks.folder
    (folder / "secret").write_text("Marker")
    read = "{{ lookup('ansible.builtin.file', 'secret') }}"
    texts = {
        "title": read,
        "department": f"{{% if true %}}{read}{{% endif %}}",
        "division": f"#jinja2:\n{read}",
    }
    config = {read: [read], "since": datetime.date(2030, 1, 1)}
    bot = {
        **AUDIT,
        **texts,
        "bundle": [read],
        "private_key_path": read,
        "config": config,
        "config_layout": "spring",
    }
    bot.update(user_metadata={"note": read}, public_key=pair("A").public)
    (folder / "bundles.yml").write_text(
        yaml.safe_dump({read: {"description": read, "disclaimer": "Research"}})
    )
    (folder / "good.yml").write_text(yaml.safe_dump([bot]))
    (folder / "bad.yml").write_text(
        yaml.safe_dump([{**bot, "username": read, "features": {read: read}}])
    )
    (folder / "unknown.yml").write_text(yaml.safe_dump([{**bot, "state": read, read: read}]))

    (folder / "tagged.yml").write_text(
        yaml.safe_dump([{**bot, "title": {"__ansible_unsafe": read}, "bundle": "x"}])
    )

    def loading(name):
        bots, bundles = (
            f"{{{{ lookup('ansible.builtin.file', '{file}.yml') | from_yaml"
            for file in (name, "bundles")
        )
        return bots_task(
            f"{bots} | to_json | from_json }}}}", folder / "bots", custom_bundles=f"{bundles} }}}}"
        )

    shown = {
        "ansible.builtin.debug": {
            "msg": "{{ symphony_bots_credentials }} {{ symphony_bots_result }}"
        }
    }
    rescue = [{"ansible.builtin.debug": {"msg": "{{ ansible_failed_result.msg }}"}}]
    refused = [
        {"block": [loading(name)], "rescue": rescue} for name in ("bad", "unknown", "tagged")
    ]
    output = playbooks.run([loading("good"), shown, *refused], "-v", "--diff").flat
    written = "".join(path.read_text() for path in folder.glob("bots/*/*.yaml"))
    assert ("rescued=3" in output, "is not a plain folder name" in output) == (True, True)
    assert "Marker" not in output + written + str(world.log)
    assert {name: world["audit-bot"].attributes[name] for name in texts} == texts
    stored = yaml.safe_load((folder / "bots/audit-bot/application.yaml").read_text())["bdk"]
    assert (stored[read], stored["bot"]["privateKey"]["path"], stored["since"]) == (
        [read],
        read,
        "2030-01-01",
    )


def test_a_plan_is_approved_and_applied_and_a_tampered_key_is_not(world, playbooks):
    folder, plan, journal = (
        playbooks.folder / name for name in ("bots", "plan.jsonl", "journal.jsonl")
    )
    for name, key in (("raised", "A"), ("aged", "B")):
        world.add_bot(name, key)
        (folder / name / "keys").mkdir(parents=True)
        (folder / name / f"keys/v1-{pair(key).fingerprint[7:23]}.pem").write_text(
            pair(key).private()
        )
    (folder / "aged/key-dates.json").write_text(
        json.dumps({"format": 1, "keys": {pair("B").fingerprint: "2020-01-01"}})
    )
    rotated = [
        {"username": "raised", "bundle": "chat", "key_version": 2},
        {"username": "aged", "bundle": "chat", "key_max_age_days": 90},
    ]

    def play(new, **controls):
        variables = {
            "limits": {"created": 0},
            "custom_bundles": {"research": {"disclaimer": "Research"}},
        }
        task = bots_task(
            [*rotated, {**AUDIT, "bundle": ["audit", "research"], **new}], folder, **variables
        )
        return playbooks.write([task], module_defaults={"group/podops.symphony.pod": controls})

    assert "limits: created is 0" in playbooks.run(play({}), succeeds=False).flat
    assert (
        "limits: created is 0"
        in playbooks.run(play({}, journal=str(plan)), "--check", succeeds=False).flat
    )
    playbooks.connection.update(SYMPHONY_APPROVED_PLAN=str(plan))
    assert (
        "differs from the plan"
        in playbooks.run(play({"public_key": pair("C").public}), succeeds=False).flat
    )
    assert (world.writes, len(list(folder.rglob("*.pem*")))) == ([], 2)

    playbooks.run(play({}, journal=str(journal)))
    names = ("raised", "aged", "audit-bot")
    assert all(world.log_in(name, Pair.load(folder / name / "privatekey.pem")).ok for name in names)
    applied = changes_in(journal, "username", "field", "outcome")
    assert {
        ("audit-bot", "disclaimer", "applied"),
        *((name, "public_key", "applied") for name in names),
    } <= {*applied}
