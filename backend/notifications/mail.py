"""Hands one message to the mail server named in CLOE_SMTP_URL."""

import logging
import re
import smtplib
import ssl
from collections.abc import Callable
from datetime import datetime
from email.header import Header
from email.mime.application import MIMEApplication
from email.mime.base import MIMEBase
from email.mime.multipart import MIMEMultipart
from email.mime.text import MIMEText
from email.utils import format_datetime, formataddr, make_msgid, parseaddr
from functools import partial
from itertools import starmap
from typing import Annotated

from flask import current_app
from flask.ctx import AppContext
from pydantic import AfterValidator

from backend.config import Config, config
from backend.forms import FieldError, Name
from backend.models.notifications import OutboxMessage
from backend.notifications.drafts import AUTHORS, WITHDRAWN, Author, Draft
from backend.notifications.outcome import Outcome, Verdict
from backend.notifications.smtp import MailServer, UnusableSetting
from scheduler_engine import Message

log = logging.getLogger(__name__)

RECIPIENT_REFUSED, TOO_LARGE, NOT_WRITTEN = "recipient refused", "SMTP 552", "no PDF"
NOT_AN_ADDRESS = "not an e-mail address"
_TIMEOUT_WITH_FILES_SECONDS = 120
# Nothing that a header would read as a second address, a comment or an encoded word.
_MAILBOX = re.compile(r"[\w+'-]+(\.[\w+'-]+)*@[a-z0-9-]+(\.[a-z0-9-]+)+", re.ASCII | re.IGNORECASE)
# Most servers wait for the recipient before they refuse the sender, or refuse to relay for it.
_NOT_THE_RECIPIENT = re.compile(
    rb"(?!5\.1\.1\b).*(\b5\.7\.\d|relay|sender|authenticat)", re.DOTALL | re.IGNORECASE
)


def is_mailbox(address: str) -> bool:
    return _MAILBOX.fullmatch(address) is not None


def _one_mailbox(address: str) -> str:
    if not is_mailbox(address):
        raise FieldError(Message("Must be one e-mail address, such as name@example.com."))
    return address


Mailbox = Annotated[Name, AfterValidator(_one_mailbox)]


def prepare(message: OutboxMessage) -> Callable[[], Outcome]:
    payload, recipient = message.payload, message.mail_to or ""
    if not is_mailbox(recipient):
        return partial(Outcome, Verdict.REFUSED, NOT_AN_ADDRESS)
    post = partial(_post, config(), recipient, message.created_at)
    if author := AUTHORS.get(message.lane):
        return partial(_write_and_post, current_app.app_context(), author, message.id, post)
    return partial(post, Draft(payload["title"], payload["body"], payload["path"]))


def _write_and_post(
    context: AppContext, author: Author, number: int, post: Callable[[Draft], Outcome]
) -> Outcome:
    try:
        with context:
            draft = author.write(number)
    except Exception:
        log.exception("Message %s could not be written", number)
        return Outcome(Verdict.RETRY, NOT_WRITTEN)
    return post(draft) if draft else Outcome(Verdict.STALE, WITHDRAWN)


def sender_of(settings: Config) -> tuple[str, str]:
    """The name and the address."""
    name, address = parseaddr(settings.mail_from or "dispatch@localhost")
    if not address.isascii():
        raise UnusableSetting("the address in CLOE_MAIL_FROM must be ASCII")
    return name, address


def _post(settings: Config, recipient: str, dated: datetime, draft: Draft) -> Outcome:
    try:
        send(settings, recipient, dated, draft)
    except UnusableSetting as fault:
        return Outcome(Verdict.UNAUTHORISED, str(fault))
    except OSError as error:
        return _judge(error)
    return Outcome(Verdict.SENT)


def send(settings: Config, recipient: str, dated: datetime, draft: Draft) -> bool:
    """Says whether it went over TLS. It raises `UnusableSetting`, or smtplib's errors."""
    letter = _letter(settings, recipient, dated, draft)
    with MailServer.at(settings.smtp_url).connection() as server:
        if letter.is_multipart() and server.sock:
            server.sock.settimeout(_TIMEOUT_WITH_FILES_SECONDS)
        server.send_message(letter, sender_of(settings)[1], [recipient])
        return isinstance(server.sock, ssl.SSLSocket)


def _letter(settings: Config, recipient: str, dated: datetime, draft: Draft) -> MIMEBase:
    sender_name, sender = sender_of(settings)
    link = f"\n{settings.public_url}{draft.path}\n" if settings.public_url and draft.path else ""
    # EmailMessage would decode an "=?utf-8?q?...?=" that someone typed into a name, line breaks
    # and all. Header encodes the whole subject, so it arrives as it was written.
    letter: MIMEBase = MIMEText(f"{draft.body}\n{link}", "plain", "utf-8")
    if draft.pdfs:
        letter = MIMEMultipart(_subparts=[letter, *starmap(_attachment, draft.pdfs)])
    subject = Header(" ".join(draft.title.split()), "utf-8", header_name="Subject")
    letter["Subject"] = subject.encode()
    letter["From"] = formataddr((sender_name, sender))
    letter["To"] = recipient
    letter["Date"] = format_datetime(dated)
    letter["Message-ID"] = make_msgid(domain=sender.rpartition("@")[2])
    letter["Auto-Submitted"] = "auto-generated"
    return letter


def _attachment(name: str, pdf: bytes) -> MIMEBase:
    part = MIMEApplication(pdf, "pdf")
    encoded = name if name.isascii() else ("utf-8", "", name)
    part.add_header("Content-Disposition", "attachment", filename=encoded)
    return part


def _judge(error: OSError) -> Outcome:
    match error:
        case smtplib.SMTPRecipientsRefused(recipients=refused):
            ((code, words),) = refused.values()
            if code >= 500 and _NOT_THE_RECIPIENT.match(words):
                return Outcome(Verdict.UNAUTHORISED, f"SMTP {code}")
            return Outcome(Verdict.REFUSED if code >= 500 else Verdict.RETRY, RECIPIENT_REFUSED)
        case smtplib.SMTPSenderRefused(smtp_code=552):
            return Outcome(Verdict.REFUSED, TOO_LARGE)
        case smtplib.SMTPDataError(smtp_code=code) if code >= 500:
            return Outcome(Verdict.REFUSED, f"SMTP {code}")
        case smtplib.SMTPResponseException(smtp_code=code):
            return Outcome(Verdict.UNAUTHORISED if code >= 500 else Verdict.RETRY, f"SMTP {code}")
        case smtplib.SMTPNotSupportedError() | ssl.SSLCertVerificationError():
            return Outcome(Verdict.UNAUTHORISED, "no trusted TLS")
    return Outcome(Verdict.RETRY, type(error).__name__)
