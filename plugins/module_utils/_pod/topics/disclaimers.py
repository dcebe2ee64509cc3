"""Disclaimers."""

from __future__ import annotations

from urllib.parse import quote

from ..client import Topic
from ..records import Json
from ..shapes import has, is_a, list_of, nothing_or


class DisclaimersApi(Topic):
    def offered(self) -> list[Json]:
        return self._client.read("list the pod's disclaimers", "/v1/admin/disclaimer/list", list_of(has(id=str)))

    def of(self, uid: int) -> Json | None:
        path = f"/v1/admin/user/{uid}/disclaimer"
        return self._client.read("read the disclaimer", path, nothing_or(has(id=str)))

    def holders(self, disclaimer_id: str) -> frozenset[int]:
        path = f"/v1/admin/disclaimer/{quote(disclaimer_id, safe='')}/users"
        return frozenset(self._client.read("list a disclaimer's accounts", path, nothing_or(list_of(is_a(int)))) or ())

    def assign(self, uid: int, disclaimer_id: str) -> None:
        self._client.write(
            "set the disclaimer", "POST", f"/v1/admin/user/{uid}/disclaimer/update", {"id": disclaimer_id}
        )

    def remove(self, uid: int) -> None:
        self._client.write("remove the disclaimer", "DELETE", f"/v1/admin/user/{uid}/disclaimer")
