from __future__ import annotations

import re
import subprocess
import time

import psutil
import pytest

from tests.sandbox.seed import new_pod
from tests.support.journals import assert_journal_agrees_with_pod, held_by_all, lines_of
from tests.support.keys import pair
from tests.support.playbooks import task
from tests.support.scenario import assert_declared_state, every_write
from tests.support.vault import encrypt
from tests.support.world import person

ROSTER = "{{ query('podops.symphony.symphony_roster', 'people.csv') }}"


def test_one_account_with_the_connection_in_module_defaults(world, playbooks, both_ways):
    playbooks.connection = {"SYMPHONY_SESSION_TOKEN": "left-over"}
    read = {**task("symphony_user_info", usernames=["jane"]), "register": "read"}
    check = {
        "ansible.builtin.assert": {"that": "ansible_check_mode or read.users[0].title == 'Trader'"}
    }
    path = playbooks.write(
        [task("symphony_user", **person(title="Trader", password="First-pw-1")), read, check],
        module_defaults={"group/podops.symphony.pod": world.connection},
    )
    plan = playbooks.run(path, "--check", "--diff")
    assert (plan.changed, world.writes, '+    "title": "Trader"' in plan.output) == (1, [], True)
    assert (playbooks.run(path).changed, world["jane"].attributes["title"]) == (1, "Trader")
    again = playbooks.run(path)
    assert (again.changed, world.writes, "[WARNING]" in again.output) == (0, [], False)


def test_every_kind_of_write(world, playbooks, both_ways):
    tasks = [task("symphony_users", users=every_write(world, playbooks.folder))]
    plan = playbooks.run(tasks, "--check", "--diff").output
    assert ("+++ after: leaver (disable)" in plan, world.writes) == (True, [])
    (summary,) = re.findall(r"symphony_users: \d+ created.*", playbooks.run(tasks).output)
    assert re.fullmatch(
        r"symphony_users: [1-9] created, [1-9] updated, [1-9] disabled, \d unchanged, 0 failed.",
        summary,
    )
    assert f"{summary} This was a dry run." in plan
    assert_declared_state(world)
    again = playbooks.run(tasks)
    assert (again.changed, world.writes, "0 created" in again.output) == (0, [], False)


TYPED = """
- hosts: localhost
  gather_facts: false
  tasks:
    - podops.symphony.symphony_user: {username: jane, sms_number: +4412345, department: 0123, location: NO}
      ignore_errors: true
    - podops.symphony.symphony_user:
        {username: jane, suspended: yes, suspension_reason: Leave, suspended_until: 2099-01-01}
    - podops.symphony.symphony_user:
        {username: raj, suspended: yes, suspension_reason: Leave, suspended_until: 2099-01-01 02:00:00 +01:00}
"""


def test_yaml_as_people_type_it(world, playbooks, both_ways):
    jane, raj = map(world.pod.add, ("jane", "raj"))
    path = playbooks.folder / "typed.yml"
    path.write_text(TYPED)
    output = playbooks.run(path).output
    assert "ignored=1" in output
    assert [
        name
        for name in ("sms_number", "department", "location")
        if f"{name}: must be text" not in output
    ] == []
    assert jane.suspension["suspendedUntil"] == 4_070_908_800_000
    assert raj.suspension["suspendedUntil"] == 4_070_912_400_000


def test_a_vaulted_excel_roster_whose_cells_stay_text(world, playbooks, both_ways):
    (playbooks.folder / "files").mkdir()
    roster = playbooks.folder / "files/people.csv"
    rows = "Staff;;;;;\r\nUsername;E-mail;First Name;Last Name;Title;SMS Number\r\n"
    rows += "007;z@example.com;Zo\u00eb;[1];{{ 6 * 7 }};+0123\r\n"
    roster.write_bytes(rows.encode("utf-16"))
    vault = encrypt(playbooks, roster)
    tasks = [
        {"ansible.builtin.set_fact": {"people": ROSTER}},
        task("symphony_users", users="{{ people }}"),
        task("symphony_users", users=ROSTER.replace("query", "lookup")),
    ]
    assert playbooks.run(tasks, *vault).changed == 1
    held = world["007"].attributes
    assert [held[name] for name in ("firstName", "lastName", "title", "smsNumber")] == [
        "Zo\u00eb",
        "[1]",
        "{{ 6 * 7 }}",
        "+0123",
    ]


def test_roster_errors(world, playbooks):
    (playbooks.folder / "people.csv").write_text("username,sms_number\njane,4.4E+11\n")
    with (playbooks.folder / "huge.csv").open("wb") as file:
        file.truncate(101 * 10**6)
    lookups = [
        ROSTER,
        *(ROSTER.replace("people", name) for name in ("huge", "missing")),
        ROSTER.replace("csv'", "csv', colums=[]"),
    ]
    output = playbooks.run(
        [{**task("symphony_users", users=users), "ignore_errors": True} for users in lookups]
    ).flat
    expected = [
        "people.csv: line 2, column 2 (sms_number)",
        "larger than 100 MB",
        "no such file",
        "Did you mean 'columns'?",
    ]
    assert ([text for text in expected if text not in output], world.log) == ([], [])


def test_the_export_is_applied_as_it_is(world, playbooks):
    titles = ["{{ 6 * 7 }}", "{% raw %}", "0123", "[1]", "True", 'a: "b" # c\nd']
    for number, title in enumerate(titles):
        world.pod.add(f"user{number}", title=title, userMetadata={"{{ key }}": title})
    world.add_bot("bot", "A")
    playbooks.connection = {}
    playbooks.run(
        "podops.symphony.export",
        symphony_connection=world.connection,
        symphony_export_include="keys,user_metadata",
    )
    apply = playbooks.write(
        [task("symphony_users", users="{{ symphony_accounts }}", **world.connection)],
        vars_files=["accounts.yml"],
    )
    assert (playbooks.run(apply).changed, world.writes) == (0, [])
    world.pod = new_pod(pair("provisioner").public)
    playbooks.run(apply)
    assert [world[f"user{number}"].attributes["title"] for number in range(len(titles))] == titles
    assert world["bot"].current_key == pair("A").public


def test_check_pod(world, playbooks):
    output = playbooks.run(
        "podops.symphony.check_pod", symphony_check_report_dest="report.md"
    ).output
    assert ("| Bundle datahose" in output, world.writes) == (True, [])
    assert [line[:5] for line in (playbooks.folder / "report.md").read_text().splitlines()[:2]] == [
        "| Che",
        "| ---",
    ]
    output = playbooks.run(
        "podops.symphony.check_pod",
        symphony_check_create_test_accounts=True,
        symphony_check_pause=1,
    ).output
    assert (
        output.index("they stay for good")
        < output.index("Run the checks")
        < output.index("| Life of an end user")
    )
    playbooks.connection["SYMPHONY_AUTH_USERNAME"] = "nobody"
    assert "FAILED: HTTP 401" in playbooks.run("podops.symphony.check_pod", succeeds=False).output


def start_company(world, playbooks):
    world.latency = 0.02
    users = [
        person(f"user{number}", add_roles=["COMPLIANCE_OFFICER.MONITOR_ROOMS"])
        for number in range(150)
    ]
    path = playbooks.write([task("symphony_users", users=users, concurrency=4)])
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return path, lambda: subprocess.Popen(
        playbooks.command(path), env=playbooks.environment, **streams
    )


def assert_company(world):
    assert len(world.pod.users) == 154
    assert all(
        "COMPLIANCE_OFFICER.MONITOR_ROOMS" in world[f"user{number}"].roles for number in range(150)
    )


@pytest.mark.one_core
def test_a_run_killed_half_way_is_in_the_journal_and_is_finished_by_the_next(world, playbooks):
    journal, before = playbooks.folder / "journal.jsonl", held_by_all(world)
    playbooks.connection["SYMPHONY_JOURNAL"] = str(journal)
    path, start = start_company(world, playbooks)
    with start() as process:
        while len(world.writes) < 100 and process.poll() is None:
            time.sleep(0.01)
        kill_tree(process.pid)
    assert 4 < len(world.pod.users) < 154
    assert {line["outcome"] for line in lines_of(journal)} == {"applied", "unknown"}
    assert_journal_agrees_with_pod(journal, before, world)
    playbooks.run(path)
    assert_company(world)
    assert_journal_agrees_with_pod(journal, before, world)


@pytest.mark.one_core
def test_two_runs_racing_on_one_list(world, playbooks):
    start = start_company(world, playbooks)[1]
    with start() as one, start() as two:
        outputs = [process.communicate()[0].decode() for process in (one, two)]
    assert (one.returncode, two.returncode) == (0, 0), outputs
    assert any(write.status == 400 for write in world.writes), "the runs did not overlap"
    assert_company(world)


def kill_tree(pid):
    root = psutil.Process(pid)
    for process in [root, *root.children(recursive=True)]:
        process.kill()


# Python 3.8 as our modules and core's facts see it.
OLD_PYTHON = """
import collections, sys
sys.modules["zoneinfo"] = None
sys.version_info = collections.namedtuple("Version", "major minor micro releaselevel serial")(3, 8, 18, "final", 0)
"""


@pytest.mark.one_core
def test_a_python_that_is_too_old_is_named(playbooks):
    (playbooks.folder / "sitecustomize.py").write_text(OLD_PYTHON)
    old = {
        **task("symphony_user", **person()),
        "environment": {"PYTHONPATH": str(playbooks.folder)},
    }
    assert "needs Python 3.9 or newer" in playbooks.run([old], succeeds=False).flat
