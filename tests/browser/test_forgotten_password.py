from dataclasses import replace

import pytest
from playwright.sync_api import expect

from backend.accounts.users import check_password, set_email
from backend.models.base import db
from tests.support.chromium import PHONE, serious_violations
from tests.support.live import eventually

PUBLIC = "http://dispatch.example.com"


@pytest.fixture
def config(config, port):
    return replace(config, smtp_url=f"smtp://127.0.0.1:{port}", public_url=PUBLIC)


def test_a_customer_gets_back_in_by_a_mailed_link(inbox, visit, firm):
    firm.customer()
    mei = set_email(firm.user("customer", "Acme", "mei"), "mei@acme.example", None)
    page = visit("/", size=PHONE)
    page.get_by_role("link", name="Forgot your password?").click()
    expect(page.get_by_role("heading", name="Forgot your password?")).to_be_visible()
    page.get_by_label("User name").fill("mei")
    page.get_by_role("button", name="Mail me a link").click()
    expect(page.get_by_text("a link is on its way")).to_be_visible()

    (letter,) = eventually(lambda: inbox.letters)
    page.goto(letter.get_content().splitlines()[-1].removeprefix(PUBLIC))
    page.get_by_label("New password").fill("a new password")
    assert serious_violations(page) == []
    page.get_by_role("button", name="Set the password").click()
    expect(page.get_by_role("link", name="New order").first).to_be_visible()
    assert "#" not in page.url
    db.session.rollback()
    assert check_password("mei", "a new password") is mei
