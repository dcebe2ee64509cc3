"""The fault sweep, for profiles and dates, under an approved plan."""

from __future__ import annotations

import pytest

from tests.support.ci import sweep
from tests.support.journals import assert_journal_agrees_with_pod, held_by_all
from tests.support.world import FOREVER, World, person

SALES = {"roles": ["L1_SUPPORT"], "features": {"isExternalIMEnabled": True}, "rooms": [{"name": "Sales"}]}
PROFILES = [
    {"name": "sales", "match": {"department": "Sales"}, "barrier_groups": ["Public side"], **SALES},
    {"name": "deals", "match": {"department": "M&A"}, "barrier_groups": ["Private side"], "roles": ["L2_SUPPORT"]},
]
USERS = [
    person("joiner", department="Sales", start_date="2020-01-01"),
    person("later", department="Sales", start_date="2099-01-01"),
    {"username": "mover", "department": "M&A", "end_date": "2099-01-01"},
    {"username": "leaver", "end_date": "2020-01-01"},
]

pytestmark = pytest.mark.usefixtures("no_waiting")


def fill(pod):
    mover = pod.add("mover", roles=["INDIVIDUAL", "L1_SUPPORT"], department="Sales")
    mover.features["isExternalIMEnabled"] = True
    pod.group("Public side").members.add(mover.id)
    pod.add_room("Sales", [pod.add("owner")], [mover])
    pod.add("leaver")


def access(world, name):
    user = world[name]
    return sorted(user.roles), user.features["isExternalIMEnabled"], world.groups_of(user), world.rooms_of(user)


def assert_as_declared(world):
    assert access(world, "joiner") == (["INDIVIDUAL", "L1_SUPPORT"], True, ["Public side"], {"Sales": "member"})
    assert access(world, "mover") == (["INDIVIDUAL", "L2_SUPPORT"], False, ["Private side"], {})
    assert [world[name].status for name in ("joiner", "mover", "leaver")] == ["ENABLED", "ENABLED", "DISABLED"]
    assert world.pod.named("later") is None


def requests_without_a_fault():
    with World() as world:
        fill(world.pod)
        assert not world.users(USERS, profiles=PROFILES, concurrency=1)["failed"]
        return len(world.log)


@pytest.mark.parametrize(("kind", "times"), [("500", 1), ("lost_reply", 1), ("html_502", FOREVER)])
def test_a_fault_at_each_request_in_turn(kind, times, tmp_path):
    is_outage, requests = times == FOREVER, requests_without_a_fault()
    assert requests > 30
    for position in sweep(range(requests), seed=kind):
        with World() as world:
            fill(world.pod)
            plan, journal = tmp_path / f"plan{position}", tmp_path / f"run{position}"
            world.users(USERS, profiles=PROFILES, check=True, journal=str(plan))
            held = held_by_all(world)
            world.fail(kind, after=position, times=times)
            options = {"profiles": PROFILES, "approved_plan": str(plan), "concurrency": 1}
            result = world.users(USERS, journal=str(journal), retries=0 if is_outage else 1, **options)
            assert any(request.fault for request in world.log)
            assert result["failed"] == is_outage, (position, result["msg"])
            assert_journal_agrees_with_pod(journal, held, world)
            assert world.groups_of(world["mover"]), "the mover is unrestricted"
            if is_outage:
                world.faults.clear()
                again = world.users(USERS, **options)
                assert not again["failed"], (position, result["msg"], again["msg"])
            assert_as_declared(world)
