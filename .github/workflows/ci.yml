---
name: CI

"on":
  pull_request:
  push:
    branches: [main]
  schedule:
    # A new ansible-core can break the collection without any commit.
    - cron: 17 4 * * 1

permissions:
  contents: read

jobs:
  make:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        target: [demo, ldap test, ldap matrix CORES=2.16, ldap matrix CORES=newest]
    env:
      API_SPEC_DIR: ${{ github.workspace }}/spec
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          path: collection
          persist-credentials: false
      - name: Fetch Symphony's API specification
        run: |
          git clone --quiet https://github.com/finos/symphony-api-spec spec
          git -C spec checkout --quiet cae9704
      - uses: actions/setup-python@5fda3b95a4ea91299a34e894583c3862153e4b97 # v7.0.0
        with:
          # The last one is the default.
          python-version: |
            3.9
            3.13
            3.11
      - name: Install the programs that the tests need
        if: matrix.target != 'demo'
        run: |
          sudo collection/.ci/install
          # Ubuntu's profile confines slapd to the system's own database folder.
          sudo apparmor_parser --remove /etc/apparmor.d/usr.sbin.slapd || true
      # The runner has conda, with which make fetches Vault.
      - run: make $TARGET
        working-directory: collection
        env:
          TARGET: ${{ matrix.target }}
