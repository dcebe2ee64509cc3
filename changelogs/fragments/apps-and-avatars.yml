bugfixes:
  - When the pod refuses an app, the message names the app.
security_fixes:
  - The message for an ``avatar`` that cannot be read no longer quotes its path. A path such as ``$NAME`` in a roster could show the value of that environment variable.
