release_summary: >-
  This release judges each change by what it does to access, and lets a person keep their account through a change of
  name. It reads a directory's own records and groups, manages several pods from one inventory, and reads features and
  disclaimers in bulk. Playbooks and files of earlier releases keep working, and each new guard is off until you ask for
  it, or only warns. Read the security fixes and the bugfixes, because some of them correct a result.
minor_changes:
  - symphony_user - new option ``timezone`` says in which zone a date or time without an offset is read.
bugfixes:
  - The modules no longer crash under Mitogen.
  - symphony_users - the error for an unknown option now lists every option, or says under which option it belongs.
