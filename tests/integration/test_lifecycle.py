from __future__ import annotations

import pytest

from tests.support.bots import leave_ready_key
from tests.support.playbooks import bots_task


@pytest.mark.one_core
def test_a_bot_gets_its_barrier_and_rooms_and_hands_them_over(world, playbooks):
    ada, heir = map(world.pod.add, ("ada", "heir"))
    room, folder = world.pod.add_room("Sales", [ada]), playbooks.folder / "credentials"
    bot = {"username": "desk-bot", "bundle": "chat"}
    key = leave_ready_key(folder, "desk-bot")
    wishes = {"barrier_groups": ["Public side"], "rooms": [{"id": room.id, "owner": True}]}
    playbooks.run([bots_task([{**bot, **wishes}], folder)])
    desk_bot = world["desk-bot"]
    assert desk_bot.current_key == key.public
    assert (world.groups_of(desk_bot), world.rooms_of(desk_bot)) == (
        ["Public side"],
        {"Sales": "owner"},
    )

    room.members[ada.id] = False
    playbooks.run(
        [
            bots_task(
                [{**bot, "state": "absent", "hand_over_to": "heir", "end_sessions": True}], folder
            )
        ]
    )
    assert (desk_bot.status, desk_bot.current_key, desk_bot.logged_out) == ("DISABLED", None, True)
    assert (world.rooms_of(heir), world.rooms_of(ada)) == ({"Sales": "owner"}, {"Sales": "member"})
