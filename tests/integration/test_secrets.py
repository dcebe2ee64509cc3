"""Nothing that -vvvv --diff prints holds a secret, on success or on failure."""

from __future__ import annotations

import base64
import itertools
import json
import socket

import pytest

from plugins.module_utils._pod.connection import CONNECTION_SPEC
from tests.support.bots import leave_ready_key
from tests.support.keys import disguises, pair, pieces_of, pkcs12_bundle
from tests.support.options import MODULES, own_spec
from tests.support.playbooks import bots_task, task
from tests.support.world import FOREVER, bot, person

HASH = {
    name: base64.b64encode(f"Marker-{name}".encode()).decode()
    for name in ("hSalt", "hPassword", "khSalt", "khPassword")
}
# Before it reaches the module, a playbook's own text is shown by core when a task fails, so secrets are variables.
SECRETS = {
    "password": "Marker-password",
    "hashed": HASH,
    "key": pair("provisioner").private(password="Marker-passphrase"),
    "passphrase": "Marker-passphrase",
    "misplaced": pair("A").private(),
    "token": "Marker-token",
    "proxy_password": "Marker-proxy",
    "certificate_password": "Marker-certificate",
}
LOGIN = {"auth_private_key_content": "{{ key }}", "auth_private_key_passphrase": "{{ passphrase }}"}


def leaks(playbooks, playbook, *flags, **variables):
    """Runs verbosely. Returns the output and the secrets in it, including all that crossed the wire or reached disk."""
    run = playbooks.run(playbook, *flags, "-vvvv", "--diff", **variables)
    secrets = ["Marker", *HASH.values()]
    keys = [SECRETS["key"], SECRETS["misplaced"], pair("provisioner").private()]
    keys += [path.read_text() for path in playbooks.folder.rglob("v*.pem*")]
    secrets += [line for key in keys for line in key.splitlines()[2:-2]]
    for request in playbooks.world.log:
        body = request.body if isinstance(request.body, dict) else {}
        secrets += [
            request.headers.get("sessiontoken"),
            body.get("token"),
            *body.get("password", {}).values(),
        ]
    return run.output, [secret for secret in secrets if secret and secret in run.output]


def play(playbooks, tasks):
    return playbooks.write([{**each, "ignore_errors": True} for each in tasks], vars=SECRETS)


# A module only wraps the same result or the same failure, so it needs no run for each fault.
@pytest.mark.parametrize(
    ("both_ways", "fault", "route"),
    [
        ("module", None, ""),
        ("module", "echo", "create"),
        ("direct", "echo", "authenticate"),
        ("direct", "echo", "GET"),
        ("direct", "lost_reply", "create"),
    ],
    indirect=["both_ways"],
)
def test_modules_and_role(world, playbooks, both_ways, fault, route):
    world.fail(fault, route, times=FOREVER if fault else 0)
    playbooks.connection["SYMPHONY_RETRIES"] = "0"
    tasks = [
        task("symphony_user", **person("one", password="{{ password }}"), **LOGIN),
        task(
            "symphony_users",
            users=[
                person("two", password="{{ password }}"),
                person("three", password_hash="{{ hashed }}"),
            ],
        ),
        task("symphony_user_info", include=["keys"], **LOGIN),
    ]
    if fault:
        leave_ready_key(playbooks.folder / "bots", "bot")
    role = bots_task([{"username": "bot", "bundle": "chat"}], playbooks.folder / "bots")
    path = playbooks.write(
        [*({**each, "ignore_errors": True} for each in tasks), role], vars=SECRETS
    )
    output, found = leaks(playbooks, path, succeeds=fault in (None, "lost_reply"))
    assert (found, "Could not" in output) == ([], fault not in (None, "lost_reply"))


def test_bad_input_and_bad_connections(world, playbooks, both_ways):
    (playbooks.folder / "client.p12").write_bytes(pkcs12_bundle("provisioner", "another"))
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        proxy = f"http://me:{{{{ proxy_password }}}}@127.0.0.1:{closed.getsockname()[1]}"
        cases = [
            bot(password="{{ password }}", public_key="{{ misplaced }}"),
            person(password_hash="{{ hashed }}", timeout="soon", proxy_url=proxy, **LOGIN),
            person(passwrod="{{ password }}"),
            person(password_hash="{{ password }}"),
            person(auth_private_key="{{ misplaced }}"),
            person(session_token="{{ token }}"),
            person(proxy_url=proxy, retries=0),
            person(pod_url=proxy),
            person(
                client_cert=str(playbooks.folder / "client.p12"),
                client_cert_password="{{ certificate_password }}",
            ),
        ]
        tasks = [task("symphony_user", **case) for case in cases]
        tasks.append(
            task(
                "symphony_users",
                users=[person(password="{{ password }}", title=1), "{{ password }}"],
            )
        )
        output, found = leaks(playbooks, play(playbooks, tasks))
    assert (found, f"ignored={len(tasks)}" in output) == ([], True)


def test_a_disguised_key_in_every_option(world, playbooks, both_ways):
    """tests/unit/base/test_key_material.py takes the places one at a time. This adds what the controller prints."""
    keys = list(disguises().values())
    references = itertools.cycle(f"{{{{ forms[{position}] }}}}" for position in range(len(keys)))

    def filled(spec):
        return {name: value_for(rules) for name, rules in spec.items()}

    def value_for(rules):
        value = filled(rules["options"]) if "options" in rules else next(references)
        return [value] if rules["type"] == "list" else value

    texts = {
        name: rules for name, rules in CONNECTION_SPEC.items() if rules["type"] in ("str", "path")
    }
    tasks = [task(module, **filled(own_spec(module))) for module in MODULES]
    tasks += [task("symphony_user_info", **filled(spec)) for spec in (texts, CONNECTION_SPEC)]
    tasks.append(task("symphony_user_info"))
    playbooks.connection["SYMPHONY_CA_PATH"] = disguises()["base64"]
    (playbooks.folder / "keys.json").write_text(json.dumps({"forms": keys}))
    output = leaks(playbooks, play(playbooks, tasks), "-e", "@keys.json")[0].lower()
    found = [
        name
        for name, key in disguises().items()
        if any(piece in output for piece in pieces_of(key))
    ]
    assert (found, f"ignored={len(tasks)}" in output, "undefined" in output, world.log) == (
        [],
        True,
        False,
        [],
    )


def test_a_roster_too_large_for_cores_own_masking(world, playbooks, both_ways):
    rows = [f"user{number},user{number}@example.com,A,B,Marker-{number}" for number in range(250)]
    (playbooks.folder / "people.csv").write_text(
        "\n".join(["username,email,first_name,last_name,password", *rows])
    )
    world.fail("echo", "create", after=100, times=5)
    tasks = [
        task("symphony_users", users="{{ query('podops.symphony.symphony_roster', 'people.csv') }}")
    ]
    output, found = leaks(playbooks, tasks, succeeds=False)
    assert (found, "245 created" in output) == ([], True)


@pytest.mark.parametrize(
    ("names", "fails"), [("export check_pod", False), ("export", True), ("check_pod", True)]
)
def test_playbooks(world, playbooks, names, fails):
    world.fail("echo", "admin", times=FOREVER if fails else 0)
    trial = {"symphony_check_create_test_accounts": True, "symphony_check_pause": 1}
    paths = [f"podops.symphony.{name}" for name in names.split()]
    assert leaks(playbooks, *paths, succeeds=not fails, **trial)[1] == []
