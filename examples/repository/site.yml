---
- name: Manage the accounts that are kept in git
  hosts: symphony_pods
  gather_facts: false
  module_defaults:
    group/podops.symphony.pod:
      strict: true
  tasks:
    - name: Check that the data names no file on the runner
      ansible.builtin.assert:
        that:
          - people | selectattr('avatar', 'defined') | list == []
          - bots | selectattr('avatar', 'defined') | list == []
        fail_msg: An avatar is read from a file on the runner, so data/ may not set one. Set it in a task of site.yml.
        quiet: true
      vars:
        people: "{{ query('podops.symphony.symphony_roster', 'data/people.csv') }}"

    - name: Manage the people
      podops.symphony.symphony_users:
        src: data/people.csv
        profiles: "{{ profiles }}"
        exclusive_roles: true
        disable_unlisted:
          usernames: ["*"]
          # hr.yml owns the usernames that are addresses.
          exclude: [admin*, "*@example.com"]
          # people_limits has the limit on leavers, so this one is out of its way.
          max: 1000
        limits: "{{ people_limits }}"
      register: people_result

    - name: Manage the bots
      ansible.builtin.import_role:
        name: podops.symphony.symphony_bots
      vars:
        symphony_bots_accounts: "{{ bots }}"
