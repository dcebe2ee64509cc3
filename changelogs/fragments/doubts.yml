minor_changes:
  - New option ``strict``, or ``SYMPHONY_STRICT``, turns each doubt into a problem with the input. A doubt is a warning about access. ``docs/guards.md`` lists them.
  - There are new warnings for a row that is active past its end date, an enabled account with a future start date, and an administrator's account that is enabled for somebody who started after it was disabled.
