"""The controller's plan, journal and SYMPHONY_STRICT hold wherever a task runs, or the task refuses."""

from __future__ import annotations

import os
import shutil
import sysconfig
import tempfile
from pathlib import Path

import pytest
import yaml

from tests.support.ci import require
from tests.support.journals import changes_in
from tests.support.links import employee, links_in
from tests.support.playbooks import MODULE_PYTHON, Playbooks, bots_task, call, task
from tests.support.pods import over_ssh
from tests.support.world import person

ADMIN = person("mallory", roles=["SUPER_ADMINISTRATOR"])
LIBRARIES = sysconfig.get_path("purelib")


def writing_tasks(folder):
    """One task for each module that writes to the pod, and the role. None of them ends the play if it fails."""
    tasks = [
        task("symphony_user", **ADMIN),
        task("symphony_users", users=[ADMIN]),
        task("symphony_pod_check", create_test_accounts=True),
        bots_task([{"username": "bot", "bundle": "chat"}], folder / "bots"),
    ]
    return [
        {"block": [each], "rescue": [{"ansible.builtin.debug": {"msg": "It was refused."}}]}
        for each in tasks
    ]


def usernames_in(journal):
    return {username for (username,) in changes_in(journal, "username")}


def find_sudo():
    """A user and a Python for modules under sudo. Root will do if nobody cannot reach a Python with the libraries."""
    for user, python in (
        ("nobody", MODULE_PYTHON),
        ("nobody", "/usr/bin/python3"),
        ("root", MODULE_PYTHON),
    ):
        environment = {} if python == MODULE_PYTHON else {"PYTHONPATH": LIBRARIES}
        settings = [f"{name}={value}" for name, value in environment.items()]
        imports = "import requests, cryptography.x509"
        if (
            call(
                "sudo", "-n", "-u", user, "env", *settings, python, "-c", imports, cwd="/"
            ).returncode
            == 0
        ):
            return user, python, environment
    return None


@pytest.fixture
def sudo(world, collections):
    """Returns Playbooks in a folder that is open to all, and a function that runs tasks under real sudo."""
    user, python, environment = require(
        shutil.which("sudo") and find_sudo(), "This needs sudo without a password."
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o777)
        playbooks = Playbooks(world, collections, folder)
        playbooks.settings.update(ANSIBLE_PIPELINING="true", ANSIBLE_BECOME_ALLOW_SAME_USER="true")
        playbooks.connection = {}
        play = {"become": True, "become_user": user, "environment": environment}
        defaults = {"group/podops.symphony.pod": world.connection}

        def run(tasks, *flags, **expectations):
            path = playbooks.write(tasks, module_defaults=defaults, **play)
            try:
                return playbooks.run(
                    path, *flags, ansible_python_interpreter=python, **expectations
                )
            finally:
                call("sudo", "-n", "chown", "-R", os.getuid(), folder)
                call("chmod", "-R", "a+rwX", folder)

        yield playbooks, run


def test_under_sudo_an_empty_plan_refuses_every_write(world, sudo):
    playbooks, run = sudo
    (playbooks.folder / "plan.jsonl").write_text("")
    playbooks.connection["SYMPHONY_APPROVED_PLAN"] = "plan.jsonl"
    output = run(writing_tasks(playbooks.folder)).flat
    assert ("rescued=4" in output, world.writes) == (True, [])
    assert output.count("approved plan") >= 4
    assert list(playbooks.folder.rglob("*.pem")) == []


def test_under_sudo_a_plan_is_written_and_followed(world, sudo):
    playbooks, run = sudo
    tasks = [task("symphony_users", users=[employee("E1", "ann")], links="links.jsonl")]
    playbooks.connection.update(SYMPHONY_JOURNAL="plan.jsonl", SYMPHONY_JOURNAL_NOTE="abc123")
    run(tasks, "--check")
    playbooks.connection.update(
        SYMPHONY_JOURNAL="journal.jsonl", SYMPHONY_APPROVED_PLAN="plan.jsonl"
    )
    run(tasks)
    journal = playbooks.folder / "journal.jsonl"
    assert set(changes_in(journal, "username", "outcome", "journal_note")) == {
        ("ann", "applied", "abc123")
    }
    assert links_in(playbooks.folder / "links.jsonl") == {"E1": world["ann"].id}


def doubtful_task():
    """No profile puts this account in a barrier group."""
    profiles = [
        {"name": "Deals", "match": {"department": "M&A"}, "barrier_groups": ["Private side"]}
    ]
    return task("symphony_users", users=[person("ann", department="Mergers")], profiles=profiles)


def test_under_sudo_strict_holds(world, sudo):
    playbooks, run = sudo
    playbooks.connection["SYMPHONY_STRICT"] = "true"
    assert "barrier group" in run([doubtful_task()], succeeds=False).flat
    assert world.writes == []


# All tasks treat both variables alike, so one task is enough for the second.
@pytest.mark.parametrize(
    ("variable", "count"), [("SYMPHONY_APPROVED_PLAN", 4), ("SYMPHONY_JOURNAL", 1)]
)
def test_another_host_refuses_to_write_without_the_controllers_file(
    world, playbooks, variable, count
):
    playbooks.connection = {variable: str(playbooks.folder / "plan.jsonl")}
    tasks = [*writing_tasks(playbooks.folder)[:count], task("symphony_user_info")]
    path = playbooks.write(tasks, module_defaults={"group/podops.symphony.pod": world.connection})
    output = playbooks.run(path, **over_ssh(playbooks.folder)).flat
    assert (
        f"{variable} names a file on the controller, but this task runs on another host." in output
    )
    assert f"rescued={count}" in output
    assert world.writes == []


def test_another_host_keeps_strict_and_a_journal_of_its_own(world, playbooks):
    playbooks.connection = {"SYMPHONY_STRICT": "true"}
    tasks = [
        {**doubtful_task(), "ignore_errors": True},
        task("symphony_user", **person("bob"), journal="remote.jsonl"),
    ]
    path = playbooks.write(tasks, module_defaults={"group/podops.symphony.pod": world.connection})
    output = playbooks.run(path, **over_ssh(playbooks.folder)).flat
    assert ("ignored=1" in output, world.pod.named("ann")) == (True, None)
    assert "This task runs on another host, so its journal is a file on that host" in output
    assert usernames_in(playbooks.folder / "remote.jsonl") == {"bob"}


def test_another_host_refuses_a_relative_links_file(world, playbooks):
    tasks = [
        task(
            "symphony_users", users=[employee("E1", "ann")], links="links.jsonl", **world.connection
        )
    ]
    output = playbooks.run(tasks, succeeds=False, **over_ssh(playbooks.folder)).flat
    assert ("links: a relative path names a file on the controller" in output, world.log) == (
        True,
        [],
    )


def test_a_relative_name_is_one_file_for_the_whole_run(world, playbooks):
    def write(name, *entries):
        path = playbooks.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(yaml.safe_dump(entries))
        return path

    def play(*tasks):
        return {"hosts": "localhost", "gather_facts": False, "tasks": list(tasks)}

    report = task("symphony_report", src="plan.jsonl", dest=str(playbooks.folder / "plan.md"))
    write("repo/admins/main.yml", play(task("symphony_user", **ADMIN)))
    site = write(
        "repo/site.yml",
        play(task("symphony_user", **person("ann"))),
        {"import_playbook": "admins/main.yml"},
    )
    second = write(
        "other/more.yml", play(task("symphony_users", users=[person("bob")], journal="plan.jsonl"))
    )
    last = write("other/report.yml", play({**report, "check_mode": False}))
    playbooks.connection["SYMPHONY_JOURNAL"] = "plan.jsonl"
    playbooks.run(site, second, last, "--check")
    (plan,) = playbooks.folder.rglob("*.jsonl")
    assert (plan, usernames_in(plan)) == (site.parent / "plan.jsonl", {"ann", "mallory", "bob"})
    assert "mallory" in (playbooks.folder / "plan.md").read_text()

    # A plan beside the imported playbook is not the one that was reviewed.
    plan.rename(site.parent / "admins/plan.jsonl")
    plan.write_text("")
    write("repo/site.yml", {"import_playbook": "admins/main.yml"})
    playbooks.connection.update(SYMPHONY_JOURNAL="", SYMPHONY_APPROVED_PLAN="plan.jsonl")
    assert "approved plan" in playbooks.run(site, succeeds=False).flat
    assert world.writes == []


def test_a_relative_links_file_is_beside_the_first_playbook(world, playbooks):
    (playbooks.folder / "staff").mkdir()
    tasks = [task("symphony_users", users=[employee("E1", "ann")], links="links.jsonl")]
    site = playbooks.write(tasks)
    site.rename(playbooks.folder / "staff/main.yml")
    site.write_text("- import_playbook: staff/main.yml")
    playbooks.run(site)
    assert links_in(playbooks.folder / "links.jsonl") == {"E1": world["ann"].id}
