from __future__ import annotations

import pytest

from tests.support.world import World, person, under_readings_of

SALES = {
    "name": "sales",
    "match": {"department": "Sales*"},
    "roles": ["L1_SUPPORT"],
    "features": {"isExternalIMEnabled": True},
    "apps": [{"id": "ticketing", "installed": True}],
    "disclaimer": "Trading desk",
}
RESEARCH = {
    "name": "research",
    "match": {"department": ["Research", "Strategy"]},
    "roles": ["L2_SUPPORT"],
}
PROFILES = [SALES, RESEARCH]


def apply(world, users, profiles=tuple(PROFILES)):
    predicted = world.users(users, profiles=profiles, check=True)
    result = world.users(users, profiles=profiles)
    assert not result["failed"], result["msg"]
    assert result["diff"] == predicted["diff"]
    assert (world.users(users, profiles=profiles)["changed"], world.writes) == (False, [])


def access(world, name="jane"):
    user = world[name]
    disclaimer = next(
        (each["name"] for each in world.pod.disclaimers if each["id"] == user.disclaimer), None
    )
    installed = user.apps.get("ticketing", {}).get("install", False)
    return (
        sorted(user.roles),
        user.features.get("isExternalIMEnabled", False),
        installed,
        disclaimer,
    )


@under_readings_of("lookup_case", "no_match", "default_disclaimer", "features_off")
def test_a_mover_loses_the_old_desks_access(reading):
    with World(**reading) as world:
        apply(world, [person(department="sales EMEA")])
        assert access(world) == (["INDIVIDUAL", "L1_SUPPORT"], True, True, "Trading desk")
        apply(world, [person(department="Strategy")])
        assert access(world) == (["INDIVIDUAL", "L2_SUPPORT"], False, False, None)


def test_what_no_profile_names_is_left_alone_as_are_unlisted_accounts(world):
    jane = world.pod.add("jane", roles=["INDIVIDUAL", "ADMINISTRATOR", "L1_SUPPORT"])
    jane.features, jane.disclaimer = {"mustBeRecorded": True}, world.pod.disclaimers[2]["id"]
    world.pod.add("other", roles=["INDIVIDUAL", "L1_SUPPORT"])
    apply(world, [{"username": "jane"}])
    assert access(world) == (["ADMINISTRATOR", "INDIVIDUAL"], False, False, "Research")
    assert (jane.features["mustBeRecorded"], world["other"].roles) == (
        True,
        ["INDIVIDUAL", "L1_SUPPORT"],
    )


def test_the_pods_value_counts_where_none_is_declared(world):
    world.pod.add("jane", department="Research", marketCoverage=["APAC", "EMEA"])
    emea = {
        "name": "emea",
        "match": {"market_coverage": "emea", "account_type": "normal"},
        "roles": ["L1_SUPPORT"],
    }
    apply(world, [{"username": "jane"}], [RESEARCH, emea])
    assert access(world)[0] == ["INDIVIDUAL", "L1_SUPPORT", "L2_SUPPORT"]
    apply(world, [{"username": "jane", "department": ""}], [RESEARCH, emea])
    assert access(world)[0] == ["INDIVIDUAL", "L1_SUPPORT"]


@pytest.mark.parametrize(
    ("own", "roles"),
    [
        ({"roles": ["ADMINISTRATOR"]}, ["ADMINISTRATOR"]),
        ({"add_roles": ["L2_SUPPORT"]}, ["L1_SUPPORT", "L2_SUPPORT"]),
        ({"remove_roles": ["L1_SUPPORT"]}, []),
    ],
)
def test_the_accounts_own_options_win(world, own, roles):
    others = {
        "features": {"isExternalIMEnabled": False},
        "apps": [{"id": "ticketing", "installed": False}],
    }
    apply(world, [person(department="Sales", disclaimer="Research", **others, **own)])
    assert access(world) == (sorted(["INDIVIDUAL", *roles]), False, False, "Research")


def test_a_sub_role_comes_and_goes_with_its_parent(world):
    profiles = [
        {
            "name": "watch",
            "match": {"title": "Officer"},
            "roles": ["COMPLIANCE_OFFICER.MONITOR_ROOMS"],
        }
    ]
    apply(world, [person(title="Officer")], profiles)
    assert access(world)[0] == [
        "COMPLIANCE_OFFICER",
        "COMPLIANCE_OFFICER.MONITOR_ROOMS",
        "INDIVIDUAL",
    ]
    apply(world, [person(title="Trader")], profiles)
    assert access(world)[0] == ["INDIVIDUAL"]


def test_a_profile_costs_no_request_for_what_it_does_not_grant_and_nothing_for_a_leaver(world):
    world.pod.add("jane", department="Sales").status = "DISABLED"
    world.users([{"username": "jane", "state": "absent"}], profiles=PROFILES)
    plain = world.routes()
    world.users([{"username": "jane", "state": "absent"}])
    assert sorted(world.routes()) == sorted(plain)
    world.users([{"username": "jane"}], profiles=[RESEARCH], check=True)
    assert sorted(world.routes()) == sorted([*plain, "GET /pod/v1/admin/system/roles/list"])


@pytest.mark.parametrize(
    ("option", "value", "what"),
    [
        ("features", {"isExternalIMEnabled": False}, "isExternalIMEnabled"),
        ("apps", [{"id": "ticketing", "installed": False}], "ticketing installed"),
        ("disclaimer", "Research", "the disclaimer"),
    ],
)
def test_profiles_that_contradict_each_other_are_refused_by_name(world, option, value, what):
    profiles = [{"name": "everyone", option: value}, SALES]
    message = world.refused("symphony_users", users=[person(department="Sales")], profiles=profiles)
    assert (
        f"(jane): {option}: the profiles 'everyone' and 'sales' both match, and disagree on {what}."
        in message
    )
    apply(world, [person(department="Sales", **{option: value}), person("raj")], profiles)


@pytest.mark.parametrize(
    ("profiles", "message"),
    [
        ({"sales": {}}, "profiles: must be a list, but is a dictionary"),
        (["sales"], "profile 1: must be a dictionary"),
        ([{"roles": []}], "profile 1: name: is required"),
        ([SALES, SALES], "profile sales: name: another profile has it too"),
        ([{"name": "a", "match": {"departmnet": "x"}}], "Did you mean 'department'?"),
        ([{"name": "a", "match": {"department": None}}], "department has no pattern"),
        ([{"name": "a", "match": {"title": "x"}, "fallback": True}], "so it cannot have a match"),
        ([{"name": "a", "match": None}], "match: is empty"),
        ([{"name": "a", "match": {"department": 7}}], "department must be text"),
        (
            [{"name": "a", "features": {"x": "maybe"}}],
            "profile a: features: x must be true or false",
        ),
        ([{"name": "a", "title": "x"}], "profile a: title: there is no such option"),
    ],
)
def test_bad_profiles(world, profiles, message):
    assert message in world.refused("symphony_users", users=[person()], profiles=profiles)


@pytest.mark.parametrize(
    ("grant", "warnings"),
    [
        ({"roles": ["L1_SUPORT", "RETIRED_ROLE"]}, 0),
        ({"features": {"retiredFeature": True}}, 0),
        ({"apps": [{"id": "retired-app", "installed": True}]}, 0),
        ({"disclaimer": "Retired"}, 0),
        ({"barrier_groups": ["Retired"]}, 1),
        ({"rooms": [{"name": "Closed"}]}, 1),
        ({"rooms": [{"name": "Twin", "owner": True}]}, 1),
        ({"rooms": [{"id": "abc"}]}, 1),
    ],
    ids=str,
)
def test_what_the_pod_lacks_troubles_only_those_whom_a_profile_grants_it(world, grant, warnings):
    owner, gone, _bo = map(world.pod.add, ("owner", "gone", "bo"))
    for name in ("Closed", "Twin", "Twin"):
        world.pod.add_room(name, [owner], active=name != "Closed")
    profiles = [{"name": "deals", "match": {"department": "M&A"}, **grant}]
    result = world.users(
        [{"username": "bo"}, person(), {"username": "gone", "state": "absent"}], profiles=profiles
    )
    assert (result["failed"], gone.status, len(result["warnings"])) == (
        False,
        "DISABLED",
        warnings,
    ), result["msg"]
    assert [user["username"] for user in result["users"] if user["changes"]] == ["jane", "gone"]
    assert world.users([{"username": "bo", "department": "M&A"}], profiles=profiles)["failed"]


def test_a_fallback_is_for_those_whom_no_match_has_matched(world):
    profiles = [
        {"name": "others", "fallback": True, "barrier_groups": ["Public side"]},
        {"name": "everyone", "roles": ["L1_SUPPORT"]},
        {"name": "deals", "match": {"department": "M&A"}, "barrier_groups": ["Private side"]},
    ]
    for janes, rajs in (("M&A", "Sales"), ("Sales", "M&A")):
        world.converge_all(
            [person(department=janes), person("raj", department=rajs)],
            profiles=profiles,
            strict=True,
        )
        sides = {
            world[name].attributes["department"]: world.groups_of(world[name])
            for name in ("jane", "raj")
        }
        assert sides == {"M&A": ["Private side"], "Sales": ["Public side"]}
        assert world["jane"].roles == world["raj"].roles == ["INDIVIDUAL", "L1_SUPPORT"]


DN = "CN=Deals\\, UK,OU=Groups,DC=example,DC=com"


@pytest.mark.parametrize(
    ("attribute", "pattern", "value", "matches"),
    [
        ("department", "[UK] Deals", "[uk] deals", True),
        ("department", "[UK] Deals", "K Deals", True),
        ("department", "[UK] Deals", "[US] Deals", False),
        ("department", "Fixed Income", "Fixed\u00a0 Income", True),
        ("department", "Z\u00fcrich*", "Zu\u0308rich desk", True),
        ("department", "M&A", "\uff2d\uff06\uff21", True),
        ("department", "M&A", "M & A", False),
        ("member_of", "Deals, UK", DN, True),
        ("member_of", "deals, uk", ["Sales", "cn=Deals\\2C UK,dc=example"], True),
        ("member_of", "Z\u00fcrich", ["CN=Z\\C3\\BCrich,DC=example"], True),
        ("member_of", [DN.lower().replace(",o", ", o")], [DN], True),
        ("member_of", "Sales, EMEA", "Sales, EMEA", True),
        ("member_of", "Sales", "Sales, EMEA", False),
        ("member_of", "Groups", DN, False),
        ("member_of", "*Groups*", DN, False),
        ("member_of", "CN=*,OU=Groups,DC=example,DC=com", DN, True),
        ("member_of", DN, DN.replace("Groups", "Archive"), False),
        ("member_of", DN, "Deals, UK", False),
    ],
)
def test_what_matches(world, attribute, pattern, value, matches):
    profiles = [{"name": "a", "match": {attribute: pattern}, "roles": ["L1_SUPPORT"]}]
    world.users([person(**{attribute: value})], profiles=profiles)
    assert ("L1_SUPPORT" in world["jane"].roles) == matches
    assert "member" not in str(world.writes[0].body).lower()


def test_a_list_that_lost_its_groups_is_refused(world):
    profiles = [{"name": "desk", "match": {"member_of": "Desk"}, "roles": ["L1_SUPPORT"]}]
    apply(world, [person(member_of="Desk"), person("raj", member_of=["Desk", "All"])], profiles)
    lost = [person(), person("raj", member_of=[])]
    assert "no account in the list is in any group" in world.refused(
        "symphony_users", users=lost, profiles=profiles
    )
    apply(world, [person(), person("raj", member_of=["Desk"])], profiles)
    assert (world["jane"].roles, world["raj"].roles) == (
        ["INDIVIDUAL"],
        ["INDIVIDUAL", "L1_SUPPORT"],
    )


@pytest.mark.parametrize("profiles", [[], PROFILES], ids=["alone", "with profiles"])
def test_exclusive_roles_removes_what_nothing_gives(world, profiles):
    for name in ("jane", "raj", "exact", "unlisted"):
        world.pod.add(name, roles=["INDIVIDUAL", "SUPER_ADMINISTRATOR", "L1_SUPPORT"])
    users = [
        {"username": "jane", "department": "Sales"},
        {"username": "raj", "add_roles": ["SUPER_ADMINISTRATOR"]},
        {"username": "exact", "roles": ["L1_SUPPORT"]},
        {"username": "provisioner"},
        {"username": "agentservice"},
    ]
    world.converge_all(users, profiles=profiles, exclusive_roles=True)
    assert {
        name: sorted(set(world[name].roles) - {"INDIVIDUAL"})
        for name in [user["username"] for user in users] + ["unlisted"]
    } == {
        "jane": ["L1_SUPPORT"] if profiles else [],
        "raj": ["SUPER_ADMINISTRATOR"],
        "exact": ["L1_SUPPORT"],
        "provisioner": ["USER_PROVISIONING"],
        "agentservice": ["AGENT", "SUPER_ADMINISTRATOR"],
        "unlisted": ["L1_SUPPORT", "SUPER_ADMINISTRATOR"],
    }
