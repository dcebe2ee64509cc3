"""App entitlements."""

from __future__ import annotations

from ..client import Topic
from ..records import Json
from ..shapes import has, list_of


class AppsApi(Topic):
    def of(self, uid: int) -> list[Json]:
        return self._client.read("read the apps", f"/v1/admin/user/{uid}/app/entitlement/list", list_of(has(appId=str)))

    def patch(self, uid: int, patches: list[Json]) -> None:
        action = f"set the apps {', '.join(repr(patch['appId']) for patch in patches)}"
        # A POST would reset every app that it does not name.
        self._client.write(action, "PATCH", f"/v1/admin/user/{uid}/app/entitlement/list", patches)
