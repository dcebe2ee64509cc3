"""Ansible Vault."""

from __future__ import annotations

from .playbooks import call


def encrypt(playbooks, path):
    """Encrypts a file in place. Returns the flags that let a playbook read it."""
    password = playbooks.folder / "vault-password"
    password.write_text("sesame")
    flags = ("--vault-password-file", str(password))
    done = call("ansible-vault", "encrypt", path, *flags, env=playbooks.settings)
    assert done.returncode == 0, done.stdout
    return flags
