"""An accounts clerk, working on Acme's account through the routes."""

from datetime import timedelta
from decimal import Decimal

from backend import clock
from tests.support.bills import finished, invoice, rate_card
from tests.support.firm import DAY, at


def day(number):
    return DAY + timedelta(days=number)


class Cashier:
    """A job costs 2,000, and is due 30 days after its invoice."""

    def __init__(self, firm):
        rate_card()
        self.firm, self.customer_id, self._jobs = firm, firm.customer().id, 0
        self.go_to(0)

    def go_to(self, number):
        self.today = day(number)
        clock.set_to(at("20:00", self.today))
        self.client = self.firm.client("sales")

    def invoice(self, jobs=1, customer="Acme", carry_payments=False, **order):
        """Issued today. Gives its id."""
        for _ in range(jobs):
            self._jobs += 1
            finished(self.firm, by=f"L{self._jobs}", customer=customer, **order)
        clock.set_to(at("20:00", self.today))
        return invoice(customer, carry_payments=carry_payments).id

    def send(self, method, path, headers=None, **body):
        return self.client.open(f"/api/v1{path}", method=method, json=body, headers=headers)

    def do(self, method, path, **body):
        answer = self.send(method, path, **body)
        assert answer.status_code < 300, answer.text
        return answer.json if answer.data else None

    def get(self, path, **query):
        answer = self.client.get(f"/api/v1{path}", query_string=query)
        assert answer.status_code == 200, answer.text
        return answer.json

    def pay(self, amount, path="/payments", **body):
        return self.do("POST", path, **{"customer_id": self.customer_id, "amount": amount} | body)

    def reverse(self, payment, reason="Bounced", **body):
        return self.do("POST", f"/payments/{payment['id']}/reverse", reason=reason, **body)

    def credit(self, invoice_id, bill_again=False):
        """One of its jobs."""
        job = next(job for job in self.get(f"/invoices/{invoice_id}")["jobs"] if job["standing"])
        note = {"reason": "Wrong", "order_ids": [job["order_id"]], "bill_again": bill_again}
        self.do("POST", f"/invoices/{invoice_id}/credit-notes", **note)

    def statement(self, **period):
        return self.get(f"/accounts/{self.customer_id}/statement", **period)["accounts"]

    def aged(self, number):
        """The bands that are not empty at the end of that day."""
        (row,) = self.get("/accounts", date=day(number))["items"] or [{}]
        skipped = ("currency", "customer", "customer_id", "overdue", "balance")
        return {name: float(row[name]) for name in row if name not in skipped and float(row[name])}

    def books(self):
        """Each invoice's balance, oldest first, and the credit. The statement must agree."""
        documents = self.get("/invoices", customer_id=self.customer_id)["items"][::-1]
        payments = self.get("/payments", customer_id=self.customer_id)["items"]
        balances = [Decimal(row["balance"]) for row in documents if row["kind"] == "invoice"]
        credit = sum(Decimal(row["unallocated"]) for row in payments)
        paid = sum(Decimal(row["amount"]) for row in payments if not row["reversed_on"])
        billed = sum(Decimal(row["total"]) for row in documents)
        (account,) = self.statement()
        assert billed - paid == Decimal(account["closing"]) == sum(balances) - credit
        assert account["ageing"]["balance"] == account["closing"]
        return balances, credit
