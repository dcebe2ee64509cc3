---
minor_changes:
  - >-
    The role ``symphony_bots`` takes the new limits in ``symphony_bots_limits``, has ``symphony_bots_on_limit``, and
    follows ``strict``.
