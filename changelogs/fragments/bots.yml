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
  - >-
    symphony_bots - each entry of ``symphony_bots_credentials`` has ``key_is_known``, which is false when the pod holds a
    key that did not come from the role. Under ``strict``, such a key makes the role fail.
  - >-
    symphony_bots - the store reads ``BAO_ADDR``, ``BAO_TOKEN`` and the other ``BAO_`` variables, takes ``client_cert`` and
    ``client_key``, and needs no token behind an agent with auto-auth.
bugfixes:
  - symphony_bots - under the strategy ``free``, two hosts no longer each make a key for the same bot.
  - >-
    symphony_bots - when a store's standby node serves stale reads, a rotation no longer ends with ``key_changed`` false
    and the old key in the store. The role waits for the new key, and fails if it cannot see it.
  - >-
    symphony_bots - a run as root keeps the owner and group of each file that it replaces, and gives a new file those of
    the bot's folder. Exports and reports keep their owner and group too.
  - >-
    symphony_bots - the store's ``ca_path`` and ``VAULT_CAPATH`` may be a folder of plain PEM files, ``ca_path`` works with
    hvac 0.11 and 1.1, and the role waits as long as a rate quota's ``Retry-After`` asks.
  - An execution environment now gets ``hvac`` and ``python-calamine``.
security_fixes:
  - >-
    symphony_bots - a new bot that took the former username of a renamed bot got that bot's private key. It now gets a
    new key. If two listed bots share a key already, the role warns. Give both bots new keys, and revoke the previous ones.
