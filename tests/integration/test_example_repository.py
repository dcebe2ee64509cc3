"""Runs the playbooks and scripts of examples/repository. test_gitops.py runs its GitHub workflow."""

from __future__ import annotations

import contextlib
import json
import os
import re
import shutil
import socket
import sys

import pytest
import yaml

from plugins.module_utils._accounts.declaring.profiles import PROFILE_SPEC
from plugins.module_utils._accounts.registry import ACCOUNT_SPEC
from plugins.module_utils._bots.bundles import BOT_SPEC
from tests.support.bots import leave_ready_key
from tests.support.ci import sweep
from tests.support.example import EXAMPLE, Example, git
from tests.support.playbooks import ROOT

GITLAB = yaml.safe_load((EXAMPLE / ".gitlab-ci.yml").read_text())
PEOPLE = "data/people.csv"
TEMPLATES = {
    "title": "{{ 6 * 7 }}",
    "display_name": "{{ lookup('file', 'marker.txt') }}",
    "department": "{% set made = lookup('pipe', 'touch ran') %}",
    "division": "{{ lookup('env', 'MARKER') }}",
}
PYTHON_TAG = "!!python/object/apply:os.mkdir [ran]"
BOT = "username: audit-bot, bundle: audit"
NO_AVATAR = "data/ may not set one"
REFUSED_DATA = {
    "a tag in a bot": (
        "bots.yml",
        f"- {{{BOT}, title: {PYTHON_TAG}}}",
        "could not determine a constructor",
    ),
    "a tag in a profile": (
        "profiles.yml",
        f"- name: {PYTHON_TAG}",
        "could not determine a constructor",
    ),
    "a bot's avatar": ("bots.yml", f"- {{{BOT}, <<: {{avatar: marker.txt}}}}", NO_AVATAR),
    "a person's avatar": ("people.csv", "Username,AVA_TAR\njane.doe,$MARKER\n", NO_AVATAR),
    "a bot in a string": (
        "bots.yml",
        "- username=audit-bot bundle=audit avatar=$MARKER",
        "requires a dictionary",
    ),
}


@pytest.fixture
def example(world, playbooks, tmp_path):
    example = Example(tmp_path / "repository", playbooks.settings, prod=world)
    example.keep_keys_in(tmp_path / "bots")
    example["marker.txt"] = "Marker-file"
    return example


def succeeded(done):
    assert done.returncode == 0, done.stdout
    return done.stdout


def run_gitlab_job(example, name, **variables):
    return example.run("\n".join(GITLAB[name]["script"]), **variables)


def free_ports(count):
    with contextlib.ExitStack() as stack:
        return [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
            for _each in range(count)
        ]


def use_free_ports(example):
    for documented, free in zip((8401, 8402), free_ports(2)):
        for name in ("scripts/sandboxes", "inventories/sandboxes.yml"):
            assert str(documented) in example[name]
            example[name] = example[name].replace(f" {documented}", f" {free}")


def test_the_whole_repository_is_installed_with_the_collection(collections):
    def files_in(folder):
        return {path.relative_to(folder): os.access(path, os.X_OK) for path in folder.rglob("*")}

    assert files_in(
        collections / "ansible_collections/podops/symphony/examples/repository"
    ) == files_in(EXAMPLE)


@pytest.mark.one_core
def test_a_rehearsal_needs_no_secret_and_reaches_no_real_pod(world, example):
    use_free_ports(example)
    # A pull request that lets somebody in again must pass too.
    example[PEOPLE] = example[PEOPLE].replace("Sales,", "Sales,true")
    output = succeeded(
        run_gitlab_job(example, "rehearse", UAT_PROVISIONER_KEY="", PROD_PROVISIONER_KEY="")
    )
    created = [
        line
        for line in map(json.loads, example["journal.jsonl"].splitlines())
        if line["field"] == "username"
    ]
    assert sorted((line["host"], line["after"]) for line in created) == [
        (host, name)
        for host in ("prod", "uat")
        for name in ("audit-bot", "jane.doe", "mei.chen", "raj.patel")
    ]
    assert (world.log, "WARNING" in output.replace("DEPRECATION WARNING", "")) == ([], False), (
        output
    )


@pytest.mark.one_core
def test_the_collections_own_playbooks_work_on_the_sandboxes(example):
    use_free_ports(example)
    example["plan.jsonl"] = ""
    names = " ".join(f"podops.symphony.{path.stem}" for path in ROOT.glob("playbooks/*.yml"))
    files = "-e symphony_report_src=plan.jsonl -e symphony_check_report_dest=check.md"
    output = succeeded(example.run(f"scripts/sandboxes ansible-playbook {names} -l uat {files}"))
    assert "provisioner" in example["review.csv"]
    assert "provisioner" in example["accounts.yml"]
    assert "ok (RSA key)" in example["check.md"]
    assert example["report.md"] == "## No changes\n"
    assert "interpreter" not in output


@pytest.mark.one_core
def test_the_install_script_works_on_this_python(example, collections, tmp_path):
    """It needs a package index. The project's oldest Python is the one to run it on."""
    (wanted,) = yaml.safe_load(example["requirements.yml"])["collections"]
    assert wanted["version"] == yaml.safe_load((ROOT / "galaxy.yml").read_text())["version"]
    source = shutil.copytree(
        collections / "ansible_collections/podops/symphony", tmp_path / "source"
    )
    for name in ("MANIFEST.json", "FILES.json"):
        (source / name).unlink()
    shutil.copy(ROOT / "galaxy.yml", source)
    for command in (
        ["init"],
        ["add", "--all"],
        ["commit", "--message=Release"],
        ["tag", wanted["version"]],
    ):
        git(source, *command)
    example["requirements.yml"] = example["requirements.yml"].replace(
        wanted["name"], source.as_uri()
    )

    script = (
        f"'{sys.executable}' -m venv ../venv; . ../venv/bin/activate; "
        "scripts/install; ../venv/bin/ansible-playbook"
    )
    # For pip, this means not to compile, which is quicker.
    installed = {"ANSIBLE_COLLECTIONS_PATH": str(tmp_path / "installed"), "PIP_NO_COMPILE": "false"}
    succeeded(example.run(f"{script} podops.symphony.review", **installed))
    assert "provisioner" in example["review.csv"]


def test_the_drift_playbook_never_writes(world, example, tmp_path):
    done = example.run("ansible-playbook drift.yml -e ansible_check_mode=false")
    assert "have drifted: jane.doe, mei.chen, raj.patel, audit-bot." in " ".join(
        done.stdout.split()
    )
    assert done.returncode != 0
    assert world.writes == []
    assert not (tmp_path / "bots").exists()


@pytest.mark.one_core
def test_a_lock_out_holds_until_the_data_lifts_it(world, example):
    jane, bot = world.pod.add("jane.doe"), world.add_bot("audit-bot")
    jane.status = bot.status = "DISABLED"
    example["data/bots.yml"] = "- {username: audit-bot, bundle: audit, reactivate: }"
    succeeded(example.run("ansible-playbook site.yml"))
    assert (jane.status, bot.status, world["mei.chen"].status) == (
        "DISABLED",
        "DISABLED",
        "ENABLED",
    )

    world["mei.chen"].attributes["title"] = "Edited in the portal"
    assert "have drifted: jane.doe, mei.chen, audit-bot." in " ".join(
        example.run("scripts/check-drift").stdout.split()
    )

    example.drop_bots()
    example[PEOPLE] = example[PEOPLE].replace("Sales,", "Sales,true")
    assert example.run("scripts/plan").returncode == 1
    for advice in ("To keep it locked out", "PAST_LIMITS=true", "Past a limit: `jane.doe`"):
        assert advice in example["report.md"]
    succeeded(example.run("ansible-playbook site.yml -e @no-limits.yml"))
    assert jane.status == "ENABLED"
    assert "their next lock-out: jane.doe." in " ".join(
        example.run("scripts/check-drift").stdout.split()
    )


def test_on_gitlab_only_a_job_that_a_person_starts_goes_past_the_limits():
    assert "variables" not in GITLAB["plan"]
    assert GITLAB["plan-past-limits"]["variables"] == {"PAST_LIMITS": "true"}
    assert GITLAB["plan-past-limits"]["rules"][0]["when"] == "manual"
    assert GITLAB["apply-past-limits"]["rules"][0]["when"] == "manual"
    assert GITLAB["apply-past-limits"]["needs"] == ["plan-past-limits"]


def test_the_gitlab_jobs_run_the_same_scripts_as_github():
    def scripts_in(name):
        return set(
            re.findall(r"(?:run: |\[)(scripts/[\w-]+)(?![\w/-])", (EXAMPLE / name).read_text())
        )

    on_github = scripts_in(".github/workflows/accounts.yml") | scripts_in(
        ".github/workflows/rehearse.yml"
    )
    assert scripts_in(".gitlab-ci.yml") == on_github > {"scripts/plan", "scripts/apply"}


def test_templates_in_the_data_stay_text(world, example, tmp_path):
    sneaked = TEMPLATES["display_name"]
    bot = {
        "username": "audit-bot",
        "bundle": "audit",
        "user_metadata": {sneaked: sneaked},
        **TEMPLATES,
    }
    bot.update(private_key_path=sneaked, config={sneaked: list(TEMPLATES.values())})
    leave_ready_key(tmp_path / "bots", "audit-bot")
    # The date has no quotes.
    example["data/bots.yml"] = yaml.safe_dump([bot]) + "  end_date: 2099-01-01\n"
    example["data/people.csv"] = (
        "Username,Email,First Name,Last Name,Title\njo,jo@example.com,Jo,Doe,{{ 6 * 7 }}\n"
    )
    profile = {
        "name": sneaked,
        "match": {"title": list(TEMPLATES.values())},
        "barrier_groups": ["Advisory"],
    }
    example["data/profiles.yml"] = yaml.safe_dump([profile])

    output = succeeded(
        run_gitlab_job(example, "plan", PAST_LIMITS="true", MARKER="Marker-variable")
    )
    assert [
        name for name in GITLAB["plan"]["artifacts"]["paths"] if "audit-bot" not in example[name]
    ] == []
    assert "made without limits" in example["report.md"]
    output += succeeded(run_gitlab_job(example, "apply", MARKER="Marker-variable"))

    on_the_pod = world["audit-bot"].attributes
    assert [on_the_pod[name] for name in ("title", "displayName", "department", "division")] == [
        *TEMPLATES.values()
    ]
    assert world.groups_of(world["jo"]) == ["Advisory"]
    config = yaml.safe_load((tmp_path / "bots/audit-bot/config.yaml").read_text())
    assert (config["bot"]["privateKey"]["path"], config[sneaked]) == (
        sneaked,
        [*TEMPLATES.values()],
    )
    assert "Marker" not in output + example["report.md"] + example["journal.jsonl"] + str(
        world.snapshot()
    )
    assert list(tmp_path.glob("**/ran")) == []


@pytest.mark.parametrize("case", sweep(REFUSED_DATA, one_in=3))
def test_data_that_would_act_or_read_a_file_is_refused(example, tmp_path, case):
    name, content, message = REFUSED_DATA[case]
    example[f"data/{name}"] = content
    done = example.run("ansible-playbook site.yml --check --diff", MARKER="Marker-variable")
    assert (done.returncode != 0, message in " ".join(done.stdout.split())) == (True, True), (
        done.stdout
    )
    assert ("Marker" in done.stdout, list(tmp_path.glob("**/ran"))) == (False, [])


def test_avatar_is_the_only_option_that_names_a_file():
    """tasks/accounts.yml refuses it by that name. Another such option, or an alias, must be added there."""

    def paths_in(spec):
        for name, rules in spec.items():
            if "path" in (rules["type"], rules.get("elements")):
                yield from [name, *rules.get("aliases", [])]
            yield from paths_in(rules.get("options", {}))

    assert [name for spec in (ACCOUNT_SPEC, BOT_SPEC, PROFILE_SPEC) for name in paths_in(spec)] == [
        "avatar"
    ]
