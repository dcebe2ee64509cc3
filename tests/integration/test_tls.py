"""TLS with the Python and the libraries that run the modules, which the matrix varies."""

from __future__ import annotations

import json
import subprocess

import pytest

from tests.support.keys import certificate_pem, hashed_folder, pair, server_context
from tests.support.playbooks import MODULE_PYTHON, call, task
from tests.support.world import World


@pytest.fixture
def world(tmp_path):
    (tmp_path / "client.pem").write_text(
        certificate_pem("provisioner") + pair("provisioner").private()
    )
    with World(tls=server_context(tmp_path)) as secure:
        yield secure


def outcomes(playbooks, *attempts):
    """For each set of connection options, "ok" or the error."""
    tasks = [
        {
            **task("symphony_user_info", **options),
            "register": f"read{number}",
            "ignore_errors": True,
        }
        for number, options in enumerate(attempts)
    ]
    messages = ", ".join(f"read{number}.msg | default('ok')" for number in range(len(attempts)))
    path = playbooks.folder / "outcomes.json"
    tasks.append({"copy": {"content": f"{{{{ [{messages}] | to_json }}}}", "dest": str(path)}})
    playbooks.run_as_modules()
    playbooks.run(tasks)
    return json.loads(path.read_text())


def test_both_logins_to_an_ip_address_where_the_system_has_only_a_folder_of_cas(
    world, playbooks, tmp_path
):
    system = {
        "SSL_CERT_FILE": str(tmp_path / "missing.pem"),
        "SSL_CERT_DIR": str(hashed_folder(tmp_path)),
    }
    playbooks.connection.update(system, REQUESTS_CA_BUNDLE="")
    (tmp_path / "other.pem").write_text(certificate_pem("other-ca", "other-ca"))
    certificate = {"client_cert": str(tmp_path / "client.pem")}
    wrong_host = {"pod_url": world.url.replace("127.0.0.1", "localhost")}
    wrong_ca = {"ca_path": str(tmp_path / "other.pem")}
    unchecked = {**certificate, **wrong_host, **wrong_ca, "validate_certs": False}
    *trusted, host, ca = outcomes(
        playbooks, {}, certificate, unchecked, {**certificate, **wrong_host}, wrong_ca
    )
    assert trusted == ["ok"] * 3
    assert "a host name that the certificate is for" in host
    assert "or an intermediate one, is not in" in ca


def test_a_ca_without_key_usage(playbooks, tmp_path):
    (tmp_path / "ca.pem").write_text(certificate_pem("ca", key_usage=False))
    is_strict = (
        call(MODULE_PYTHON, "-c", "import sys; print(sys.version_info >= (3, 13))").stdout.strip()
        == "True"
    )
    (outcome,) = outcomes(playbooks, {"ca_path": str(tmp_path / "ca.pem")})
    assert ("a CA without keyUsage" in outcome) if is_strict else (outcome == "ok")


def test_an_rc2_file_is_read_or_named_and_the_password_is_not_blamed(playbooks, tmp_path):
    def openssl(arguments):
        subprocess.run(
            ["openssl", *arguments.split(), "-passout", "pass:Cert-pw-1"], cwd=tmp_path, check=True
        )

    openssl("pkcs12 -export -legacy -in client.pem -out FILE")
    (tmp_path / "client.pem").unlink()
    openssl("pkcs12 -legacy -in FILE -out client.pem -passin pass:Cert-pw-1")
    playbooks.connection["CRYPTOGRAPHY_OPENSSL_NO_LEGACY"] = "1"
    login = {"ca_path": str(tmp_path / "ca.pem"), "client_cert_password": "Cert-pw-1"}
    old, converted = outcomes(
        playbooks,
        *({**login, "client_cert": str(tmp_path / name)} for name in ("FILE", "client.pem")),
    )
    # Before version 35, cryptography comes with OpenSSL 1.1, which has RC2.
    is_too_old = call(
        MODULE_PYTHON, "-c", "import cryptography as c; print(c.__version__)"
    ).stdout.startswith("3.")
    named = "encrypted with RC2" in old and old.endswith(
        "openssl pkcs12 -legacy -in FILE -out client.pem"
    )
    assert (old == "ok") if is_too_old else (named and "password" not in old)
    assert converted == "ok"
