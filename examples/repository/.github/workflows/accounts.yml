---
name: Accounts

"on":
  # This event runs main's workflow, with the pods' keys. Never check out the pull request here.
  pull_request_target: # zizmor: ignore[dangerous-triggers]
    branches: [main]
    types: [opened, reopened, synchronize, labeled, closed]
  schedule:
    - cron: 17 3 * * *

permissions: {}

env:
  GH_REPO: ${{ github.repository }}
  PR: ${{ github.event.pull_request.number }}
  COMMIT: ${{ github.event.pull_request.head.sha }}
  SYMPHONY_JOURNAL_NOTE: ${{ github.event.pull_request.head.sha || github.run_id }}
  PAST_LIMITS: ${{ github.event.label.name == 'past-limits' }}

jobs:
  plan:
    if: github.event.pull_request.state == 'open'
    runs-on: ubuntu-latest
    environment: pods
    concurrency: plan-${{ github.event.pull_request.number }}
    permissions: {contents: read, pull-requests: write}
    steps:
      - &checkout
        uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          ref: main # Without this, a re-run takes the commit of the first run.
          fetch-depth: 0 # fetch-data reads the pull request's commit.
          persist-credentials: false
      - &python
        uses: actions/setup-python@5fda3b95a4ea91299a34e894583c3862153e4b97 # v7.0.0
        with:
          python-version: "3.13"
      - run: scripts/install

      - name: Fetch the pull request's data
        env: &github
          GH_TOKEN: ${{ github.token }}
        run: scripts/github/fetch-data

      - name: Plan
        env: &pods
          UAT_PROVISIONER_KEY: ${{ secrets.UAT_PROVISIONER_KEY }}
          PROD_PROVISIONER_KEY: ${{ secrets.PROD_PROVISIONER_KEY }}
          VAULT_ADDR: ${{ vars.VAULT_ADDR }}
          VAULT_TOKEN: ${{ secrets.VAULT_TOKEN }}
        run: scripts/plan

      - name: Comment
        if: ${{ !cancelled() }}
        env: *github
        run: gh pr comment "$PR" --body-file report.md --edit-last --create-if-none

      - name: Offer the plan for approval
        uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with:
          name: plan-${{ github.event.pull_request.number }}-${{ github.event.pull_request.head.sha }}
          path: plan.jsonl
          overwrite: true

  apply:
    if: github.event.action == 'closed' && github.event.pull_request.merged
    runs-on: ubuntu-latest
    environment: pods
    concurrency: {group: apply, queue: max}
    permissions: {actions: read, contents: read, pull-requests: read}
    steps:
      - *checkout
      - *python
      - run: scripts/install

      - name: Fetch the approved plan
        env: *github
        run: scripts/github/fetch-approved-plan

      - name: Apply
        env: *pods
        run: scripts/apply approved/plan.jsonl

      - &keep
        name: Keep the journal
        if: always()
        uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with:
          name: journal-${{ github.job }}-${{ github.run_attempt }}
          path: journal.jsonl

  feed:
    if: github.event_name == 'schedule'
    runs-on: ubuntu-latest
    environment: pods
    concurrency: feed
    permissions: {contents: read}
    steps:
      - *checkout
      - *python
      - run: scripts/install

      - name: Apply the HR feed
        env:
          PROD_PROVISIONER_KEY: ${{ secrets.PROD_PROVISIONER_KEY }}
          HR_FEED_URL: ${{ secrets.HR_FEED_URL }}
          LINKS_REPOSITORY: ${{ secrets.LINKS_REPOSITORY }}
        run: scripts/apply-feed

      - *keep

  drift:
    if: github.event_name == 'schedule'
    runs-on: ubuntu-latest
    environment: pods
    permissions: {contents: read}
    steps:
      - *checkout
      - *python
      - run: scripts/install

      - name: Check for drift
        env: *pods
        run: scripts/check-drift
