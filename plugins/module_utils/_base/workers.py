"""Bounded concurrency."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Iterable
from typing import Any, Callable, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

DEFAULT_CONCURRENCY = 16
MOST_CONCURRENCY = 100


def in_parallel(work: Callable[[Item], Result], items: Iterable[Item], concurrency: int) -> list[Result]:
    """Results in the order of `items`.

    An error cancels the work that has not begun, and is raised once the rest has ended. Ctrl-C waits for nothing.
    """
    items = list(items)
    if min(len(items), concurrency) < 2:
        return [work(item) for item in items]
    waiting = deque(range(len(items)))
    results: list[Any] = [None] * len(items)
    errors: dict[int, BaseException] = {}

    def serve() -> None:
        while True:
            try:
                position = waiting.popleft()
            except IndexError:
                return
            try:
                results[position] = work(items[position])
            except BaseException as error:
                waiting.clear()
                errors[position] = error

    threads: list[threading.Thread] = []
    try:
        while waiting and len(threads) < concurrency:
            threads.append(threading.Thread(target=serve, daemon=True))
            threads[-1].start()
        for thread in threads:
            while thread.is_alive():
                # Python overlooks a signal that comes just as a wait begins, until that wait ends.
                thread.join(timeout=0.5)
    finally:
        waiting.clear()
    if errors:
        raise errors[min(errors)]
    return results
