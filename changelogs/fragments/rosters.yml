minor_changes:
  - symphony_users - read a directory's own records. ``src`` takes the JSON of Microsoft Graph, Okta, SCIM and ``Get-ADUser``, and ``users`` together with ``roster`` takes the results of ``community.general.ldap_search``. A reply that is one page of several is refused with ``disable_unlisted``.
  - symphony_users - add ``reactivate``, which is the default for the task's accounts, and ``timezone``, which says where a date without an offset begins and ends.
  - symphony_users - enabling an account from a file that has skipped columns and no state column is a doubt. So is disabling an unlisted account when a workbook has sheets that are not read. The lookup ``symphony_roster`` warns of both kinds of file.
  - rosters - add the layouts ``ldap``, ``scim``, ``okta_api`` and ``gam``, and recognise Google Workspace's short download. If a profile matches on groups, layouts fill ``member_of`` from ``memberOf`` or ``Groups``. With ``links``, they fill ``source_id``.
  - rosters - several columns that are mapped to ``display_name`` are joined with a space.
  - rosters - read the dates of LDAP and of PowerShell's JSON, workbooks whose parts are named with backslashes, and a row of labels that partly repeats the header.
bugfixes:
  - A start or end date in the year 1, 1601, 1753, 1899, 1900 or 1970 is a placeholder, and no longer disables an active person.
  - "symphony_users - ``state: null`` no longer enables a disabled account."
  - rosters - an end date at midnight means that whole day, unless it has an offset other than UTC's. It used to end access a day early.
  - rosters - a merged cell holds for all of its rows, and a formula with no saved value is refused. Both used to be read as empty. A cell of a workbook may have several lines.
  - rosters - decode the hex in which ``csvde`` writes accented text, and refuse the name of a .NET type. Both used to reach the pod as they were.
  - rosters - the column ``suspended`` of GAM marks a leaver, and no longer lifts a suspension on the pod.
  - rosters - a skipped column such as ``OnLeave`` no longer counts as marking leavers, and a past date in a skipped ``DateofTermination`` is refused. True in a column such as ``nsAccountLock`` no longer enables an account.
  - rosters - advice is given as YAML in a task, and as arguments in the lookup. LDIF, a cover sheet, a stray cell in a workbook and a comment in JSON are each named as the cause.
  - symphony_users - a YAML file may give its list as an alias, and may have several merge keys in one account.
  - symphony_users - stop reading a YAML or JSON file at the first account past the limit, and refuse a nearly empty sheet with one distant cell before it fills the memory.
