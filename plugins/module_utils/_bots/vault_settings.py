"""Where the secret store is and how to reach it, from `symphony_bots_store` and the usual variables."""

from __future__ import annotations

import os
import re
import ssl
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from .._base.errors import SymphonyError
from .._base.options import Options, Spec
from .._pod.connection import has_host, is_loopback

STORE_SPEC: Spec = {
    "type": {"type": "str", "required": True, "choices": ["hashicorp_vault"]},
    "mount": {"type": "str", "default": "secret"},
    "path": {"type": "str", "required": True},
    "url": {"type": "str"},
    "token": {"type": "str", "no_log": True},
    "namespace": {"type": "str"},
    "ca_path": {"type": "path"},
}
_VARIABLES = {
    "url": ["VAULT_ADDR"],
    "token": ["VAULT_TOKEN"],
    "namespace": ["VAULT_NAMESPACE"],
    "ca_path": ["VAULT_CACERT", "VAULT_CAPATH"],
}
_FITS_A_HEADER = re.compile(r"[!-~]*")


@dataclass(frozen=True)
class VaultSettings:
    url: str
    token: str = field(repr=False)
    namespace: str
    # As `requests` takes it.
    verify: str | bool

    @classmethod
    def of(cls, store: Options) -> VaultSettings:
        """There is no default address and no token file. No message quotes a value: it may be a misplaced token."""
        url, token, namespace, ca_path = (_setting(store, name) for name in _VARIABLES)
        for name, value in (("url", url), ("token", token)):
            if not value:
                raise _wrong(name, "is required.")
        for name, value in (("token", token), ("namespace", namespace)):
            if not _FITS_A_HEADER.fullmatch(value):
                raise _wrong(name, "holds a space, a line break or a character outside ASCII. Copy it again.")
        return cls(_address(url), token, namespace, _trusted(ca_path))


def check_paths(store: Options) -> None:
    for name in ("mount", "path"):
        if not {"", ".", ".."}.isdisjoint(store[name].strip("/").split("/")):
            raise _wrong(name, "must be names with single slashes between them, such as symphony/bots.")


def full_path(store: Options) -> str:
    """Never raises, so that wrong settings do not keep a bot from being retired."""
    try:
        url = _address(_setting(store, "url")).lower().removesuffix(":443")
    except SymphonyError:
        url = ""
    parts = [url, _setting(store, "namespace"), store["mount"], store["path"]]
    return "/".join(part.strip("/") for part in parts if part)


def _setting(store: Options, name: str) -> str:
    values = [store.get(name), *map(os.environ.get, _VARIABLES[name])]
    return next(filter(None, values), "").strip()


def _wrong(name: str, text: str) -> SymphonyError:
    variable = f" (or {_VARIABLES[name][0]})" if name in _VARIABLES else ""
    return SymphonyError(f"symphony_bots_store: {name}{variable} {text}")


def _address(url: str) -> str:
    if not has_host(url) or re.search(r"[@?#\\\s]", url):
        raise _wrong("url", "must be a plain address such as https://vault.example.com:8200.")
    parts = urlsplit(url)
    if parts.scheme == "http" and not is_loopback(str(parts.hostname)):
        raise _wrong("url", "must use https. Plain http would expose the keys, so it is allowed only to loopback.")
    return parts.geturl().rstrip("/")


def _trusted(ca_path: str) -> str | bool:
    if not ca_path:
        system = ssl.get_default_verify_paths()
        return os.environ.get("REQUESTS_CA_BUNDLE") or system.cafile or system.capath or True
    try:
        if not Path(ca_path).is_dir():
            ssl.create_default_context(cafile=ca_path)
    except OSError:
        raise _wrong("ca_path", "must be a PEM file of CA certificates on the host that runs the role.") from None
    return ca_path
