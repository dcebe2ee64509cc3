bugfixes:
  - Accounts no longer fail with HTTP 401 when the pod ends sessions during a long run. The message for a refused session names ``session_token`` only if it was given.
  - An account is no longer missed when the pod's list shifts between two pages. That could leave it out of an export or a review, or keep it enabled despite ``disable_unlisted``. The lists of rooms and of a barrier group's members are checked in the same way.
  - The first page of a barrier group's members is asked for without ``skip``, which must be positive.
  - When the pod refuses to add someone to a room, the message says that the provisioning account may need to own the room, or to be outside it.
minor_changes:
  - symphony_pod_check - the trial asks whether the caller can add someone to a room in which it is a plain member. For that, the caller joins ``test_room`` for a moment.
