"""Key pairs and certificates for tests."""

from __future__ import annotations

import datetime
import functools
import hashlib
import ipaddress
import ssl
from dataclasses import dataclass

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, PrivateFormat, PublicFormat, pkcs12


@dataclass(frozen=True)
class Pair:
    key: rsa.RSAPrivateKey

    @classmethod
    def load(cls, path):
        return cls(serialization.load_pem_private_key(path.read_bytes(), None, unsafe_skip_rsa_key_validation=True))

    @property
    def public(self):
        return self.key.public_key().public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo).decode()

    @property
    def fingerprint(self):
        der = self.key.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
        return f"SHA256:{hashlib.sha256(der).hexdigest()}"

    def private(self, layout=PrivateFormat.PKCS8, password=None):
        return self.key.private_bytes(Encoding.PEM, layout, _encryption(password)).decode()


@functools.cache
def pair(name, bits=2048):
    """The same pair for the same name."""
    return Pair(rsa.generate_private_key(65537, bits))


def _encryption(password):
    return serialization.BestAvailableEncryption(password.encode()) if password else serialization.NoEncryption()


def certificate(name, issuer="ca"):
    def named(common_name):
        return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, common_name)])

    now, public, is_ca = datetime.datetime.now(datetime.timezone.utc), pair(name).key.public_key(), name == issuer
    builder = (
        x509.CertificateBuilder(named(issuer), named(name), public, x509.random_serial_number())
        .not_valid_before(now - datetime.timedelta(days=1))
        .not_valid_after(now + datetime.timedelta(days=1))
        .add_extension(x509.BasicConstraints(is_ca, None), critical=True)
        .add_extension(x509.KeyUsage(True, False, not is_ca, False, False, is_ca, False, False, False), critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(public), critical=False)
        .add_extension(
            x509.AuthorityKeyIdentifier.from_issuer_public_key(pair(issuer).key.public_key()), critical=False
        )
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))]), critical=False)
    )
    return builder.sign(pair(issuer).key, hashes.SHA256())


def certificate_pem(name, issuer="ca"):
    return certificate(name, issuer).public_bytes(Encoding.PEM).decode()


def pkcs12_bundle(name, password):
    return pkcs12.serialize_key_and_certificates(None, pair(name).key, certificate(name), None, _encryption(password))


def server_context(folder, clients=ssl.CERT_OPTIONAL):
    """Also writes ca.pem, which clients must trust."""
    (folder / "ca.pem").write_text(certificate_pem("ca"))
    (folder / "server.pem").write_text(certificate_pem("server") + pair("server").private())
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "server.pem")
    context.load_verify_locations(folder / "ca.pem")
    context.verify_mode = clients
    return context
