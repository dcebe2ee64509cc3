"""Mitogen replaces core's way of running a module, and keeps one interpreter for all tasks."""

from __future__ import annotations

from pathlib import Path

from tests.support.bots import leave_ready_key
from tests.support.journals import changes_in
from tests.support.options import MODULES
from tests.support.playbooks import BIN, bots_task, call, task
from tests.support.pods import login_of, write_inventory
from tests.support.vault import encrypt
from tests.support.world import person


def use_mitogen(playbooks):
    package = call(
        BIN / "python", "-c", "import ansible_mitogen; print(ansible_mitogen.__path__[0])"
    ).stdout
    playbooks.settings.update(
        ANSIBLE_STRATEGY="mitogen_linear",
        ANSIBLE_STRATEGY_PLUGINS=str(Path(package.strip()) / "plugins/strategy"),
        # Core deprecates every strategy that is not its own.
        ANSIBLE_DEPRECATION_WARNINGS="false",
    )


def test_every_module_runs(world, playbooks, both_ways):
    use_mitogen(playbooks)
    folder = playbooks.folder
    (folder / "people.csv").write_text(
        "username,email,first_name,last_name\nbob,bob@example.com,Bob,Li\n"
    )
    vault = encrypt(playbooks, folder / "people.csv")
    leave_ready_key(folder / "bots", "bot")
    tasks = {
        "symphony_user": task("symphony_user", **person("ann")),
        "symphony_users": task("symphony_users", src="people.csv"),
        "symphony_user_info": task("symphony_user_info"),
        "symphony_bot_credentials": bots_task(
            [{"username": "bot", "bundle": "chat"}], folder / "bots"
        ),
        "symphony_pod_check": task("symphony_pod_check"),
        "symphony_export": task("symphony_export", dest=str(folder / "accounts.yml")),
        "symphony_review": task("symphony_review", dest=str(folder / "review.csv")),
        "symphony_report": task(
            "symphony_report", src="journal.jsonl", dest=str(folder / "report.md")
        ),
    }
    assert sorted(tasks) == MODULES
    playbooks.connection = {"SYMPHONY_JOURNAL": "journal.jsonl"}
    path = playbooks.write(list(tasks.values()), hosts="prod")
    output = playbooks.run(
        path, *write_inventory(folder, prod=login_of(world)), *vault, "-vvv"
    ).output
    assert ("AnsiballZ" in output, "decrypted" in output) == (False, False)
    assert set(changes_in(folder / "journal.jsonl", "username")) == {("ann",), ("bob",), ("bot",)}
    for name in ("accounts.yml", "review.csv", "report.md"):
        assert "ann" in (folder / name).read_text()
