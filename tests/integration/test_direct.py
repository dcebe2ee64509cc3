"""A task that works in the controller, beside the same task run as a module."""

from __future__ import annotations

import os
import re
import shutil
import signal
import subprocess
import time

import psutil
import pytest
import yaml

from tests.sandbox.seed import new_pod
from tests.support.keys import pair
from tests.support.playbooks import BIN, ROOT, call, task
from tests.support.pods import over_ssh
from tests.support.world import person

MODULE_RAN = re.compile(r"Using module file \S+/(symphony_\w+)\.py")
LOGIN = "POST /login/pubkey/authenticate"


def without_what_always_differs(output):
    # Accounts are created side by side, so their IDs come in any order.
    random_parts = r"trace ID \w+|SHA256:\w+|v1-\w+|\b\d{13}\b|-----BEGIN.*?KEY-----\\n.*?-----END"
    return re.sub(rf"{random_parts}|\d{{4}}-\d\d-\d\dT[\d:]+Z", "...", output)


def outputs_of_both_ways(world, playbooks, path, *flags, prepare=lambda: None, **variables):
    outputs = []
    for switch in ("false", "true"):
        world.pod = new_pod(pair("provisioner").public)
        prepare()
        playbooks.settings["SYMPHONY_RUN_AS_MODULE"] = switch
        # The two streams have no order between them.
        lines = without_what_always_differs(
            playbooks.run(path, *flags, **variables).output
        ).splitlines()
        outputs.append(sorted(lines))
    return outputs


def test_the_playbook_of_the_readme_runs_directly_and_prints_the_same_as_modules(world, playbooks):
    path, bots = playbooks.folder / "site.yml", playbooks.folder / "bots"
    shutil.copy(ROOT / "examples/site.yml", path)
    assert (
        MODULE_RAN.findall(
            playbooks.run(path, "-vvv", "--check", symphony_bots_dir=str(bots)).output
        )
        == []
    )
    direct, as_modules = outputs_of_both_ways(
        world,
        playbooks,
        path,
        "-v",
        "--diff",
        prepare=lambda: shutil.rmtree(bots, ignore_errors=True),
        symphony_bots_dir=str(bots),
    )
    assert direct == as_modules
    assert world["sales-bot"].current_key


@pytest.mark.parametrize("flags", [(), ("--check",)], ids=["real", "check"])
def test_results_warnings_failures_and_paths_are_the_same(world, playbooks, flags):
    folder = playbooks.folder / "elsewhere"
    folder.mkdir()
    (folder / "key.pem").write_text(pair("provisioner").private())
    (folder / "jane.png").write_text("picture")
    del playbooks.connection["SYMPHONY_AUTH_PRIVATE_KEY_CONTENT"]
    playbooks.connection["SYMPHONY_AUTH_PRIVATE_KEY"] = "key.pem"
    leaver = {"username": "nobody", "state": "absent"}
    tasks = [
        task(
            "symphony_user",
            **person(avatar="jane.png", password="{{ word }}", location="at {{ word }}"),
        ),
        {**task("symphony_user", username="{{ item }}"), "loop": ["old"], "register": "old"},
        {"ansible.builtin.debug": {"msg": "Title: {{ old.results[0].user.title }}"}},
        task("symphony_users", users=[leaver, person("ann")]),
        {**task("symphony_user", **leaver), "no_log": True},
        task("symphony_user", **person("bob", avatar="missing.png", titel="Trader")),
        task("symphony_users", users=[person("cy")], limits={"created": 0}),
        task("symphony_export", dest="accounts.yml", include=[]),
    ]
    path = folder / "play.yml"
    play = {"hosts": "localhost", "gather_facts": False, "ignore_errors": True, "tasks": tasks}
    path.write_text(yaml.safe_dump([play]))

    def prepare():
        world.pod.add("old", title="{{ 7*7 }}")
        (folder / "accounts.yml").unlink(missing_ok=True)

    direct, as_modules = outputs_of_both_ways(
        world, playbooks, path, "-v", "--diff", *flags, prepare=prepare, word="Marker-password"
    )
    assert direct == as_modules
    text = " ".join(direct)
    assert "Title: {{ 7*7 }}" in text
    assert "nobody: there is no such account" in text
    assert "ignored=2" in text
    assert '"dest": "accounts.yml"' in text
    assert "Marker" not in text
    assert (folder / "accounts.yml").exists() == (not flags)


def test_the_module_runs_whenever_the_direct_call_could_differ(world, playbooks):
    link = playbooks.folder / "python"
    link.write_text(f'#!/bin/sh\nexec {BIN / "python"} "$@"\n')
    link.chmod(0o755)
    keywords = {
        "plain": {},
        "discovered": {"vars": {"ansible_python_interpreter": "auto_silent"}},
        "same python": {"vars": {"ansible_python_interpreter": "{{ ansible_playbook_python }}"}},
        "environment": {"environment": {"ANY": "value"}},
        "async": {"async": 60, "poll": 1},
        "remote": {"vars": over_ssh(playbooks.folder)},
        "other python": {"vars": {"ansible_python_interpreter": str(link)}},
    }
    playbooks.settings["ANSIBLE_ASYNC_DIR"] = str(playbooks.folder / ".async")
    read = task("symphony_user_info", **world.connection)
    path = playbooks.write([{"name": name, **read, **more} for name, more in keywords.items()])
    done = call(BIN / "ansible-playbook", path, "-vvv", env=playbooks.settings)
    assert done.returncode == 0, done.stdout
    ran = [
        part.partition("]")[0] for part in done.stdout.split("TASK [") if MODULE_RAN.search(part)
    ]
    assert ran == ["environment", "async", "remote", "other python"]


@pytest.mark.one_core
@pytest.mark.parametrize(
    "change",
    [
        "sys.platform = 'darwin'",
        "sys.modules['hvac'] = None",
        "errors.MISSING['requests'] = 'trace'",
    ],
)
def test_a_controller_that_cannot_do_the_work_says_so(change):
    script = "import sys; from plugins.module_utils._base import errors; from plugins.plugin_utils import _action; "
    script += f"can = lambda: print(_action.controller_can_work(['hvac'])); can(); {change}; can()"
    assert call(BIN / "python", "-W", "ignore", "-c", script, cwd=ROOT).stdout.split() == [
        "True",
        "False",
    ]


def test_a_loop_shares_a_login_while_its_options_are_equal(world, playbooks):
    items = [{"name": "ann", "wait": 30}, {"name": "bob", "wait": 30}, {"name": "cy", "wait": 20}]
    account = task("symphony_user", **person("{{ item.name }}"), timeout="{{ item.wait }}")
    playbooks.run([{**account, "loop": items}])
    assert len(world.writes) == 3
    assert world.routes().count(LOGIN) == 2
    tokens = {request.headers.get("sessiontoken") for request in world.log} - {None}
    files = [path.read_bytes() for path in playbooks.folder.rglob("*") if path.is_file()]
    assert not any(token.encode() in content for token in tokens for content in files)


def long_task(world, **keywords):
    world.latency = 0.2
    users = [person(f"user{number}") for number in range(600)]
    return {**task("symphony_users", users=users, concurrency=4, **world.connection), **keywords}


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(
    "number", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT], ids=lambda number: number.name
)
def test_a_task_ends_with_its_playbook(world, playbooks, both_ways, number):
    playbooks.connection = {}
    path = playbooks.write([long_task(world, loop=[1, 2])])
    streams = {
        "stdin": subprocess.DEVNULL,
        "stdout": subprocess.DEVNULL,
        "stderr": subprocess.DEVNULL,
    }
    with subprocess.Popen(
        playbooks.command(path), env=playbooks.environment, start_new_session=True, **streams
    ) as run:
        while len(world.writes) < 5 and run.poll() is None:
            time.sleep(0.02)
        children = psutil.Process(run.pid).children(recursive=True)
        # A terminal sends Ctrl-C to the whole group.
        (os.killpg if number == signal.SIGINT else os.kill)(run.pid, number)
        stopped = time.monotonic()
        while any(map(is_alive, children)):
            assert time.monotonic() < stopped + 60, "the task outlived its playbook"
            time.sleep(0.05)
    assert max(write.arrived for write in world.writes) < stopped + 5
    assert [file for file in (playbooks.folder / ".remote").rglob("*") if file.is_file()] == []


def test_a_task_ends_with_its_timeout(world, playbooks, both_ways):
    stamp = {
        "ansible.builtin.copy": {"content": "{{ slow.msg }}", "dest": "message", "mode": "0600"}
    }
    playbooks.run([long_task(world, timeout=4, ignore_errors=True, register="slow"), stamp])
    ended = time.monotonic() - (time.time() - (playbooks.folder / "message").stat().st_mtime)
    assert "time" in (playbooks.folder / "message").read_text().lower()
    time.sleep(1)
    assert len(world.writes) < 600
    assert all(write.arrived < ended for write in world.writes)
