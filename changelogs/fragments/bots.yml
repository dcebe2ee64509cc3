---
minor_changes:
  - >-
    symphony_bots - the role takes the new limits in ``symphony_bots_limits``, has ``symphony_bots_on_limit``, and
    follows ``strict``.
  - >-
    symphony_bots - a bot's own ``config`` is merged over ``symphony_bots_config``. With ``config_layout: spring``, on a
    bot or as ``symphony_bots_config_layout``, the role also writes ``application.yaml`` for the Spring starter and the WDK.
  - >-
    symphony_bots - one play can run the role on every host of ``symphony_pods``. The role refuses only two hosts with the
    same pod, or with the same folder or store path for different pods.
bugfixes:
  - symphony_bots - under the strategy ``free``, two hosts no longer each make a key for the same bot.
