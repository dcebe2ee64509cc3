"""When a list may enable a disabled account."""

from __future__ import annotations

import pytest

from tests.support.sources import run_src


@pytest.fixture
def kim(world):
    world.pod.add("kim").status = "DISABLED"
    return world["kim"]


@pytest.mark.parametrize(
    ("own", "of_task", "status"),
    [
        ({}, None, "ENABLED"),
        ({}, False, "DISABLED"),
        ({"state": "present", "reactivate": None}, False, "DISABLED"),
        ({"reactivate": True}, False, "ENABLED"),
        ({"reactivate": False}, True, "DISABLED"),
        ({"state": None}, None, "DISABLED"),
        ({"state": None}, True, "DISABLED"),
    ],
)
def test_the_task_gives_the_default(world, kim, own, of_task, status):
    assert not world.users([{"username": "kim", **own}], reactivate=of_task)["failed"]
    assert kim.status == status


@pytest.mark.parametrize(
    ("files", "of_task"),
    [
        ({"a.csv": "username,status\nkim,active\n"}, False),
        ({"a.csv": "username,status\nkim,\n"}, True),
        ({"a.json": '[{"username": "kim", "state": null}]'}, None),
        ({"a.yml": "- username: kim\n  state:\n"}, True),
    ],
)
def test_a_file_leaves_the_account_disabled(world, kim, files, of_task):
    result = run_src(world, files, reactivate=of_task)
    assert (result["failed"], kim.status) == (False, "DISABLED")
    assert "reactivate is false" in result["warnings"][0]
