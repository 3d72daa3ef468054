"""Invoices, credit notes and statements as PDFs, in the reader's language."""

import io

from flask import Response, send_file

from backend.api.billing.accounts import LedgerQuery
from backend.api.billing.invoices import READERS
from backend.api.http.caller import language
from backend.api.http.description import PDF, gives_file
from backend.api.http.routing import route
from backend.billing.invoices import invoice_for
from backend.billing.ledger import account_holder, customer_statement
from backend.billing.pdf.document import Document
from backend.billing.pdf.drawing import draw
from backend.billing.pdf.invoice import invoice_document
from backend.billing.pdf.statement import statement_document
from backend.forms import Form
from backend.models.accounts import User


class InvoicePdfQuery(Form):
    tickets: bool = False
    """Appends the signed tickets."""


@route("GET", "/invoices/<int:invoice_id>/pdf", READERS)
@gives_file(PDF)
def read_invoice_pdf(invoice_id: int, query: InvoicePdfQuery, user: User) -> Response:
    """Download an invoice or a credit note as a PDF"""
    return _pdf(invoice_document(invoice_for(user, invoice_id), language(), query.tickets))


@route("GET", "/accounts/<int:customer_id>/statement/pdf", READERS)
@gives_file(PDF)
def read_statement_pdf(customer_id: int, query: LedgerQuery, user: User) -> Response:
    """Download a customer's statement as a PDF"""
    statement = customer_statement(account_holder(user, customer_id), query)
    return _pdf(statement_document(statement, language()))


def _pdf(document: Document) -> Response:
    content = io.BytesIO(draw(document))
    return send_file(content, PDF, True, document.file_name)
