import pytest

from tests.support.bills import rate_card
from tests.support.desk import Desk


class Office(Desk):
    def job_to_bill(self, order):
        return next(j for j in self.get("/unbilled-jobs")["items"] if j["ref"] == order.ref)

    def bill(self, order):
        """The amount proposed, then the kind of each doubt."""
        job = self.job_to_bill(order)
        doubts = [doubt["kind"] for doubt in job["doubts"]] if job["needs_checking"] else []
        assert doubts or not job["needs_checking"], job["basis"]
        return job["net"], *doubts

    def doubts(self, order):
        return [f"{doubt['what']} {doubt['advice']}" for doubt in self.job_to_bill(order)["doubts"]]

    def detail(self, order):
        return self.get(f"/orders/{order.id}/detail")

    def price(self, order):
        return self.detail(order)["price"]["total"]

    def lines(self, order):
        return [
            (line["description"], line["amount"]) for line in self.job_to_bill(order)["charges"]
        ]

    def adjust(self, order, **form):
        answer = self.client.put(f"/api/v1/unbilled-jobs/{order.id}", json=form)
        assert answer.status_code == 200, answer.text


@pytest.fixture
def clerk(firm):
    """A job costs 500 an hour, for four hours at least."""
    rate_card()
    return Office(firm)
