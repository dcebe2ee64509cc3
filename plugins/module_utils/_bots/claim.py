"""Names the pod and the places of the keys, each in one spelling, so that two hosts can be compared."""

from __future__ import annotations

import socket
from pathlib import Path

from .._base.options import Options
from .._pod.records import Json
from .vault_settings import full_path


def describe_claim(options: Options, pod_url: str) -> Json:
    places = []
    if options.get("dir"):
        places.append(f"the folder {Path(options['dir']).resolve()} on {socket.gethostname()}")
    if "store" in options:
        places.append(f"the store path {full_path(options['store'])}")
    return {"changed": False, "pod": pod_url.lower().removesuffix(":443"), "places": places}
