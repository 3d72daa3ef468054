from dataclasses import replace
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from backend.billing.settings import BillingSettings
from backend.database import transaction
from tests.support.bills import finished, invoice, rate_card
from tests.support.chromium import serious_violations
from tests.support.pdf_reader import Pdf
from tests.support.phone_screen import button


@pytest.fixture
def config(config, port):
    return replace(config, smtp_url=f"smtp://127.0.0.1:{port}")


def test_a_months_invoices_are_zipped_and_mailed(visit, firm, inbox):
    rate_card()
    BillingSettings.change(invoice_prefix="發票/")
    for lorry, name in (("L1", "Acme"), ("L2", "深水埗建築")):
        finished(firm, customer=name, by=lorry)
        invoice(name)
    with transaction():
        firm.customer().email = "accounts@acme.example"
    page = visit("/bills/invoices", "sales")
    button(page, "Mail or download PDFs").click()
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("These customers have no e-mail address:深水埗建築")
    assert serious_violations(page) == []

    with page.expect_download() as saving:
        button(page, "Download all as one zip").click()
    with ZipFile(saving.value.path()) as files:
        assert sorted(files.namelist()) == ["發票-00001.pdf", "發票-00002.pdf"]
        assert "深水埗建築" in Pdf(files.read("發票-00002.pdf")).text

    button(page, "Send 1 by e-mail").click()
    expect(dialog).to_contain_text("Mailed1")
    assert [letter["To"] for letter in inbox.letters] == ["accounts@acme.example"]
    page.goto("/bills/invoices/1")
    expect(page.get_by_role("list", name="Letters")).to_contain_text("accounts@acme.example")
    with page.expect_download() as saving:
        page.get_by_role("button", name="PDF", exact=True).click()
    assert saving.value.suggested_filename == "發票-00001.pdf"
