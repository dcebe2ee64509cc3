"""Reads and writes links files without the code under test."""

from __future__ import annotations

import json

from .journals import lines_of
from .world import person


def employee(source_id, username, **more):
    return person(username, source_id=source_id, **more)


def leaver(source_id, username, **more):
    return employee(source_id, username, state="absent", **more)


def links_in(path):
    """The pod's ID for each source ID."""
    return {line["source_id"]: line["id"] for line in lines_of(path)[1:]} if path.exists() else {}


def write_links(path, world, users):
    """`users` has an account of the sandbox for each source ID."""
    lines = [{"source_id": source_id, "id": user.id, "username": user.username} for source_id, user in users.items()]
    path.write_text("".join(f"{json.dumps(line)}\n" for line in [{"format": 1, "pod": world.url}, *lines]))
