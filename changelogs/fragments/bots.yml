---
minor_changes:
  - >-
    symphony_bots - the role takes the new limits in ``symphony_bots_limits``, has ``symphony_bots_on_limit``, and
    follows ``strict``.
  - >-
    symphony_bots - a bot's own ``config`` is merged over ``symphony_bots_config``. With ``config_layout: spring``, on a
    bot or as ``symphony_bots_config_layout``, the role also writes ``application.yaml`` for the Spring starter and the WDK.
