"""Reads CLOE_SMTP_URL, and opens a connection to the server that it names."""

import logging
import re
import smtplib
import ssl
from base64 import b64encode
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

log = logging.getLogger(__name__)

_TIMEOUT_SECONDS = 10


class UnusableSetting(Exception):
    """Its text quotes no part of the setting, so it may be logged and shown."""


@dataclass(frozen=True)
class MailServer:
    host: str
    port: int
    implicit_tls: bool
    user: str
    password: str = field(repr=False)

    @classmethod
    def at(cls, url: str | None) -> "MailServer":
        if not url:
            raise UnusableSetting("CLOE_SMTP_URL is not set")
        scheme, _, rest = url.partition("://")
        # No host has an @, so all before the last one is the sign-in, whatever marks it holds.
        sign_in, _, place = rest.rpartition("@")
        user, _, password = map(unquote, sign_in.partition(":"))
        if not (user + password).isascii():
            raise UnusableSetting("the user and password in CLOE_SMTP_URL must be ASCII")
        host, port = _host_and_port(place)
        if not host:
            raise UnusableSetting("CLOE_SMTP_URL must end in a host, or a host and a port")
        usual = 465 if scheme == "smtps" else 587 if user else 25
        return cls(host, port or usual, scheme == "smtps", user, password)

    @contextmanager
    def connection(self) -> Iterator[smtplib.SMTP]:
        """Signed in, if there is a user. A password goes only over TLS to a trusted server."""
        with closing(self._open() if self.user or self.implicit_tls else self._relay()) as server:
            if self.user:
                if not self.implicit_tls:
                    server.starttls(context=ssl.create_default_context())
                server.login(self.user, self.password)
            yield server
            # The letter has been taken, and a rude goodbye must not have it sent again.
            with suppress(OSError):
                server.quit()

    def without_password(self, answer: str) -> str:
        """A server may quote the command that it refuses."""
        if self.password:
            sent = (f"\0{self.user}\0{self.password}", self.password)
            for secret in (*(b64encode(text.encode()).decode() for text in sent), self.password):
                answer = answer.replace(secret, "…")
        return answer

    def _open(self) -> smtplib.SMTP:
        if self.implicit_tls:
            tls = ssl.create_default_context()
            return smtplib.SMTP_SSL(self.host, self.port, timeout=_TIMEOUT_SECONDS, context=tls)
        return smtplib.SMTP(self.host, self.port, timeout=_TIMEOUT_SECONDS)

    def _relay(self) -> smtplib.SMTP:
        """Encrypted if it can be, as between mail servers.

        The other choice is no TLS at all, so a self-signed certificate is no reason to refuse.
        """
        server, offered = self._open(), False
        try:
            server.ehlo_or_helo_if_needed()
            if offered := server.has_extn("starttls"):
                tls = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
                tls.check_hostname, tls.verify_mode = False, ssl.CERT_NONE
                server.starttls(context=tls)
        except OSError as error:
            server.close()
            if not offered:
                raise
            log.warning("STARTTLS failed (%s), so mail goes unencrypted", type(error).__name__)
            return self._open()
        return server


def _host_and_port(place: str) -> tuple[str | None, int | None]:
    # The errors quote what they could not read, which is the password if the host was left out.
    with suppress(ValueError):
        parts = urlsplit(f"//{place}")
        if re.fullmatch(rb"[\w.:%-]+", (parts.hostname or "").encode("idna")):
            return parts.hostname, parts.port
    return None, None
