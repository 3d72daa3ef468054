"""The way to the mail server, against a real one on loopback."""

import asyncio
import ssl
import threading
from dataclasses import replace
from datetime import timedelta

import pytest
from aiosmtpd.smtp import AuthResult

from backend import clock
from backend.database import transaction
from backend.notifications import mail, outbox
from backend.notifications.courier import Courier
from backend.notifications.drafts import AUTHORS, Author, Draft
from backend.notifications.smtp import MailServer
from backend.operations.doctor import examine
from backend.operations.mail_check import mail_findings
from scheduler_engine import Message
from tests.support import live
from tests.support.live import eventually
from tests.support.mail_server import Inbox, loopback_tls, mail_server
from tests.support.offers import alerts

pytestmark = pytest.mark.sqlite_only
TO = "mei@example.org"


@pytest.fixture
def settings(app, config, port, monkeypatch):
    def change(url="smtp://{server}", mail_from="dispatch@example.com"):
        url = url and url.format(server=f"127.0.0.1:{port}")
        monkeypatch.setitem(app.config, "CLOE", replace(config, smtp_url=url, mail_from=mail_from))

    change()
    return change


@pytest.fixture
def tls(tmp_path):
    return loopback_tls(tmp_path / "server.pem")


@pytest.fixture
def trusted(tls, tmp_path, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "server.pem"))
    return tls


def queue(title="Hello"):
    text = Message("{text}", text=title)
    with transaction():
        outbox.mail(TO, outbox.Notice(text, text, "/", "news"))


def send_after(**wait):
    clock.set_to(clock.now() + timedelta(**wait))
    Courier().drain()


def checked(send_to=None):
    return [(finding.state, finding.detail) for finding in mail_findings(send_to)]


def doctors_faults():
    return [finding.detail for finding in examine() if finding.state == "FAULT"]


def test_a_password_may_hold_any_mark_raw_or_percent_encoded(settings, port, trusted):
    given = []

    def check(server, session, envelope, mechanism, sign_in):
        given.append((sign_in.login, sign_in.password))
        return AuthResult(success=True)

    with mail_server(port, authenticator=check, tls_context=trusted) as inbox:
        for sign_in in (
            "kai@firm.hk:a/b#c?d@e:[f 9%",
            "kai%40firm.hk:a%2Fb%23c%3Fd%40e%3A[f%209%25",
        ):
            settings(f"smtp://{sign_in}@{{server}}")
            queue()
            send_after()
    assert (given, len(inbox.letters)) == ([(b"kai@firm.hk", b"a/b#c?d@e:[f 9%")] * 2, 2)


@pytest.mark.parametrize(
    ("url", "host", "number"),
    [
        ("smtp://relay", "relay", 25),
        ("smtp://kai:12/34@mail.example.com/", "mail.example.com", 587),
        ("smtps://kai:x@mail.example.com?ssl=true", "mail.example.com", 465),
        ("smtp://[::1]:2525", "::1", 2525),
    ],
)
def test_a_url_names_a_host_and_a_port(url, host, number):
    server = MailServer.at(url)
    assert (server.host, server.port) == (host, number)


@pytest.mark.parametrize(
    "url",
    [
        "smtp://kai:hunter/2",
        "smtp://kai:hunter@",
        "smtp://kai:hunter@a..b",
        "smtp://k:hunteré@{server}",
    ],
)
def test_an_unreadable_url_is_told_without_its_password_and_loses_no_mail(
    settings, inbox, url, caplog
):
    settings(url)
    queue()
    send_after()
    ((state, detail),), (alert,) = checked(), alerts("sender-refused")
    assert state == "FAULT" and "CLOE_SMTP_URL" in detail and "CLOE_SMTP_URL" in alert
    assert "hunter" not in detail + alert + caplog.text

    settings()
    send_after(minutes=1)
    assert (inbox.subjects, alerts("sender-refused")) == (["Hello"], [])


@pytest.mark.parametrize(
    ("answer", "waits"),
    [
        ("554 5.7.1 Relay access denied", True),
        ("504 5.5.2 <dispatch@localhost>: Sender address rejected", True),
        ("550 5.1.1 User unknown in relay recipient table", False),
    ],
)
def test_a_refusal_to_relay_is_not_blamed_on_the_address(settings, inbox, answer, waits):
    inbox.answers = [answer]
    queue()
    send_after()
    assert len(alerts("sender-refused")) == waits
    send_after(minutes=1)
    assert len(inbox.letters) == waits


@pytest.mark.parametrize("cause", ["SMTP 554", "KeyError", "expired"])
def test_mail_given_up_stays_a_fault_after_other_mail_has_gone(settings, inbox, cause, monkeypatch):
    queue("Lost")
    with monkeypatch.context() as patch:
        if cause == "KeyError":
            patch.setattr(mail, "make_msgid", lambda domain: {}[domain])
        inbox.verdicts = ["554 5.2.252 SendAsDenied"] if cause == "SMTP 554" else []
        send_after(days=2 if cause == "expired" else 0)
    queue()
    send_after()
    told = f"Mail was given up ({cause}). The last was “Lost”, for {TO}. Call anyone who must know."
    assert (inbox.subjects, alerts("sender-refused")) == (["Hello"], [told])
    assert told in doctors_faults()


def test_too_many_connections_is_tried_again(settings, inbox):
    inbox.verdicts = ["432 4.3.2 Concurrent connections limit exceeded"]
    queue()
    send_after()
    send_after(minutes=1)
    assert (inbox.subjects, alerts("sender-refused")) == (["Hello"], [])


def test_two_connections_serve_all_mail_and_bills_leave_one_free(settings, port, monkeypatch):
    at_once, held, go = [], set(), threading.Event()
    take = Inbox.handle_DATA

    async def slowly(inbox, server, session, envelope):
        held.add(session)
        at_once.append(len(held))
        while envelope.rcpt_tos != [TO] and not go.is_set():
            await asyncio.sleep(0.01)
        await asyncio.sleep(0.02)
        held.remove(session)
        return await take(inbox, server, session, envelope)

    monkeypatch.setattr(Inbox, "handle_DATA", slowly)
    monkeypatch.setitem(AUTHORS, "bills", Author(lambda _: Draft("Bill", "", ""), lambda _: None))
    with transaction():
        for _ in range(4):
            outbox.mail_unwritten("bills", "accounts@example.org", "en", "bill")
    courier = Courier()
    with mail_server(port) as inbox:
        try:
            courier.pump()
            eventually(lambda: held)
            for _ in range(6):
                queue("Urgent")
            eventually(lambda: courier.pump() or len(inbox.envelopes) == 6)
        finally:
            go.set()
        courier.drain()
    assert (inbox.subjects, max(at_once)) == (["Urgent"] * 6 + ["Bill"] * 4, 2)


def test_a_relay_with_a_self_signed_certificate_gets_mail_over_tls(settings, port, tls):
    with mail_server(port, tls_context=tls, require_starttls=True) as inbox:
        queue()
        send_after()
        assert "over TLS" in checked(TO)[-1][1]
    assert inbox.subjects == ["Hello", "A test from CLOE Dispatch"]


def test_a_relay_whose_tls_is_broken_still_gets_mail(settings, port):
    with mail_server(port, tls_context=ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)) as inbox:
        assert "unencrypted" in checked(TO)[-1][1]
    assert len(inbox.letters) == 1


def test_a_server_without_tls_is_given_no_password(settings, port):
    given = []
    settings("smtp://kai:hunter@{server}")
    with mail_server(port, authenticator=lambda *all: given.append(all), auth_require_tls=False):
        state, detail = checked(TO)[-1]
    assert (given, state) == ([], "FAULT") and "STARTTLS" in detail


def test_doctor_sends_nothing_unless_it_is_given_an_address(settings, inbox):
    assert [state for state, _ in checked()] == ["ok"]
    settings(mail_from=None)
    assert [state for state, _ in checked()] == ["warning"]
    assert checked("mei, kai")[-1] == ("FAULT", "“mei, kai” is not one e-mail address.")
    settings(None)
    assert checked() == []
    assert checked(TO) == [("FAULT", "None can be sent: CLOE_SMTP_URL is not set.")]
    assert inbox.letters == []


def test_doctor_gives_the_servers_answer_without_the_password(settings, port, trusted):
    settings("smtp://kai:hunter@{server}")
    assert "Connection refused" in checked(TO)[-1][1]
    refusal = AuthResult(success=False, handled=False, message="535 5.7.8 hunter has expired")
    with mail_server(port, authenticator=lambda *_: refusal, tls_context=trusted):
        assert checked(TO)[-1] == ("FAULT", "The server answered: 535 5.7.8 … has expired")


def test_the_command_sends_a_test_mail_and_checks_the_url(app, config, port, inbox, monkeypatch):
    variables = live.environment(config) | {"CLOE_SMTP_URL": f"smtp://127.0.0.1:{port}"}
    monkeypatch.setattr(live, "environment", lambda _: variables)
    sent = live.cloe(config, "doctor", "--mail", TO)
    assert (sent.returncode, inbox.envelopes[0].rcpt_tos) == (0, [TO])
    assert "The server took it" in sent.stdout

    variables["CLOE_SMTP_URL"] = "smtp://kai:hunter/2"
    broken = live.cloe(config, "doctor")
    assert broken.returncode == 2 and "These need mending: Mail." in broken.stderr
    assert "hunter" not in broken.stdout + broken.stderr
