---
minor_changes:
  - >-
    ``examples/repository`` is a complete repository to copy. It manages the people, profiles and bots of two pods, with
    pipelines for GitHub and GitLab. A pull request is planned as data, and rehearsed on sandboxes with no secret.
  - >-
    The example pipeline keeps the links file of its nightly HR feed between runs.
security_fixes:
  - >-
    The GitHub workflow in the manual took an approval from anyone who could read the repository when it chose the plan
    to apply. It now counts only reviewers with write access, and installs ansible-core 2.22. If you copied the old
    workflow, take the check from ``examples/repository/scripts/github/fetch-approved-plan``.
