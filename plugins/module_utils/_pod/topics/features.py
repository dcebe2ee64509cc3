"""Feature entitlements."""

from __future__ import annotations

from ..client import Topic
from ..paging import PagedList
from ..records import Json
from ..shapes import has, is_a, list_of
from . import accounts


class FeaturesApi(Topic):
    def offered(self) -> list[str]:
        return self._client.read("list the pod's features", "/v1/admin/system/features/list", list_of(is_a(str)))

    def of(self, uid: int) -> dict[str, bool]:
        # "entitlment" is how the API spells it.
        entries = self._client.read("read the features", f"/v1/admin/user/{uid}/features", list_of(has(entitlment=str)))
        return dict(sorted((entry["entitlment"], bool(entry.get("enabled"))) for entry in entries))

    def holders(self, name: str) -> frozenset[int]:
        action, filters = f"list the holders of the feature {name}", {"feature": name}

        def page(query: Json) -> list[int]:
            found = self._client.search(action, "/v1/admin/user/find", accounts.is_page, query, filters)
            return [detail["userSystemInfo"]["id"] for detail in found or []]

        return frozenset(PagedList(action, page, int, accounts.PAGE_SIZE).items())

    def set(self, uid: int, features: dict[str, bool]) -> None:
        entries = [{"entitlment": name, "enabled": enabled} for name, enabled in features.items()]
        self._client.write("set the features", "POST", f"/v1/admin/user/{uid}/features/update", entries)
