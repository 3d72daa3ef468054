"""A real SMTP server on loopback, which keeps what it is sent."""

import email
import email.policy
import ipaddress
import ssl
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

from aiosmtpd.controller import Controller
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tests.support.live import PATIENCE_SECONDS


class Inbox:
    def __init__(self):
        self.envelopes = []
        self.answers = []
        """Replies for the next recipients. After them, each is accepted."""
        self.verdicts = []
        """The same for whole letters."""

    @property
    def letters(self):
        return [
            email.message_from_bytes(envelope.content, policy=email.policy.default)
            for envelope in self.envelopes
        ]

    @property
    def subjects(self):
        return [letter["Subject"] for letter in self.letters]

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.answers:
            return self.answers.pop(0)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if self.verdicts:
            return self.verdicts.pop(0)
        self.envelopes.append(envelope)
        return "250 OK"


@contextmanager
def mail_server(port, **options):
    inbox = Inbox()
    # aiosmtpd reads every attribute of its handler on each connection, which would parse all mail.
    hooks = SimpleNamespace(handle_RCPT=inbox.handle_RCPT, handle_DATA=inbox.handle_DATA)
    controller = Controller(
        hooks, "127.0.0.1", port, ready_timeout=PATIENCE_SECONDS, server_hostname="mx", **options
    )
    controller.start()
    try:
        yield inbox
    finally:
        controller.stop()


def loopback_tls(pem_file):
    """A server's context, with a new self-signed certificate that is also written to the file."""
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "loopback")])
    now, day = datetime.now(UTC), timedelta(days=1)
    address = x509.IPAddress(ipaddress.ip_address("127.0.0.1"))
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(x509.SubjectAlternativeName([address]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    pem_file.write_bytes(certificate.public_bytes(pem) + secret)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(pem_file)
    return context
