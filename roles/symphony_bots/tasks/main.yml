---
- name: Check that one host makes the keys
  ansible.builtin.assert:
    that: ansible_play_batch | length == 1
    fail_msg: >-
      Hosts that run this role at the same time would replace each other's keys.
      Run it in a play with one host, such as localhost, or set serial to 1.
    quiet: true

- name: Prepare
  block:
    - name: Check the bots and put new keys on disk
      podops.symphony.symphony_bot_credentials:
        step: prepare
        dir: "{{ symphony_bots_dir }}"
        bots: "{{ symphony_bots_entries }}"
        bundles: "{{ symphony_bots_all_bundles }}"
        email_domain: "{{ symphony_bots_email_domain }}"
        replace_keys: "{{ symphony_bots_replace_keys }}"
      register: symphony_bots_prepared

  always:
    - name: Retire and suspend bots even if the pod or the folder gave trouble
      podops.symphony.symphony_users:
        users: "{{ symphony_bots_users }}"
      when: symphony_bots_prepared.shut_out | default([]) | length > 0

- name: Give the pod the new keys, then put them into service
  block:
    - name: Manage the accounts
      podops.symphony.symphony_users:
        users: "{{ symphony_bots_users }}"
      register: symphony_bots_result

  # One bot's failure must not hold back a key that the pod has accepted for another.
  always:
    - name: Write the credentials and log in with new keys
      podops.symphony.symphony_bot_credentials:
        step: install
        dir: "{{ symphony_bots_dir }}"
        bots: "{{ symphony_bots_entries }}"
        bundles: "{{ symphony_bots_all_bundles }}"
        replace_keys: "{{ symphony_bots_replace_keys }}"
        key_path: "{{ symphony_bots_key_path }}"
        config: "{{ symphony_bots_config }}"
        verify_login: "{{ symphony_bots_verify_login }}"
