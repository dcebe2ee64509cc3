"""A bot's settings: config.yaml for Symphony's Java and Python SDKs, and application.yaml for Spring."""

from __future__ import annotations

from urllib.parse import urlsplit

from ansible.module_utils.common.dict_transformations import dict_merge

from .._base.yaml import to_yaml
from .._pod.records import Json
from .storage import CONFIG, SPRING_CONFIG, Files

LAYOUTS = ["sdk", "spring"]
_HEADER = "# Written by the role podops.symphony.symphony_bots. Add settings through symphony_bots_config, not here.\n"


def config_files(pod_url: str, username: str, key_path: str, overrides: list[Json], layout: str) -> Files:
    """Each of `overrides` is merged over the one before it."""
    pod = urlsplit(pod_url)
    config = {
        "scheme": pod.scheme,
        "host": f"[{pod.hostname}]" if ":" in str(pod.hostname) else pod.hostname,
        "port": pod.port or (443 if pod.scheme == "https" else 80),
        **({"context": pod.path} if pod.path else {}),
        "bot": {"username": username, "privateKey": {"path": key_path}},
    }
    for override in overrides:
        config = dict_merge(config, override)
    files: dict[str, Json] = {CONFIG: config}
    if layout == "spring":
        files[SPRING_CONFIG] = {"bdk": config}
    return {name: (_HEADER + to_yaml(content)).encode() for name, content in files.items()}
