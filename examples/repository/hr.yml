---
# scripts/apply-feed fetches feed.csv and the folder links, and then runs this playbook.
- name: Manage the accounts that come from HR
  hosts: prod
  gather_facts: false
  tasks:
    - name: Manage the employees
      podops.symphony.symphony_users:
        src: feed.csv
        links: links/{{ inventory_hostname }}.jsonl
        profiles: "{{ profiles }}"
        disable_unlisted:
          usernames: ["*@example.com"]
        # Nobody reviews the feed, so these settings stand in for the reviewer.
        strict: true
        limits: {default: 0, created: 50, updated: 200, disabled: 10, granted: 10, revoked: 10, sign_in: 3}
        on_invalid: skip
        on_limit: skip
