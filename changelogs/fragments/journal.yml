bugfixes:
  - A journal that is emptied during a run, as by the ``copytruncate`` of logrotate, no longer fills with NUL bytes, and a journal that begins with them no longer refuses the next run.
  - An existing journal keeps the permissions of its group, so that a log shipper can read it. Only the permissions of others are removed.
  - The error about a journal that is append-only, or that the user may not write, now gives advice that fits.
  - The journal and the result no longer show a planned change as applied if it was never sent and the pod does not show it, such as the removal of a room's last owner.
  - A run that loses a race with another run no longer journals ``failed`` for a change that the pod shows.
  - An account that a run enables, and cannot take out of its old barrier group, is now disabled again. It used to stay enabled on both sides of the barrier. The same holds if the pod cannot be read to confirm the account's groups or its suspension.
  - A dry run that succeeds on an ``until`` retry now leaves a plan that can be approved.
  - When an approved plan does not cover a change, the error first names the cause, such as an incomplete plan, a start date that has passed, or a plan for another pod. The address of the pod is compared without letter case.
  - symphony_report - the report of a plan that is past a limit, or that skipped an account, says that the later tasks are missing from it.
  - symphony_report - a journal of several runs now has a row for an account that is created, disabled and enabled again.
minor_changes:
  - symphony_report - the report has a part for each pod. It begins with barrier crossings, privileges, access gained, sign-in changes and leavers, gives each person's name and department and the reason for each change, and shortens these sections last. Its headings and the columns of its counts have changed.
  - symphony_report - the report shows the roles, barrier groups and rooms that an enabled account comes back with, and points out a leaver and a joiner who may be one person. To learn this, a task with a journal reads the groups and rooms of each account that it enables.
  - symphony_review - three new columns at the end mark the built-in accounts, and say which pod was reviewed and when.
  - An approved plan that is more than seven days old gives a warning. With ``strict``, it is refused.
