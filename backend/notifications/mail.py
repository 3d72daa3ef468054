"""Hands one message to the mail server named in CLOE_SMTP_URL."""

import smtplib
import ssl
from collections.abc import Callable
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from functools import partial
from urllib.parse import unquote, urlsplit

from backend.config import config
from backend.models.notifications import OutboxMessage
from backend.notifications.outcome import Outcome, Verdict

_TIMEOUT_SECONDS = 10


def prepare(message: OutboxMessage) -> Callable[[], Outcome]:
    settings = config()
    letter = EmailMessage()
    letter["From"] = settings.mail_from or "dispatch@localhost"
    letter["To"] = " ".join((message.mail_to or "").split())
    letter["Subject"] = " ".join(message.payload["title"].split())
    letter["Date"] = formatdate()
    letter["Message-ID"] = make_msgid(domain="cloe.invalid")
    link = (settings.public_url or "") + message.payload["path"]
    letter.set_content(f"{message.payload['body']}\n\n{link}\n", cte="quoted-printable")
    return partial(_send, settings.smtp_url or "", letter)


def _send(smtp_url: str, letter: EmailMessage) -> Outcome:
    url = urlsplit(smtp_url)
    host, tls = url.hostname or "", ssl.create_default_context()
    try:
        with (
            smtplib.SMTP_SSL(host, url.port or 465, timeout=_TIMEOUT_SECONDS, context=tls)
            if url.scheme == "smtps"
            else smtplib.SMTP(host, url.port or 25, timeout=_TIMEOUT_SECONDS)
        ) as server:
            if url.username:
                if url.scheme != "smtps":
                    server.starttls(context=tls)
                server.login(unquote(url.username), unquote(url.password or ""))
            server.send_message(letter)
    except smtplib.SMTPRecipientsRefused as error:
        lasting = all(code >= 500 for code, _ in error.recipients.values())
        return Outcome(Verdict.REFUSED if lasting else Verdict.RETRY, "recipient refused")
    except smtplib.SMTPAuthenticationError:
        return Outcome(Verdict.UNAUTHORISED, "sign-in refused")
    except OSError as error:
        return Outcome(Verdict.RETRY, type(error).__name__)
    return Outcome(Verdict.SENT)
