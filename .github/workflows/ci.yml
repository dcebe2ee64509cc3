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
        target: [demo, test, matrix CORES=2.16, matrix CORES=2.19, matrix CORES=newest]
    env:
      API_SPEC_DIR: ${{ github.workspace }}/spec
    steps:
      - uses: actions/checkout@v4
        with:
          path: collection
      - name: Fetch Symphony's API specification
        run: |
          git clone --quiet https://github.com/finos/symphony-api-spec spec
          git -C spec checkout --quiet cae9704
      - uses: actions/setup-python@v5
        with:
          # The last one is the default.
          python-version: |
            3.9
            3.13
            3.11
      - run: make ${{ matrix.target }}
        working-directory: collection
