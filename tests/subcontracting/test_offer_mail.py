from dataclasses import replace

import pytest
from aiosmtpd.smtp import AuthResult

from backend.company.settings import CompanySettings
from backend.notifications.courier import Courier
from backend.sales.orders import cancel_order
from backend.subcontracting.lookup import live_offer
from tests.support.mail_server import loopback_tls, mail_server
from tests.support.offers import alerts, answer, excess_order, wait

SITE = "https://dispatch.example.com"


@pytest.fixture
def config(config, port):
    sender = "啟豐 Cranes <dispatch@example.com>"
    return replace(config, smtp_url=f"smtp://127.0.0.1:{port}", public_url=SITE, mail_from=sender)


@pytest.fixture
def sub(firm):
    return firm.subcontractor("Sub A", email="hire@example.org")


def test_an_offer_arrives_with_a_link_that_works_and_without_the_site_contact(firm, sub, inbox):
    order = excess_order(firm, site_contact="Mr Ho", site_phone="9123 4567")
    Courier().drain()

    (letter,) = inbox.letters
    assert (letter["From"], letter["To"]) == ("啟豐 Cranes <dispatch@example.com>", sub.email)
    assert letter["Subject"] == f"CLOE Dispatch offers you job {order.ref}"
    *lines, link = letter.get_content().splitlines()
    assert lines == [
        "Mon 8 Mar 09:00, Kwai Tsing → Sha Tin",
        "50 t·m crane, HKD 3,900",
        "See the requirements and answer by Sun 7 Mar 12:30.",
        "",
    ]
    firm.client().post(f"/api/v1{link.removeprefix(SITE)}/answer", json={"accept": True})
    assert order.status == "accepted"
    assert alerts("offer-unreachable") == []


@pytest.mark.parametrize(
    "typed",
    ["=?utf-8?q?x=0D=0ABcc:_other@example.org?=", "Kai\r\nBcc: other@example.org", "啟豐吊機" * 25],
)
def test_what_people_typed_stays_text_in_the_subject(firm, sub, inbox, typed):
    name = CompanySettings.change(name=typed).name
    excess_order(firm, ref=typed)
    Courier().drain()

    (letter,) = inbox.letters
    assert letter["Subject"] == f"{name} offers you job {name}"
    assert "Bcc" not in letter
    assert inbox.envelopes[0].rcpt_tos == [sub.email]


def test_a_stored_address_that_names_two_people_reaches_neither(firm, inbox):
    firm.subcontractor("Sub A", email="hire@example.org, other@example.org")
    excess_order(firm)
    Courier().drain()
    wait(2)
    assert (inbox.letters, len(alerts("offer-unreachable"))) == ([], 1)


def test_a_busy_server_is_tried_again_and_a_delivered_offer_raises_no_alert(firm, sub, inbox):
    inbox.answers = ["451 Try later"]
    excess_order(firm)
    Courier().drain()
    assert inbox.letters == []
    wait(1)
    Courier().drain()
    wait(5)
    assert (len(inbox.letters), alerts("offer-unreachable")) == (1, [])


def test_a_refused_address_is_not_tried_again_and_the_planner_is_told(firm, sub, inbox):
    inbox.answers = ["550 No such user"]
    order = excess_order(firm)
    Courier().drain()
    wait(2)
    Courier().drain()
    assert inbox.letters == []
    assert alerts("offer-unreachable") == [
        f"Sub A cannot be reached about {order.ref}. Share the offer on WhatsApp, or ring them."
    ]


def test_an_invitation_held_up_by_a_dead_server_is_dropped_once_it_is_answered(firm, sub, port):
    order = excess_order(firm)
    Courier().drain()
    answer(order, False)
    with mail_server(port) as inbox:
        wait(1)
        Courier().drain()
    assert inbox.letters == []


def test_a_cancellation_reaches_a_subcontractor_that_has_no_account(firm, sub, inbox):
    order = excess_order(firm)
    offer = answer(order, True)
    cancel_order(order, None)
    Courier().drain()
    assert inbox.subjects == [f"Job {order.ref} is cancelled"]
    assert offer.path in inbox.letters[0].get_content()
    assert alerts("subcontractor-untold") == []


class TestWithAPassword:
    @pytest.fixture(params=["smtp", "smtps"])
    def config(self, config, port, request):
        return replace(config, smtp_url=f"{request.param}://kai:p%40ss@127.0.0.1:{port}")

    @pytest.fixture
    def inbox(self, config, port, tmp_path):
        def check(server, session, envelope, mechanism, given):
            inbox.passwords.append(given.password)
            return AuthResult(success=given.password == inbox.password, handled=False)

        tls = loopback_tls(tmp_path / "server.pem")
        implicit = {"ssl_context": tls, "auth_require_tls": False}
        options = implicit if config.smtp_url.startswith("smtps") else {"tls_context": tls}
        with mail_server(port, authenticator=check, **options) as inbox:
            inbox.password, inbox.passwords = b"p@ss", []
            yield inbox

    @pytest.fixture
    def trusted(self, tmp_path, monkeypatch):
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "server.pem"))

    def test_mail_goes_over_tls(self, firm, sub, inbox, trusted):
        offer = live_offer(excess_order(firm))
        Courier().drain()
        assert inbox.passwords == [b"p@ss"]
        assert offer.path in inbox.letters[0].get_content()

    def test_a_wrong_password_alerts_the_planner(self, firm, sub, inbox, trusted):
        inbox.password = b"changed"
        excess_order(firm)
        Courier().drain()
        assert "SMTP 535" in alerts("sender-refused")[0]

    def test_an_untrusted_server_is_given_no_password(self, firm, sub, inbox):
        excess_order(firm)
        Courier().drain()
        assert (inbox.passwords, inbox.letters) == ([], [])
        assert "no trusted TLS" in alerts("sender-refused")[0]
