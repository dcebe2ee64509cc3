"""Runs the playbooks and scripts of examples/repository. test_gitops.py runs its GitHub workflow."""

from __future__ import annotations

import contextlib
import json
import os
import re
import socket

import pytest
import yaml

from plugins.module_utils._accounts.declaring.profiles import PROFILE_SPEC
from plugins.module_utils._accounts.registry import ACCOUNT_SPEC
from plugins.module_utils._bots.bundles import BOT_SPEC
from tests.support.ci import sweep
from tests.support.example import EXAMPLE, Example

GITLAB = yaml.safe_load((EXAMPLE / ".gitlab-ci.yml").read_text())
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
    "a tag in a bot": ("bots.yml", f"- {{{BOT}, title: {PYTHON_TAG}}}", "could not determine a constructor"),
    "a tag in a profile": ("profiles.yml", f"- name: {PYTHON_TAG}", "could not determine a constructor"),
    "a bot's avatar": ("bots.yml", f"- {{{BOT}, <<: {{avatar: marker.txt}}}}", NO_AVATAR),
    "a person's avatar": ("people.csv", "Username,AVA_TAR\njane.doe,$MARKER\n", NO_AVATAR),
    "a bot in a string": ("bots.yml", "- username=audit-bot bundle=audit avatar=$MARKER", "must be a dictionary"),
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
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _each in range(count)]


def test_the_whole_repository_is_installed_with_the_collection(collections):
    def files_in(folder):
        return {path.relative_to(folder): os.access(path, os.X_OK) for path in folder.rglob("*")}

    assert files_in(collections / "ansible_collections/podops/symphony/examples/repository") == files_in(EXAMPLE)


@pytest.mark.one_core
def test_a_rehearsal_needs_no_secret_and_reaches_no_real_pod(world, example):
    for documented, free in zip((8401, 8402), free_ports(2)):
        for name in ("scripts/sandboxes", "inventories/sandboxes.yml"):
            assert str(documented) in example[name]
            example[name] = example[name].replace(f" {documented}", f" {free}")
    output = succeeded(run_gitlab_job(example, "rehearse", UAT_PROVISIONER_KEY="", PROD_PROVISIONER_KEY=""))
    created = [line for line in map(json.loads, example["journal.jsonl"].splitlines()) if line["field"] == "username"]
    assert sorted((line["host"], line["after"]) for line in created) == [
        (host, name) for host in ("prod", "uat") for name in ("audit-bot", "jane.doe", "mei.chen", "raj.patel")
    ]
    assert (world.log, "WARNING" in output.replace("DEPRECATION WARNING", "")) == ([], False), output


def test_the_gitlab_jobs_run_the_same_scripts_as_github():
    def scripts_in(name):
        return set(re.findall(r"(?:run: |\[)(scripts/[\w-]+)(?![\w/-])", (EXAMPLE / name).read_text()))

    on_github = scripts_in(".github/workflows/accounts.yml") | scripts_in(".github/workflows/rehearse.yml")
    assert scripts_in(".gitlab-ci.yml") == on_github > {"scripts/plan", "scripts/apply"}


def test_templates_in_the_data_stay_text(world, example, tmp_path):
    sneaked = TEMPLATES["display_name"]
    bot = {"username": "audit-bot", "bundle": "audit", "user_metadata": {sneaked: sneaked}, **TEMPLATES}
    bot.update(private_key_path=sneaked, config={sneaked: list(TEMPLATES.values())})
    # The date has no quotes.
    example["data/bots.yml"] = yaml.safe_dump([bot]) + "  end_date: 2099-01-01\n"
    example["data/people.csv"] = "Username,Email,First Name,Last Name,Title\njo,jo@example.com,Jo,Doe,{{ 6 * 7 }}\n"
    profile = {"name": sneaked, "match": {"title": list(TEMPLATES.values())}, "barrier_groups": ["Advisory"]}
    example["data/profiles.yml"] = yaml.safe_dump([profile])

    output = succeeded(run_gitlab_job(example, "plan", PAST_LIMITS="true", MARKER="Marker-variable"))
    assert [name for name in GITLAB["plan"]["artifacts"]["paths"] if "audit-bot" not in example[name]] == []
    output += succeeded(run_gitlab_job(example, "apply", MARKER="Marker-variable"))

    on_the_pod = world["audit-bot"].attributes
    assert [on_the_pod[name] for name in ("title", "displayName", "department", "division")] == [*TEMPLATES.values()]
    assert world.groups_of(world["jo"]) == ["Advisory"]
    config = yaml.safe_load((tmp_path / "bots/audit-bot/config.yaml").read_text())
    assert (config["bot"]["privateKey"]["path"], config[sneaked]) == (sneaked, [*TEMPLATES.values()])
    assert "Marker" not in output + example["report.md"] + example["journal.jsonl"] + str(world.snapshot())
    assert list(tmp_path.glob("**/ran")) == []


@pytest.mark.parametrize("case", sweep(REFUSED_DATA, one_in=3))
def test_data_that_would_act_or_read_a_file_is_refused(example, tmp_path, case):
    name, content, message = REFUSED_DATA[case]
    example[f"data/{name}"] = content
    done = example.run("ansible-playbook site.yml --check --diff", MARKER="Marker-variable")
    assert (done.returncode != 0, message in " ".join(done.stdout.split())) == (True, True), done.stdout
    assert ("Marker" in done.stdout, list(tmp_path.glob("**/ran"))) == (False, [])


def test_avatar_is_the_only_option_that_names_a_file():
    """site.yml refuses it by that name. Another such option, or an alias, must be added there."""

    def paths_in(spec):
        for name, rules in spec.items():
            if "path" in (rules["type"], rules.get("elements")):
                yield from [name, *rules.get("aliases", [])]
            yield from paths_in(rules.get("options", {}))

    assert [name for spec in (ACCOUNT_SPEC, BOT_SPEC, PROFILE_SPEC) for name in paths_in(spec)] == ["avatar"]
