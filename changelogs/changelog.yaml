---
ancestor: null
releases:
  1.0.0:
    changes:
      major_changes:
        - Add the playbooks ``podops.symphony.export`` and ``podops.symphony.check_pod``,
          and the sandbox pod.
      release_summary: The first release. It is tested against a simulator and Symphony's
        published API specification, not against a real pod.
    fragments:
      - 1.0.0.yml
    modules:
      - description: Keep bots' keys and SDK configs (part of the role symphony\_bots)
        name: symphony_bot_credentials
        namespace: ''
      - description: Write a Symphony pod's accounts to a YAML file
        name: symphony_export
        namespace: ''
      - description: Test whether a Symphony pod behaves as this collection assumes
        name: symphony_pod_check
        namespace: ''
      - description: Manage an account on a Symphony pod
        name: symphony_user
        namespace: ''
      - description: Read accounts on a Symphony pod
        name: symphony_user_info
        namespace: ''
      - description: Manage many accounts on a Symphony pod in one task
        name: symphony_users
        namespace: ''
    objects:
      role:
        - description: Manage Symphony bots, their keys and their SDK configs
          name: symphony_bots
          namespace: null
    plugins:
      filter:
        - description: Turn bots into accounts (part of the role symphony\_bots)
          name: symphony_bot_accounts
          namespace: null
      lookup:
        - description: Read a CSV or TSV file as a list of Symphony accounts
          name: symphony_roster
          namespace: null
    release_date: '2026-12-21'
  1.1.0:
    changes:
      bugfixes:
        - All modules - a private key with a literal ``\r\n`` for each line break
          is read. One that is wrapped in base64 or in OpenSSH's format, or a path
          in ``auth_private_key_content``, is named as such, with the fix.
        - All modules - certificate login works with requests 2.32.2 to 2.32.4 and
          a folder of CAs, and to an IP address with urllib3 1.26.5.
        - All modules - errors name the real cause for a CA without ``keyUsage``,
          an expired certificate, a wrong host name and a PKCS#12 file that is encrypted
          with RC2.
        - All modules - the system's CAs are trusted also where OpenSSL has a folder
          of them and no file (``SSL_CERT_DIR``).
        - symphony_bots - ``publickey.pem`` of a bot that brings its own key changes
          only once the pod has accepted that key.
        - symphony_bots - a value of ``omit`` in a bot or a bundle counts as left
          out. It crashed the role on ansible-core 2.19, and on 2.16 kept ``symphony_bots_email_domain``
          from applying.
        - symphony_bots - the role runs in a play with several hosts if only one of
          them runs it, as with ``run_once``.
        - symphony_bots, export - a file that is a symbolic link stays one, and its
          target is written. A rotation used to replace a linked ``privatekey.pem``,
          and leave the old key in its target.
        - symphony_export - leave out ``user_metadata`` unless ``include`` names it.
          Symphony reserves the field, and applying an older export overwrote the
          pod's newer values.
        - symphony_pod_check - every answer of the trial that contradicts what the
          collection relies on is marked ``FAILED``, and fails the task.
        - symphony_roster lookup - a disabled account is no longer enabled by an empty
          state cell, a row that is cut off, a key of ``columns`` that matches no
          header, or ``ignore_unknown_columns`` dropping the column that marks leavers.
        - symphony_roster lookup - refuse a row that is not split, or holds another
          row.
        - symphony_roster lookup - refuse or warn of lost and garbled letters, ``NULL``,
          rows that an unquoted comma has shifted, and rows that were dropped because
          their first cell starts with ``#``.
        - symphony_user, symphony_users - an absent account is also found by ``renamed_from``.
        - symphony_user, symphony_users - an inactive disclaimer no longer makes an
          active one of the same name ambiguous.
        - symphony_user, symphony_users - another role is suggested only for a typo,
          and a failure in check mode says when an earlier task may be the cause.
        - symphony_user, symphony_users - invisible characters in a username or email
          no longer create a look-alike account, and names match however their accents
          are encoded.
        - symphony_user, symphony_users - turning off an app that the pod does not
          list is no change.
        - symphony_users - a delegate may be named by the username that the same list
          renames.
      major_changes:
        - Change control - ``journal`` records each change, and in check mode the
          plan. ``approved_plan`` holds a run to a plan that was reviewed. Both cover
          the modules and the role.
      minor_changes:
        - All modules - the number of requests in flight starts at 16 and follows
          the pod. It grows while replies stay fast, and shrinks when they slow down
          or a 429 or a time-out comes. A given ``concurrency`` is kept exactly.
        - The GitOps guide's workflow comments the plan on the pull request, applies
          only the approved plan, and applies an HR feed under limits. The guide also
          has a credential type for AWX and Automation Platform. If you copied the
          earlier workflow, replace it, because re-running one of its old runs applies
          the old roster.
        - The playbook ``podops.symphony.report`` turns a journal into Markdown for
          a reviewer. It needs no pod or login.
        - The playbook ``podops.symphony.review`` writes an access review as a CSV
          file for Excel.
        - sandbox - ``--workers`` limits how many requests it serves at once, so that
          the others queue.
        - sandbox - it simulates information barrier groups, rooms and sessions.
        - symphony_bots - ``journal`` and ``approved_plan`` cover the role, and ``symphony_bots_limits``
          sets its limits.
        - symphony_bots - ``symphony_bots_key_max_age_days``, and ``key_max_age_days``
          on a bot, rotate keys by age. A bot's folder gets the file ``key-dates.json``
          with its next key, or when a limit is first set.
        - symphony_bots - ``symphony_bots_store`` keeps the credentials in HashiCorp
          Vault or OpenBao instead of a folder. It needs ``hvac``.
        - symphony_bots - a custom bundle can grant all that a profile can.
        - symphony_bots - the role sets ``symphony_bots_credentials``, which tells
          a deployment whose key changed.
        - symphony_pod_check - the trial also reports on short keys, sessions, and
          the barrier groups and room that ``test_barrier_groups`` and ``test_room``
          name.
        - symphony_roster lookup - add ``value_map`` to translate cells, and let one
          column feed several options.
        - symphony_roster lookup - read ``.xlsx`` workbooks if ``python-calamine``
          is installed, and add ``sheet``.
        - symphony_roster lookup - read hire and termination dates as ``start_date``
          and ``end_date``.
        - symphony_roster lookup - read yes, no and the usual words for leavers as
          a state, dates with a month's name, and roles and features in any case.
          Skip a row of labels and a footer.
        - symphony_roster lookup - recognise the exports of Entra ID, Microsoft 365,
          Active Directory, Okta, Google Workspace, BambooHR and Symphony's PowerShell
          scripts, or name one with ``layout``.
        - symphony_user, symphony_users - ``parked_email`` frees a leaver's address
          for a successor, and never enables the leaver.
        - symphony_user, symphony_users - a plan warns if the account that logs in
          lacks ``USER_PROVISIONING``.
        - symphony_user, symphony_users - warn when a disabled account is enabled
          under another email, when a key has fewer than 4096 bits, and when a disclaimer
          is not active.
        - symphony_user, symphony_users, symphony_bots - ``barrier_groups`` and ``rooms``
          manage information barrier groups and room memberships. Rosters and profiles
          take them too.
        - symphony_user, symphony_users, symphony_bots - ``hand_over_to`` passes a
          leaver's rooms on, and ``end_sessions`` logs the leaver out. ``disable_unlisted``
          takes both.
        - symphony_user, symphony_users, symphony_bots role - ``start_date`` and ``end_date``
          decide when an account is created and disabled.
        - symphony_user_info, symphony_export, symphony_review - ``include`` takes
          ``barrier_groups``.
        - symphony_users - ``disable_unlisted.exclude_roles`` spares the holders of
          some roles.
        - symphony_users - ``limits`` refuses a plan that creates, updates, disables,
          enables or privileges too many accounts.
        - 'symphony_users - ``on_invalid: skip`` leaves an account with a problem
          alone, and goes ahead with the others.'
        - symphony_users - ``profiles`` give access by attribute, and take it from
          an account that no longer matches.
        - symphony_users - ``src`` takes rosters, YAML or JSON lists and exports as
          files, vault-encrypted or not, and ``roster`` says how to read them. It
          is much quicker than ``users``, and each problem names its file and line.
        - symphony_users - a long run prints its progress about every five seconds.
        - symphony_users - an address can pass from one account to another in one
          list. A swap is refused.
        - symphony_users - the pod's account list is read several pages at a time,
          and many updates are confirmed with one pass over it in place of a read
          each.
      release_summary: 'An export in, a reviewed plan out. This release reads directory
        and HR exports as they are, applies only an approved

        plan, sets limits and keeps a journal. It adds profiles, dates, information
        barriers, rooms, and a secret store for

        bots. Playbooks and files of 1.0.0 keep working, and each new guard is off
        until you ask for it.

        '
      security_fixes:
        - All modules - a private key that was wrapped in base64, or lacked its BEGIN
          line, was printed if it was given in place of a path, and could be sent
          to the pod in an account's option. It is now refused in any option, variable
          or dictionary key, and never shown.
    fragments:
      - 1.1.0.yml
      - barriers-and-rooms.yml
      - bots.yml
      - change-control.yml
      - keys-and-tls.yml
      - lifecycle-basics.yml
      - pace.yml
      - pod-check.yml
      - reports.yml
      - roster-exports.yml
      - src.yml
      - who-is-who.yml
    modules:
      - description: Turn a journal of Symphony account changes into Markdown
        name: symphony_report
        namespace: ''
      - description: Write an access review of a Symphony pod as CSV
        name: symphony_review
        namespace: ''
    plugins:
      filter:
        - description: Turn bundles into profiles (part of the role symphony\_bots)
          name: symphony_bot_profiles
          namespace: null
        - description: Drop omitted values (part of the role symphony\_bots)
          name: symphony_without_omitted
          namespace: null
    release_date: '2026-12-22'
  1.2.0:
    changes:
      bugfixes:
        - A change that turns out to be needed only during a run, as when a pod hides
          the barrier groups of a disabled account, is now held to the ``limits``
          too.
        - A dry run that succeeds on an ``until`` retry now leaves a plan that can
          be approved.
        - A journal that is emptied during a run, as by the ``copytruncate`` of logrotate,
          no longer fills with NUL bytes, and a journal that begins with them no longer
          refuses the next run.
        - A run that loses a race with another run no longer journals ``failed`` for
          a change that the pod shows.
        - A start or end date in the year 1, 1601, 1753, 1899, 1900 or 1970 is a placeholder,
          and no longer disables an active person.
        - Accounts no longer fail with HTTP 401 when the pod ends sessions during
          a long run. The message for a refused session names ``session_token`` only
          if it was given.
        - An account is no longer missed when the pod's list shifts between two pages.
          That could leave it out of an export or a review, or keep it enabled despite
          ``disable_unlisted``. The lists of rooms and of a barrier group's members
          are checked in the same way.
        - An account that a run enables, and cannot take out of its old barrier group,
          is now disabled again. It used to stay enabled on both sides of the barrier.
          The same holds if the pod cannot be read to confirm the account's groups
          or its suspension.
        - An execution environment now gets ``hvac`` and ``python-calamine``.
        - An existing journal keeps the permissions of its group, so that a log shipper
          can read it. Only the permissions of others are removed.
        - The error about a journal that is append-only, or that the user may not
          write, now gives advice that fits.
        - The first page of a barrier group's members is asked for without ``skip``,
          which must be positive.
        - The journal and the result no longer show a planned change as applied if
          it was never sent and the pod does not show it, such as the removal of a
          room's last owner.
        - The limit ``privileged`` now counts an account that is enabled again while
          it holds a role. It no longer takes a barrier group whose policies are all
          switched off for a restriction.
        - The modules no longer crash under Mitogen.
        - When an approved plan does not cover a change, the error first names the
          cause, such as an incomplete plan, a start date that has passed, or a plan
          for another pod. The address of the pod is compared without letter case.
        - When the pod refuses an app, the message names the app.
        - When the pod refuses to add someone to a room, the message says that the
          provisioning account may need to own the room, or to be outside it.
        - rosters - a merged cell holds for all of its rows, and a formula with no
          saved value is refused. Both used to be read as empty. A cell of a workbook
          may have several lines.
        - rosters - a skipped column such as ``OnLeave`` no longer counts as marking
          leavers, and a past date in a skipped ``DateofTermination`` is refused.
          True in a column such as ``nsAccountLock`` no longer enables an account.
        - rosters - advice is given as YAML in a task, and as arguments in the lookup.
          LDIF, a cover sheet, a stray cell in a workbook and a comment in JSON are
          each named as the cause.
        - rosters - an end date at midnight means that whole day, unless it has an
          offset other than UTC's. It used to end access a day early.
        - rosters - decode the hex in which ``csvde`` writes accented text, and refuse
          the name of a .NET type. Both used to reach the pod as they were.
        - rosters - the column ``suspended`` of GAM marks a leaver, and no longer
          lifts a suspension on the pod.
        - symphony_bots - a run as root keeps the owner and group of each file that
          it replaces, and gives a new file those of the bot's folder. Exports and
          reports keep their owner and group too.
        - symphony_bots - the store's ``ca_path`` and ``VAULT_CAPATH`` may be a folder
          of plain PEM files, ``ca_path`` works with hvac 0.11 and 1.1, and the role
          waits as long as a rate quota's ``Retry-After`` asks.
        - symphony_bots - under the strategy ``free``, two hosts no longer each make
          a key for the same bot.
        - symphony_bots - when a store's standby node serves stale reads, a rotation
          no longer ends with ``key_changed`` false and the old key in the store.
          The role waits for the new key, and fails if it cannot see it.
        - symphony_report - a journal of several runs now has a row for an account
          that is created, disabled and enabled again.
        - symphony_report - the report of a plan that is past a limit, or that skipped
          an account, says that the later tasks are missing from it.
        - 'symphony_users - ``state: null`` no longer enables a disabled account.'
        - symphony_users - a YAML file may give its list as an alias, and may have
          several merge keys in one account.
        - symphony_users - a profile now matches text that equals its pattern, such
          as ``[UK] Deals``, and ignores differences in spacing and Unicode form.
          An account that such a profile missed before now gets its access.
        - symphony_users - a vault-encrypted ``src`` no longer turns pipelining on
          if you have turned it off.
        - symphony_users - rows that agree that a person has left now disable the
          account. They used to be refused as duplicates.
        - symphony_users - stop reading a YAML or JSON file at the first account past
          the limit, and refuse a nearly empty sheet with one distant cell before
          it fills the memory.
        - symphony_users - the error for an unknown option now lists every option,
          or says under which option it belongs.
        - symphony_users - with ``on_invalid=skip``, two rows for one person no longer
          turn ``disable_unlisted`` off for everybody else.
      minor_changes:
        - A host in the inventory group ``symphony_pods`` stands for a pod, and has
          its login in the variable ``symphony_connection``. One play then manages
          all pods. Such a host never takes its login from the environment.
        - An approved plan that is more than seven days old gives a warning. With
          ``strict``, it is refused.
        - Each journal line has the ``effects`` of its change, the ``reason`` for
          it, and the person's ``display_name`` and ``department``.
        - New option ``strict``, or ``SYMPHONY_STRICT``, turns each doubt into a problem
          with the input. A doubt is a warning about access. ``docs/guards.md`` lists
          them.
        - The example pipeline keeps the links file of its nightly HR feed between
          runs.
        - The modules use Python's ordinary imports. They no longer start a child
          process or replace the importer. A loop over ``symphony_user`` is slower
          for it, and a dry run that creates very many accounts needs more memory.
        - The playbooks ``export``, ``review`` and ``check_pod`` run on ``symphony_pods``
          if the inventory has that group, and honour ``--limit``. If a run covers
          several pods, each pod gets its own file.
        - There are new warnings for a row that is active past its end date, an enabled
          account with a future start date, and an administrator's account that is
          enabled for somebody who started after it was disabled.
        - There are new warnings for an account that would be created or enabled in
          no barrier group, or be on both sides of a barrier, and for a profile that
          matches only because a cell is empty.
        - '``examples/repository`` is a complete repository to copy. It manages the
          people, profiles and bots of two pods, with pipelines for GitHub and GitLab.
          A pull request is planned as data, and rehearsed on sandboxes with no secret.'
        - rosters - add the layouts ``ldap``, ``scim``, ``okta_api`` and ``gam``,
          and recognise Google Workspace's short download. If a profile matches on
          groups, layouts fill ``member_of`` from ``memberOf`` or ``Groups``. With
          ``links``, they fill ``source_id``.
        - rosters - read the dates of LDAP and of PowerShell's JSON, workbooks whose
          parts are named with backslashes, and a row of labels that partly repeats
          the header.
        - rosters - several columns that are mapped to ``display_name`` are joined
          with a space.
        - sandbox - ``--seed FILE`` gives the sandbox your own apps, disclaimers,
          barrier groups, rooms and features.
        - sandbox - repeat ``--port`` to start several pods. ``--key FILE`` keeps
          the provisioner's key at a path that an inventory can name.
        - 'symphony_bots - a bot''s own ``config`` is merged over ``symphony_bots_config``.
          With ``config_layout: spring``, on a bot or as ``symphony_bots_config_layout``,
          the role also writes ``application.yaml`` for the Spring starter and the
          WDK.'
        - symphony_bots - each entry of ``symphony_bots_credentials`` has ``key_is_known``,
          which is false when the pod holds a key that did not come from the role.
          Under ``strict``, such a key makes the role fail.
        - symphony_bots - one play can run the role on every host of ``symphony_pods``.
          The role refuses only two hosts with the same pod, or with the same folder
          or store path for different pods.
        - symphony_bots - the role takes the new limits in ``symphony_bots_limits``,
          has ``symphony_bots_on_limit``, and follows ``strict``.
        - symphony_bots - the store reads ``BAO_ADDR``, ``BAO_TOKEN`` and the other
          ``BAO_`` variables, takes ``client_cert`` and ``client_key``, and needs
          no token behind an agent with auto-auth.
        - symphony_pod_check - the trial asks whether the caller can add someone to
          a room in which it is a plain member. For that, the caller joins ``test_room``
          for a moment.
        - symphony_pod_check - the trial reports how the pod's lists of holders behave.
          For that, a test account holds one of the pod's disclaimers for a moment.
        - symphony_report - the report has a part for each pod. It begins with barrier
          crossings, privileges, access gained, sign-in changes and leavers, gives
          each person's name and department and the reason for each change, and shortens
          these sections last. Its headings and the columns of its counts have changed.
        - symphony_report - the report shows the roles, barrier groups and rooms that
          an enabled account comes back with, and points out a leaver and a joiner
          who may be one person. To learn this, a task with a journal reads the groups
          and rooms of each account that it enables.
        - symphony_review - three new columns at the end mark the built-in accounts,
          and say which pod was reviewed and when.
        - symphony_user - new option ``timezone`` says in which zone a date or time
          without an offset is read.
        - symphony_user, symphony_users - warn if a leaver's username is unknown and
          an enabled account has the leaver's email. With ``strict``, that is a problem.
        - symphony_users - a profile can match ``member_of``, a new account option
          that lists a person's directory groups.
        - symphony_users - a profile with ``fallback`` is for the accounts that no
          profile with a ``match`` has matched.
        - symphony_users - a task that changes something prints its one-line summary.
        - symphony_users - add ``reactivate``, which is the default for the task's
          accounts, and ``timezone``, which says where a date without an offset begins
          and ends.
        - symphony_users - add the option ``links``, a file that links each person's
          ``source_id`` to their account. A person then keeps their account when their
          username or email changes, and a namesake never inherits it.
        - symphony_users - enabling an account from a file that has skipped columns
          and no state column is a doubt. So is disabling an unlisted account when
          a workbook has sheets that are not read. The lookup ``symphony_roster``
          warns of both kinds of file.
        - symphony_users - new ``limits`` count changes by their effect on access.
          They are ``barriers``, ``granted``, ``revoked`` and ``sign_in``, and ``default``
          sets every limit that is not named.
        - symphony_users - new option ``exclusive_roles`` removes the roles that neither
          a profile nor the account's own options give.
        - symphony_users - new option ``on_limit`` can hold back only the accounts
          that an exceeded limit counts.
        - symphony_users - read a directory's own records. ``src`` takes the JSON
          of Microsoft Graph, Okta, SCIM and ``Get-ADUser``, and ``users`` together
          with ``roster`` takes the results of ``community.general.ldap_search``.
          A reply that is one page of several is refused with ``disable_unlisted``.
        - symphony_users - warn of each enabled account that is not in the list and
          that only ``exclude_roles`` spares.
        - symphony_users - warn when the decrypted content of ``src`` is written to
          a file, as it is with ``async``, with ``ANSIBLE_KEEP_REMOTE_FILES`` and
          without pipelining.
        - symphony_users, symphony_user_info, symphony_export, symphony_review - features
          and disclaimers are read from the pod's lists of holders when that takes
          fewer requests than reading each account. A sample of accounts, and every
          account that is about to change, is still read by itself. If one disagrees
          with the lists, the task reads every account and warns.
      release_summary: This release judges each change by what it does to access,
        and lets a person keep their account through a change of name. It reads a
        directory's own records and groups, manages several pods from one inventory,
        and reads features and disclaimers in bulk. Playbooks and files of earlier
        releases keep working, and each new guard is off until you ask for it, or
        only warns. Read the security fixes and the bugfixes, because some of them
        correct a result.
      security_fixes:
        - A relative ``journal`` or ``approved_plan`` named another file in each imported
          playbook's folder. It now starts at the folder of the first playbook on
          the command line, and so does the ``src`` of ``symphony_report``.
        - The GitHub workflow in the manual took an approval from anyone who could
          read the repository when it chose the plan to apply. It now counts only
          reviewers with write access, and installs ansible-core 2.22. If you copied
          the old workflow, take the check from ``examples/repository/scripts/github/fetch-approved-plan``.
        - The message for an ``avatar`` that cannot be read no longer quotes its path.
          A path such as ``$NAME`` in a roster could show the value of that environment
          variable.
        - '``SYMPHONY_APPROVED_PLAN`` and ``SYMPHONY_JOURNAL`` were ignored by a task
          that ran under ``become`` or on another host, so that task could write without
          approval. They now hold under ``become``, and a task on another host refuses
          to write.'
        - symphony_bots - a new bot that took the former username of a renamed bot
          got that bot's private key. It now gets a new key. If two listed bots share
          a key already, the role warns. Give both bots new keys, and revoke the previous
          ones.
        - symphony_pod_check - with ``create_test_accounts``, the check ignored a
          journal and an approved plan. It now refuses to run while either is set.
    fragments:
      - 1.2.0.yml
      - apps-and-avatars.yml
      - bots.yml
      - controller.yml
      - doubts.yml
      - duplicate-rows.yml
      - example-repository.yml
      - holder-lists.yml
      - journal.yml
      - limits.yml
      - links.yml
      - ordinary-imports.yml
      - profiles.yml
      - rosters.yml
      - sandbox-seed.yml
      - sessions-and-pages.yml
      - several-pods.yml
    release_date: '2026-12-24'
  1.3.0:
    changes:
      bugfixes:
        - A feature that an account's own list does not mention is off, also in reports
          and exports. On a pod that omits such features, a long list no longer needs
          a request for each account.
        - A local task stops writing within five seconds when its playbook is killed
          or its ``timeout`` runs out. It used to go on to the end.
        - A lone surrogate in the pod's text no longer crashes a task after its writes.
        - A proxy's password may have characters outside Latin-1, which are sent as
          UTF-8.
        - A real run that was refused before it had a plan left no line in the journal,
          so its report said "No changes".
        - A reply that trickles in ends after three times ``timeout``.
        - A run stops once the pod has answered only 429 for 180 seconds. Each account
          used to wait that long by itself.
        - Ctrl-C no longer leaves the options of a task, with their secrets, in Ansible's
          temporary folder.
        - In the example repository, ``drift.yml`` applied everything if it was started
          without ``--check``.
        - In the example repository, ``scripts/install`` works on Python 3.11, and
          the collection's own playbooks work on the sandboxes.
        - In the example repository, an account that was disabled in the portal blocked
          every plan, and a plan past the limits enabled it again. It now stays disabled
          until its ``reactivate`` in ``data/`` is true.
        - Messages and warnings spell out control characters and direction marks,
          such as ``<U+001B>``.
        - Only the first 20 warnings were printed, so a doubt could be hidden.
        - The journal no longer records a hand-over twice when a leaver owns two rooms
          of the same name. A room that shares its name with another room of the leaver
          is always shown with its ID.
        - symphony_bots - a reply from the secret store that trickles in ends after
          three times ``timeout``.
        - symphony_bots role - a credentials file, or a certificate file for the store,
          of more than 10 MB is refused at once.
        - symphony_bots role - a dry run gives the ``age_days`` of the key in service.
          It gave 0 for a key that it would rotate.
        - symphony_report - the report of a real run merged an account's changes,
          so a value that held for a while could be missing. Each change is now shown,
          with its own time and ``journal_note``.
        - symphony_review - a very large file at ``dest`` was read into memory as
          a whole.
        - symphony_user and symphony_users - a line break at the end of a new account's
          password is dropped, with a warning. A password that has another control
          character, or that is already a crypt hash, is refused when the account
          is to be created. Each of these made an account that nobody could log in
          to.
        - symphony_user and symphony_users - a write that the pod accepted or did
          not clearly answer, and that no read has shown, is now ``unknown`` in the
          journal, and the task is ``changed``. It used to be ``failed``.
        - symphony_user and symphony_users - an account that another run created first
          is no longer reported as created, on a pod that refuses a duplicate with
          the status 500.
        - symphony_users - Active Directory's ``memberOf;range=0-1499`` is refused
          if the groups are needed. It was read as no groups.
        - symphony_users - ``disable_unlisted`` matches ``usernames`` and ``exclude``
          as a profile's ``match`` does. It used to disable an excluded account whose
          name has brackets, or that the pod holds in another Unicode form.
        - symphony_users - a run that waits for another run's links file says so,
          and gives up after ten minutes.
        - symphony_users - a vault-encrypted ``src`` no longer reads the variable
          ``vars``, which ansible-core deprecates.
        - symphony_users - the fields of a person's groups, such as ``memberOf.securityEnabled``,
          are no longer taken for signs of a leaver.
        - symphony_users, symphony_roster - a header that ``columns`` maps to ``state``
          must exist, even if another column gives a state too. Of several files that
          share ``columns``, one must have it.
        - symphony_users, symphony_roster - an account that expires in Active Directory
          at midnight loses access at that moment, and not a day later.
      minor_changes:
        - A key file that is encrypted with Ansible Vault, and a Python older than
          3.9, are named as the cause of a failure.
        - A key or certificate file over 1 MB, a file of CAs over 16 MB, and a journal
          or approved plan over 2,048 MB are refused at once.
        - A local task does its work in the controller, without starting a module,
          and the items of a loop share one login. Set ``SYMPHONY_RUN_AS_MODULE=true``
          to always run the module.
        - A plan reads each room once, however many leavers own it, and a task never
          has more than about 100 threads.
        - An option of another module for user accounts, such as ``enabled``, ``append``
          or ``update_password``, gets advice on what to write instead. Another spelling
          is suggested only for a typo.
        - Doubts are printed first, and the accounts that have the same kind of warning
          share one line. The journal of a real run now also keeps a warning that
          comes with no change.
        - Reads that do not depend on each other are sent at the same time.
        - The example repository has GitLab jobs that plan and apply past the limits,
          so that pipeline variables can be turned off.
        - The folder ``schemas/`` has JSON Schemas for a list of accounts, for profiles
          and for bots.
        - The new role ``symphony_bot_deploy`` puts a bot's key and configuration
          on its server, and restarts the bot when they have changed.
        - The rule ``args[module]`` of ansible-lint now checks the modules' options.
        - Two new guides show how to bootstrap an environment, and what to do in an
          emergency.
        - symphony_bots - without ``ca_path``, the secret store is checked against
          the same system CAs as the pod.
        - symphony_bots role - ``symphony_bots_state`` with the value ``absent`` retires
          every listed bot.
        - symphony_bots role - the role warns when it saves a private key in a Git
          checkout that does not ignore it.
        - symphony_export - a comment in the file names the pod. A file that lacks
          only that comment gets it without ``force``.
        - symphony_export - the task warns if the pod has barrier groups and the export
          leaves them out.
        - symphony_pod_check - tries each kind of read that tasks rely on, and warns
          of one that the pod or a gateway refuses. The trial also asks whether company
          names must be configured, and whether accounts list the features that are
          off.
        - symphony_report - ``accounts`` and ``since`` narrow the report, and an account
          is followed through renames by its ID. The playbook takes them as ``symphony_report_accounts``
          and ``symphony_report_since``.
        - symphony_report - the report begins with the accounts that are held back,
          the reason, and the step that releases them. The report of a long journal
          needs much less memory.
        - symphony_report - the result has the Markdown as ``content``, also in a
          dry run.
        - symphony_user - the module does not load the code that reads rosters, so Ansible
          has less to pack and to start.
        - symphony_user and symphony_users - a task warns if a new account gets an
          empty password, and if it gives a password to an account that it enables
          again, which keeps its old password.
        - symphony_user and symphony_users - the new option ``password_dir`` generates
          a first password for each end user who is created without one, and saves
          it in a file.
        - symphony_users - ``disable_unlisted.linked`` makes the list own exactly
          the accounts in the links file.
        - symphony_users - ``state=absent`` on the task makes every listed account
          a leaver.
        - symphony_users - a leaver's row no longer gets a link to an account that
          was disabled before, except in the first run, or to an account that holds
          roles under another username.
        - symphony_users - an active row whose end date passed within the last seven
          days is no longer a doubt. The account is disabled, with a warning.
        - 'symphony_users - an item of ``src`` may be ``{path: ..., roster: ...}``,
          so that each file has its own columns.'
        - symphony_users - another system's records that have the key ``username``
          get one message, which names ``roster``. A postal column ``State`` gets
          the advice to skip it.
        - symphony_users - new accounts are created and put in their barrier groups
          50 at a time.
        - 'symphony_users - new doubts: a person with exactly 20 groups from Microsoft
          Graph would lose what a profile gives; an account would be created or enabled
          without a skipped column such as ``StartDate`` or ``Barrier Groups``; a
          column ``suspended`` that may be another system''s would end a suspension;
          an account would be enabled from a file that lacks a state column which
          the task''s other files have; a public key comes from the export of another
          pod.'
        - 'symphony_users - new warnings: a layout''s state column is missing or empty
          in every row; an Okta list has no deprovisioned user, and the task has no
          ``disable_unlisted``; a layout would write a company name that no account
          on the pod has. If the pod refuses a company name, the message says what
          to do.'
        - symphony_users - profiles are much quicker with many directory groups, and
          with many rooms.
        - symphony_users - the links file may have an account ID in quotes, a source
          ID that is a number or has spaces around it, and a line without ``username``.
          It may be UTF-16, and it has a limit of 100 MB.
        - symphony_users - the message of a failure begins with the accounts that
          can log in without their restrictions, and then says who failed and why.
          The counts are now on its last line.
        - symphony_users - the task warns if it creates an account with the same first
          and last name as one that it disables.
        - symphony_users - there are three new doubts with ``links``. A linked row
          changes its first name, last name and email at once. A person who has no
          link would adopt and enable a disabled account. An adoption would rename
          an account that holds roles.
        - symphony_users - with ``links``, ``reactivate=rehires`` enables only the
          accounts that the task itself has disabled. The links file remembers them
          from this release on, so earlier leavers stay disabled, with a warning.
        - symphony_users - with ``links``, finishing an account that a stopped run
          has created counts only under the limit ``privileged``, for up to seven
          days.
        - symphony_users - with ``links``, the rows that have one source ID are one
          person, and a ``same_as`` line in the links file joins two source IDs.
      release_summary: A local task now does its work in the controller, which makes
        ``symphony_user`` several times as quick. First passwords are checked, or
        generated. A new role deploys a bot's credentials. A nightly feed remembers
        what it did, so it keeps lock-outs and finishes a stopped run. Playbooks and
        files of earlier releases keep working.
      security_fixes:
        - A proxy's login with a backslash, as in ``CORP\svc``, could be sent to the
          wrong host. A login that needs URL encoding is now refused before any connection,
          also in ``HTTPS_PROXY``.
        - If you run the example's pipeline, compare your settings with ``docs/ci.md``.
          On GitLab, turn off "Allow job retries for rollback deployments", which
          lets somebody run an old ``apply`` again.
        - symphony_bots - a login in ``HTTPS_PROXY`` that needs URL encoding is refused
          before any connection to the secret store, as it is for the pod.
    fragments:
      - bot-deployment.yml
      - connecting.yml
      - direct-call.yml
      - directories.yml
      - example-repository.yml
      - export-origin.yml
      - findings.yml
      - first-passwords.yml
      - habits.yml
      - nightly-feeds.yml
      - release.yml
      - report-history.yml
      - secret-store-connection.yml
      - src-items.yml
    objects:
      role:
        - description: Put a bot's credentials on the server that runs the bot
          name: symphony_bot_deploy
          namespace: null
    release_date: '2026-12-25'
