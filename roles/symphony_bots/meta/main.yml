---
galaxy_info:
  author: The podops.symphony maintainers
  description: Symphony bot accounts from standard bundles, with keys and an SDK config.
  license: GPL-3.0-or-later
  min_ansible_version: "2.16"
dependencies: []
