"""What `cloe doctor` says about mail."""

import smtplib
import ssl
from collections.abc import Iterator

from backend import clock
from backend.config import config
from backend.notifications import mail
from backend.notifications.drafts import Draft
from backend.notifications.smtp import MailServer, UnusableSetting
from backend.operations.findings import Finding

_TRIAL = Draft("A test from CLOE Dispatch", "“cloe doctor” sent this. Mail works.", "")


def mail_findings(send_to: str | None) -> Iterator[Finding]:
    """With an address, it sends a letter there at once, and not through the outbox."""
    if config().smtp_url is None and send_to is None:
        return
    try:
        server, (_, sender) = MailServer.at(config().smtp_url), mail.sender_of(config())
    except UnusableSetting as fault:
        yield Finding("Mail", "FAULT", f"None can be sent: {fault}.")
        return
    if mail.is_mailbox(sender):
        advice = " Try it with `cloe doctor --mail ADDRESS`." if send_to is None else ""
        yield Finding("Mail", "ok", f"It is sent as {sender}.{advice}")
    else:
        advice = "Set CLOE_MAIL_FROM to your firm's address, or most mail servers will refuse it."
        yield Finding("Mail", "warning", advice)
    if send_to is not None:
        yield _trial(server, send_to)


def _trial(server: MailServer, address: str) -> Finding:
    subject = "Test mail"
    if not mail.is_mailbox(address):
        return Finding(subject, "FAULT", f"“{address}” is not one e-mail address.")
    try:
        encrypted = mail.send(config(), address, clock.now(), _TRIAL)
    except OSError as error:
        return Finding(subject, "FAULT", " ".join(server.without_password(_cause(error)).split()))
    way = "over TLS" if encrypted else "unencrypted"
    return Finding(subject, "ok", f"The server took it, {way}. See that it reaches {address}.")


def _cause(error: OSError) -> str:
    match error:
        case smtplib.SMTPRecipientsRefused(recipients=refused):
            return _answer(*next(iter(refused.values())))
        case smtplib.SMTPResponseException(smtp_code=code, smtp_error=words):
            return _answer(code, words)
        case ssl.SSLCertVerificationError(verify_message=why):
            return f"The server's certificate is not trusted ({why}), so it was sent nothing."
        case smtplib.SMTPNotSupportedError():
            return f"The password was not sent: {error}"
    return f"No answer ({error}). Check the host, the port, and smtp:// or smtps://."


def _answer(code: int, words: bytes | str) -> str:
    text = words.decode(errors="replace") if isinstance(words, bytes) else words
    return f"The server answered: {code} {text}"
