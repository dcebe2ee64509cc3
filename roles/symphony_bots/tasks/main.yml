---
- name: Check the bots and put new keys on disk
  podops.symphony.symphony_bot_credentials:
    step: prepare
    dir: "{{ symphony_bots_dir }}"
    bots: "{{ symphony_bots_accounts }}"
    bundles: "{{ symphony_bots_all_bundles }}"
    email_domain: "{{ symphony_bots_email_domain }}"
    replace_keys: "{{ symphony_bots_replace_keys }}"
  register: symphony_bots_prepared

- name: Give the pod the new keys, then put them into service
  block:
    - name: Manage the accounts
      podops.symphony.symphony_users:
        users: >-
          {{ symphony_bots_accounts | podops.symphony.symphony_bot_accounts(
               bundles=symphony_bots_all_bundles,
               prepared=symphony_bots_prepared,
               email_domain=symphony_bots_email_domain) }}
      register: symphony_bots_result

  # One bot's failure must not hold back a key that the pod has accepted for another.
  always:
    - name: Write the credentials and log in with new keys
      podops.symphony.symphony_bot_credentials:
        step: install
        dir: "{{ symphony_bots_dir }}"
        bots: "{{ symphony_bots_accounts }}"
        bundles: "{{ symphony_bots_all_bundles }}"
        replace_keys: "{{ symphony_bots_replace_keys }}"
        key_path: "{{ symphony_bots_key_path }}"
        config: "{{ symphony_bots_config }}"
        verify_login: "{{ symphony_bots_verify_login }}"
