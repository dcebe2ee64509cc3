"""What is read from the account list, and how."""

from __future__ import annotations

import pytest

from plugins.module_utils._accounts.declaring.lists import declare_all
from plugins.module_utils._base.errors import PodError
from plugins.module_utils._engine.pipeline import converge
from plugins.module_utils._pod import pacing
from plugins.module_utils._pod.api import Api
from plugins.module_utils._pod.connection import CONNECTION_SPEC, Connection
from plugins.module_utils._pod.topics import accounts
from tests.sandbox.faults import Reply
from tests.sandbox.routes import answer
from tests.support.journals import changes_in
from tests.support.world import FOREVER

READ_ONE = "GET /pod/v2/admin/user/{uid}"


@pytest.fixture(autouse=True)
def _unpaced(monkeypatch):
    monkeypatch.setattr(pacing.Throttle, "wait_for_turn", lambda throttle: None)


def fill(world, count, **options):
    return [{"username": world.pod.add(f"user{number}").username, **options} for number in range(count)]


def api_of(world):
    defaults = {name: rules.get("default") for name, rules in CONNECTION_SPEC.items()}
    return Api(Connection.from_options({**defaults, **world.connection}, world.connection), read_only=True)


@pytest.mark.parametrize("lengths", [[10], [7], [10, 10, 3, 10], [4, 10, 10, 10, 1]], ids=str)
def test_pages_of_any_length_give_everyone_once(world, monkeypatch, lengths):
    def shorten(pod, request):
        return Reply(200, answer(pod, request)[1][: lengths[int(request.query["skip"]) // 10 % len(lengths)]])

    monkeypatch.setattr(accounts, "PAGE_SIZE", 10)
    fill(world, 196)
    world.fail(shorten, "user/list", times=FOREVER)
    assert [record.id for page in api_of(world).accounts.pages() for record in page] == list(world.pod.users)


def test_pages_are_asked_for_ahead(world, monkeypatch):
    monkeypatch.setattr(accounts, "PAGE_SIZE", 10)
    fill(world, 96)
    pages = api_of(world).accounts.pages()
    for _page in range(4):
        next(pages)
    assert sorted(int(request.query["skip"]) for request in world.log[1:]) == list(range(0, 70, 10))


def test_a_list_that_fails_is_no_empty_list(world):
    users = fill(world, 30)
    world.fail(lambda pod, request: Reply(403, {"message": "No"}), "user/list")
    with pytest.raises(PodError, match="Could not list the accounts"):
        converge(api_of(world), declare_all(users))


@pytest.mark.parametrize("options", [{"title": "Trader"}, {"state": "absent"}, {"add_roles": ["L1_SUPPORT"]}], ids=str)
def test_many_updates_are_confirmed_from_the_list(world, options):
    result = world.users(fill(world, 100, **options))
    assert (result["failed"], len(result["users"]), len(world.writes)) == (False, 100, 100)
    assert READ_ONE not in world.routes()
    assert len(world.log) <= 110


def test_the_list_does_not_vouch_for_a_write_that_was_ignored_or_refused(world, tmp_path):
    users = fill(world, 40, title="Trader")
    world.fail("ignored", "/update", after=3)
    world.fail("echo", "/update", after=7)
    world.fail("lost_reply", "/update", after=11)
    result = world.users(users, concurrency=1, journal=str(tmp_path / "journal"))
    errors = {user["username"]: user["error"] for user in result["users"] if user["error"]}
    assert list(errors) == [user["username"] for user in users if "title" not in world[user["username"]].attributes]
    assert (len(errors), len(world.writes), "does not show the declared value" in errors["user3"]) == (2, 40, True)
    outcomes = dict(changes_in(tmp_path / "journal", "username", "outcome"))
    assert outcomes == {user["username"]: "failed" if user["username"] in errors else "applied" for user in users}


@pytest.mark.parametrize("list_is", ["stale", "down"])
def test_without_a_good_list_each_account_is_read(world, list_is):
    users = fill(world, 40, title="Trader")
    world.info()
    stale = next(request.reply for request in world.log if "user/list" in request.path)
    world.fail((lambda pod, request: Reply(200, stale)) if list_is == "stale" else "500", "user/list", 1, FOREVER)
    assert world.users(users)["summary"]["updated"] == len(world.writes) == world.routes().count(READ_ONE) == 40
