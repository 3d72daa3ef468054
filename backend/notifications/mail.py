"""Hands one message to the mail server named in CLOE_SMTP_URL."""

import re
import smtplib
import ssl
from collections.abc import Callable
from contextlib import closing, suppress
from email.header import Header
from email.mime.text import MIMEText
from email.utils import format_datetime, formataddr, make_msgid, parseaddr
from functools import partial
from typing import Annotated
from urllib.parse import SplitResult, unquote, urlsplit

from pydantic import AfterValidator

from backend.config import config
from backend.forms import FieldError, Name
from backend.models.notifications import OutboxMessage
from backend.notifications.outcome import Outcome, Verdict
from scheduler_engine import Message

_TIMEOUT_SECONDS = 10
# Nothing that a header would read as a second address, a comment or an encoded word.
_MAILBOX = re.compile(r"[\w+'-]+(\.[\w+'-]+)*@[a-z0-9-]+(\.[a-z0-9-]+)+", re.ASCII | re.IGNORECASE)


def is_mailbox(address: str) -> bool:
    return _MAILBOX.fullmatch(address) is not None


def _one_mailbox(address: str) -> str:
    if not is_mailbox(address):
        raise FieldError(Message("Must be one e-mail address, such as name@example.com."))
    return address


Mailbox = Annotated[Name, AfterValidator(_one_mailbox)]


def prepare(message: OutboxMessage) -> Callable[[], Outcome]:
    settings, payload, recipient = config(), message.payload, message.mail_to or ""
    if not is_mailbox(recipient):
        return partial(Outcome, Verdict.REFUSED, "not an e-mail address")
    sender_name, sender = parseaddr(settings.mail_from or "dispatch@localhost")
    site, path = settings.public_url, payload["path"]
    link = f"\n{site}{path}\n" if site and path else ""
    # EmailMessage would decode an "=?utf-8?q?...?=" that someone typed into a name, line breaks
    # and all. Header encodes the whole subject, so it arrives as it was written.
    letter = MIMEText(f"{payload['body']}\n{link}", "plain", "utf-8")
    subject = Header(" ".join(payload["title"].split()), "utf-8", header_name="Subject")
    letter["Subject"] = subject.encode()
    letter["From"] = formataddr((sender_name, sender))
    letter["To"] = recipient
    letter["Date"] = format_datetime(message.created_at)
    letter["Message-ID"] = make_msgid(domain=sender.rpartition("@")[2])
    letter["Auto-Submitted"] = "auto-generated"
    return partial(_send, urlsplit(settings.smtp_url or ""), sender, recipient, letter)


def _send(url: SplitResult, sender: str, recipient: str, letter: MIMEText) -> Outcome:
    try:
        with closing(_connect(url)) as server:
            if url.username:
                # A password never travels in the clear.
                if url.scheme != "smtps":
                    server.starttls(context=ssl.create_default_context())
                server.login(unquote(url.username), unquote(url.password or ""))
            server.send_message(letter, sender, [recipient])
            # It has been taken, and a rude goodbye must not have it sent again.
            with suppress(OSError):
                server.quit()
    except OSError as error:
        return _judge(error)
    return Outcome(Verdict.SENT)


def _connect(url: SplitResult) -> smtplib.SMTP:
    host = url.hostname or ""
    if url.scheme == "smtps":
        tls = ssl.create_default_context()
        return smtplib.SMTP_SSL(host, url.port or 465, timeout=_TIMEOUT_SECONDS, context=tls)
    return smtplib.SMTP(host, url.port or (587 if url.username else 25), timeout=_TIMEOUT_SECONDS)


def _judge(error: OSError) -> Outcome:
    match error:
        case smtplib.SMTPRecipientsRefused(recipients=refused):
            lasting = all(code >= 500 for code, _ in refused.values())
            return Outcome(Verdict.REFUSED if lasting else Verdict.RETRY, "recipient refused")
        case smtplib.SMTPDataError(smtp_code=code) if code >= 500:
            return Outcome(Verdict.REFUSED, f"SMTP {code}")
        case smtplib.SMTPResponseException(smtp_code=code):
            return Outcome(Verdict.UNAUTHORISED if code >= 500 else Verdict.RETRY, f"SMTP {code}")
        case smtplib.SMTPNotSupportedError() | ssl.SSLCertVerificationError():
            return Outcome(Verdict.UNAUTHORISED, "no trusted TLS")
    return Outcome(Verdict.RETRY, type(error).__name__)
