bugfixes:
  - Accounts no longer fail with HTTP 401 when the pod ends sessions during a long run. The message for a refused session names ``session_token`` only if it was given.
