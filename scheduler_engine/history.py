"""What past jobs say of a lorry and driver: satisfaction classes and experience."""

from collections import defaultdict
from typing import Literal, get_args

import numpy as np

from scheduler_engine.fleet import Fleet, Mask
from scheduler_engine.formulas import Thousandths, thousandths
from scheduler_engine.problem import Order, PastJob

Satisfaction = Literal["very-high", "high", "moderate", "average", "low", "very-low"]
SATISFACTION_CLASSES: tuple[Satisfaction, ...] = get_args(Satisfaction)
SATISFIED = ("very-high", "high")
_JobType = tuple[str | None, str | None]


def mean_rating(jobs: list[PastJob]) -> float | None:
    ratings = [job.rating for job in jobs if job.rating is not None]
    return sum(ratings) / len(ratings) if ratings else None


class History:
    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._of_type: dict[_JobType, list[PastJob]] = defaultdict(list)
        self._of_customer_type: dict[tuple[str | None, _JobType], list[PastJob]] = defaultdict(list)
        self._of_customer_pair: dict[tuple[str | None, int], list[PastJob]] = defaultdict(list)
        self._experience: dict[_JobType, Thousandths] = {}
        for job in fleet.problem.history:
            self._of_type[job.nature, job.zone].append(job)
            if job.customer is not None:
                self._of_customer_type[job.customer, (job.nature, job.zone)].append(job)
                if (pair := self._pair(job)) is not None:
                    self._of_customer_pair[job.customer, pair].append(job)

    def _pair(self, job: PastJob) -> int | None:
        """The lorry that did this job, if it still has the same driver."""
        lorry = self._fleet.index.get(job.lorry or "")
        return lorry if lorry == self._fleet.driver_index.get(job.driver or "") else None

    def like(self, order: Order) -> list[PastJob]:
        """The customer's past jobs of this order's type."""
        return self._of_customer_type.get((order.customer, (order.nature, order.dropoff)), [])

    def served(self, order: Order, lorry: int) -> list[PastJob]:
        """All that this pair has done for the order's customer."""
        return self._of_customer_pair.get((order.customer, lorry), [])

    def served_alike(self, order: Order, lorry: int) -> list[PastJob]:
        """The part of that which was of this order's type."""
        job_type = (order.nature, order.dropoff)
        return [job for job in self.served(order, lorry) if (job.nature, job.zone) == job_type]

    def satisfaction(self, order: Order, lorry: int) -> Satisfaction:
        served, alike = self.served(order, lorry), self.served_alike(order, lorry)
        usual = 2 * len(alike) >= len(self.like(order))
        usual_mean = (mean_rating(alike) or 0) if usual else 0
        if usual_mean >= 4.5:
            return "very-high"
        if usual_mean >= 3.5 or self._fleet.lorries[lorry].id in order.preferred_lorries:
            return "high"
        if not served:
            return "very-low"
        if (mean := mean_rating(served)) is not None and mean < 2.5:
            return "low"
        return "moderate" if alike else "average"

    def satisfied(self, order: Order) -> Mask:
        """The lorries that would make this a satisfied job."""
        pairs = {pair for job in self.like(order) if (pair := self._pair(job)) is not None}
        liked = (pair for pair in pairs if self.satisfaction(order, pair) in SATISFIED)
        return self._fleet.only(liked) | self._fleet.named(order.preferred_lorries)

    def experience(self, order: Order) -> Thousandths:
        """Each pair's experience of this order's job type."""
        job_type = (order.nature, order.dropoff)
        if job_type not in self._experience:
            self._experience[job_type] = self._experience_of(self._of_type.get(job_type, []))
        return self._experience[job_type]

    def _experience_of(self, jobs: list[PastJob]) -> Thousandths:
        fleet = self._fleet
        pair_term, lorry_term, driver_term = range(3)
        terms: dict[tuple[int, int | None], list[PastJob]] = defaultdict(list)
        for job in jobs:
            if (pair := self._pair(job)) is not None:
                terms[pair_term, pair].append(job)
            else:
                terms[lorry_term, fleet.index.get(job.lorry or "")].append(job)
                terms[driver_term, fleet.driver_index.get(job.driver or "")].append(job)
        total = np.zeros(len(fleet.lorries))
        for (term, lorry), done in terms.items():
            if lorry is not None:
                feedback = ((mean_rating(done) or 3) - 2) / 3
                total[lorry] += fleet.problem.weights.experience[term] * feedback * len(done)
        return thousandths(total / max(1, len(jobs)))
