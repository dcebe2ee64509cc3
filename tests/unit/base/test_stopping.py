"""What a task does with signals, and what it leaves behind in its process."""

from __future__ import annotations

import gc
import signal
import sys
import threading
import time
import warnings
from pathlib import Path

import pytest

from plugins.module_utils._base import stopping
from plugins.module_utils._base.context import Context
from plugins.module_utils._base.files import START_FOLDER
from plugins.module_utils._base.workers import in_parallel
from plugins.module_utils._engine.list_work import USERS
from plugins.module_utils._engine.task import Task
from plugins.module_utils._engine.user_work import USER
from tests.support.playbooks import ROOT, call
from tests.support.world import FOREVER, person

INTERRUPTED_WHILE_FINALISING = """
import signal
from plugins.module_utils._base.stopping import Watch, is_stopping, pause

class Reply:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.{handler})
try:
    with Watch(lambda: True):
        Reply()
        pause({seconds})
        print("stopped" if is_stopping() else "wrote on")
except KeyboardInterrupt:
    print("interrupted")
"""


class TimedOut(BaseException):
    pass


@pytest.fixture
def alarm():
    """As core sets it for a task with `timeout`."""

    def time_out(number, frame):
        raise TimedOut

    before = signal.signal(signal.SIGALRM, time_out)
    yield lambda pod=None, request=None: signal.pthread_kill(
        threading.main_thread().ident, signal.SIGALRM
    )
    signal.signal(signal.SIGALRM, before)


def perform(world, work, opened=None, **options):
    task = Task(work, {**world.connection, **options}, Context(), {} if opened is None else opened)
    return task.perform(lambda: True, lambda line: None)


def state_of_the_process():
    ours = [thread for thread in threading.enumerate() if "process_request" not in thread.name]
    handlers = [
        signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)
    ]
    return (
        ours,
        handlers,
        gc.get_threshold(),
        list(warnings.filters),
        Path.cwd(),
        START_FOLDER.get(),
    )


def interrupted(handler, seconds):
    script = INTERRUPTED_WHILE_FINALISING.format(handler=handler, seconds=seconds)
    return call(sys.executable, "-c", script, cwd=ROOT).stdout


def test_ctrl_c_is_not_lost_while_an_object_is_finalised():
    assert interrupted("default_int_handler", 60) == "stopped\ninterrupted\n"


def test_a_process_that_was_told_to_ignore_ctrl_c_still_does():
    assert interrupted("SIG_IGN", 0.3) == "wrote on\n"


def test_a_task_leaves_the_process_as_it_found_it(world):
    before = state_of_the_process()
    result = perform(world, USERS, users=[person(f"user{number}") for number in range(20)])
    assert result["summary"]["created"] == 20
    assert state_of_the_process() == before


def test_so_does_a_task_that_runs_out_of_time(world, alarm):
    before = state_of_the_process()
    world.latency = 0.05
    world.fail(alarm, "create", after=5)
    with pytest.raises(TimedOut):
        perform(
            world, USERS, users=[person(f"user{number}") for number in range(200)], concurrency=2
        )
    assert 5 < len(world.writes) < 100
    assert state_of_the_process() == before


def test_a_request_that_hangs_does_not_hold_up_a_task_that_must_stop(world, alarm, monkeypatch):
    monkeypatch.setattr(stopping, "PATIENCE_SECONDS", 0.2)
    world.fail(alarm, "create")
    world.fail("timeout", "create", times=FOREVER)
    started = time.monotonic()
    with pytest.raises(TimedOut):
        perform(world, USER, **person(), timeout=100)
    assert time.monotonic() - started < 50
    assert len(world.writes) == 1


@pytest.mark.parametrize(("other", "logins"), [({}, 1), ({"timeout": 20}, 2)])
def test_tasks_share_a_login_only_if_their_options_are_equal(world, other, logins):
    opened = {}
    perform(world, USER, opened, **person("ann"))
    perform(world, USER, opened, **person("bob"), **other)
    assert world.routes().count("POST /login/pubkey/authenticate") == logins


def test_a_shared_session_that_has_ended_is_renewed(world):
    opened = {}
    perform(world, USER, opened, **person("ann"))
    world.pod.sessions.clear()
    assert perform(world, USER, opened, **person("bob"))["changed"]


def test_reads_that_need_nothing_of_each_other_go_out_together(world):
    world.pod.add("jane")
    world.latency = 0.2
    perform(world, USER, username="jane", apps=[{"id": "chart"}], delegates=[], avatar="")
    arrived = {route: request.arrived for route, request in zip(world.routes(), world.log)}
    own = [
        moment
        for route, moment in arrived.items()
        if route.endswith(("list", "delegates", "avatar"))
    ]
    assert len(own) == 3
    assert max(own) - min(own) < world.latency
    assert abs(arrived["GET /pod/v2/sessioninfo"] - arrived["GET /pod/v3/users"]) < world.latency


def test_no_thread_of_a_task_can_take_a_signal_from_the_main_thread():
    masks, has_met = [], []
    both_have_begun = threading.Barrier(3, action=lambda: has_met.append(True), timeout=30)

    def note_mask(item=None):
        if threading.current_thread() is not threading.main_thread():
            masks.append(signal.pthread_sigmask(signal.SIG_BLOCK, []))
        if not has_met:
            both_have_begun.wait()
        return True

    with stopping.Watch(note_mask):
        in_parallel(note_mask, [1, 2])
    assert {signal.SIGINT, signal.SIGTERM} <= masks[0] & masks[1]
