"""Where one bot's credentials are kept, seen as named files.

privatekey.pem, publickey.pem       the key that the pod has accepted
config.yaml, application.yaml       the settings, for the SDKs and for Spring
keys/v<version>-<fingerprint>.pem   every key that the bot has had; never changed or removed
keys/....pem.pending                a key that is not yet accepted, installed and proven
key-dates.json                      when each key was first recorded
"""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping

from .._base.errors import SymphonyError

PRIVATE_KEY, PUBLIC_KEY, CONFIG, DATES = "privatekey.pem", "publickey.pem", "config.yaml", "key-dates.json"
SPRING_CONFIG = "application.yaml"
FOR_THE_BOT = (PRIVATE_KEY, PUBLIC_KEY, CONFIG, SPRING_CONFIG)
KEPT = "keys/"
KEPT_NAME = re.compile(r"v(?P<version>\d+)-[0-9a-f]+\.pem(?P<pending>\.pending)?")

Files = dict[str, bytes]


class Conflict(SymphonyError):
    """Somebody else wrote since we read, so our write was turned down."""


class Storage(ABC):
    location: str
    # What config.yaml calls the private key, unless the user says where it is deployed.
    key_path: str

    @abstractmethod
    def locate(self, name: str) -> str:
        """Where a user finds this file."""

    @abstractmethod
    def read(self) -> Files:
        """Empty only if it is certain that there is nothing."""

    @abstractmethod
    def save(self, renamed: Mapping[str, str], written: Files) -> Iterator[str]:
        """Yields each name once it is safely stored. A kept key is stored before any file for the bot."""

    def tighten(self, check_mode: bool) -> list[str]:
        """Take from others their access to the keys, where that is up to us. Returns the places that needed it."""
        return []
