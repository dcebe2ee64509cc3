bugfixes:
  - The modules no longer crash under Mitogen.
