---
name: Rehearse

# This workflow runs the pull request's own playbooks, so it must never get a secret.
"on":
  pull_request:
    branches: [main]

permissions:
  contents: read

jobs:
  rehearse:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-python@5fda3b95a4ea91299a34e894583c3862153e4b97 # v7.0.0
        with:
          python-version: "3.13"
      - run: scripts/install
      - run: scripts/rehearse
