"""Which handler answers which request."""

from __future__ import annotations

import re
from typing import Any, Callable

from . import accounts, barriers, entitlements, login, roles, rooms, sessions
from .state import Pod, Refusal, Request

_USER = "/pod/v1/admin/user/{uid}"
_GROUP = "/pod/v1/admin/group/{gid}/membership"
_ROOM = "/pod/v1/room/{id}/membership"
ROUTES: dict[str, Callable[..., Any]] = {
    "POST /login/pubkey/authenticate": login.with_key,
    "POST /sessionauth/v1/authenticate": login.with_certificate,
    "GET /pod/v2/sessioninfo": accounts.session_info,
    "GET /pod/v3/users": accounts.look_up,
    "GET /pod/v2/admin/user/list": accounts.list_page,
    "POST /pod/v2/admin/user/create": accounts.create,
    "GET /pod/v2/admin/user/{uid}": accounts.get,
    "POST /pod/v2/admin/user/{uid}/update": accounts.update,
    f"POST {_USER}/status/update": accounts.set_status,
    f"PUT {_USER}/suspension/update": accounts.set_suspension,
    "GET /pod/v1/admin/system/roles/list": roles.list_all,
    f"POST {_USER}/roles/add": roles.add,
    f"POST {_USER}/roles/remove": roles.remove,
    "GET /pod/v1/admin/system/features/list": entitlements.list_features,
    "POST /pod/v1/admin/user/find": entitlements.find_holders,
    f"GET {_USER}/features": entitlements.get_features,
    f"POST {_USER}/features/update": entitlements.set_features,
    f"GET {_USER}/app/entitlement/list": entitlements.get_apps,
    f"POST {_USER}/app/entitlement/list": entitlements.replace_apps,
    f"PATCH {_USER}/app/entitlement/list": entitlements.patch_apps,
    "GET /pod/v1/admin/disclaimer/list": entitlements.list_disclaimers,
    "GET /pod/v1/admin/disclaimer/{did}/users": entitlements.list_disclaimer_users,
    f"GET {_USER}/disclaimer": entitlements.get_disclaimer,
    f"POST {_USER}/disclaimer/update": entitlements.set_disclaimer,
    f"DELETE {_USER}/disclaimer": entitlements.remove_disclaimer,
    f"GET {_USER}/delegates": entitlements.get_delegates,
    f"POST {_USER}/delegates/update": entitlements.set_delegate,
    f"GET {_USER}/avatar": entitlements.get_avatar,
    f"POST {_USER}/avatar/update": entitlements.set_avatar,
    "GET /pod/v1/admin/group/list": barriers.list_groups,
    "GET /pod/v1/admin/policy/list": barriers.list_policies,
    f"GET {_GROUP}/list": barriers.list_members,
    f"POST {_GROUP}/add": barriers.add,
    f"POST {_GROUP}/remove": barriers.remove,
    "POST /pod/v2/admin/streams/list": rooms.list_all,
    f"POST {_USER}/streams/list": rooms.list_for_user,
    "GET /pod/v3/room/{id}/info": rooms.info,
    "GET /pod/v2/room/{id}/membership/list": rooms.list_members,
    f"POST {_ROOM}/add": rooms.add,
    f"POST {_ROOM}/remove": rooms.remove,
    f"POST {_ROOM}/promoteOwner": rooms.promote,
    f"POST {_ROOM}/demoteOwner": rooms.demote,
    "GET /pod/v1/users/{uid}/sessions": sessions.list_all,
    "POST /pod/v1/users/{uid}/sessions/logout": sessions.end_all,
}
# A path has one parameter at most.
_PARAMETER = re.compile(
    r"(?<=/)(?P<uid>\d+)(?=/|$)"
    r"|(?<=/group/)(?P<gid>[^/]+)(?=/)"
    r"|(?<=/room/)(?P<id>[^/]+)"
    r"|(?<=/disclaimer/)(?P<did>[^/]+)(?=/users)"
)


def route_of(request: Request) -> str:
    template = _PARAMETER.sub(lambda found: f"{{{found.lastgroup}}}", request.path)
    return f"{request.method} {template}"


def answer(pod: Pod, request: Request) -> tuple[int, Any]:
    """Carry out a request. Returns the status and the JSON of the reply."""
    try:
        reply = _dispatch(pod, request)
    except Refusal as refusal:
        return refusal.status, {"code": refusal.status, "message": str(refusal)}
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        return 400, {"code": 400, "message": f"Malformed request: {error!r}"}
    return (204 if reply is None else 200), reply


def _dispatch(pod: Pod, request: Request) -> Any:
    handler = ROUTES.get(route_of(request))
    if not handler:
        raise Refusal(404, "The sandbox does not simulate this call")
    if request.path.startswith("/pod/"):
        request.caller = login.authorise(pod, request)
    parameter = _PARAMETER.search(request.path)
    if not parameter:
        return handler(pod, request)
    if not parameter["uid"]:
        return handler(pod, request, parameter[0])
    user = pod.by_id(int(parameter[0]))
    frozen = user.status == "DISABLED" and pod.switches["update_disabled"] == "refused"
    if request.is_write and frozen and handler not in (accounts.set_status, sessions.end_all):
        raise Refusal(400, "The user is disabled")
    return handler(pod, request, user)
