---
# uri cannot sign a login, so it is handed a session for free.
- name: Two uri tasks for each account
  hosts: localhost
  gather_facts: false
  tasks:
    - name: Look an account up
      ansible.builtin.uri:
        url: "{{ pod_url }}/pod/v3/users?local=true&username={{ item.username | urlencode }}"
        headers:
          sessionToken: "{{ token }}"
        status_code: [200, 204]
      loop: "{{ query('podops.symphony.symphony_roster', roster) }}"
      register: found

    - name: Create it if it is missing
      ansible.builtin.uri:
        url: "{{ pod_url }}/pod/v2/admin/user/create"
        method: POST
        headers:
          sessionToken: "{{ token }}"
        body_format: json
        body:
          userAttributes:
            userName: "{{ item.username }}"
            emailAddress: "{{ item.email }}"
            firstName: "{{ item.first_name }}"
            lastName: "{{ item.last_name }}"
            displayName: "{{ item.first_name }} {{ item.last_name }}"
            title: "{{ item.title }}"
      loop: "{{ found.results | selectattr('status', '==', 204) | map(attribute='item') }}"
