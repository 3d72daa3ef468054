"""A tap that came late must not set a bill unless something vouches for it."""

import io
from datetime import timedelta
from uuid import uuid4

import pytest

from backend import clock
from backend.billing.invoices import CreditForm, issue_credit_note
from backend.billing.settings import BillingSettings
from backend.database import transaction
from backend.dispatching.holdings import holding
from backend.dispatching.photos import add_photo
from backend.models.dispatch import PhotoKind
from tests.support.bills import finished, held, invoice, invoice_fields, rate_card, report, sign
from tests.support.desk import counting_queries, refusal
from tests.support.driving import alerts, picture
from tests.support.firm import DAY, at


def late_done(firm, day=DAY, **changes):
    return finished(firm, "09:00", "11:30", day, worked=("09:00", "16:30"), **changes)


def times(start, end):
    return {"start": at(start).isoformat(), "end": at(end).isoformat()}


def test_a_done_tapped_five_hours_late_is_billed_as_booked_until_it_is_checked(firm, clerk):
    order = late_done(firm)
    assert clerk.bill(order) == ("2000.00", "long")
    assert clerk.job_to_bill(order)["ticket_net"] == "3750.00"
    assert clerk.doubts(order) == [
        "The ticket runs 7 h 30 min, but the job was booked for 2 h 30 min. "
        "Done may have been tapped late. Ask when the work really began and ended."
    ]
    clerk.adjust(order, **times("09:00", "16:30"))
    assert clerk.bill(order) == ("3750.00",)


@pytest.mark.parametrize(
    ("booked", "worked", "bill"),
    [
        (("09:00", "13:00"), ("09:00", "15:00"), ("3000.00",)),
        (("09:00", "13:00"), ("09:00", "15:01"), ("2000.00", "long")),
        (("09:00", "12:00"), ("09:00", "13:30"), ("2250.00",)),  # half as long again
        (("09:00", "12:00"), ("09:00", "13:31"), ("2000.00", "long")),
        (("08:00", "16:00"), ("08:00", "18:01"), ("4000.00", "long")),  # two hours at most
        (("09:00", "10:00"), ("09:00", "12:50"), ("2000.00",)),  # the minimum covers it
        (("09:00", "13:00"), ("12:00", "16:30"), ("2250.00",)),  # late, but not long
        (("09:00", "13:00"), ("06:00", "13:00"), ("2000.00", "long")),  # tapped at the depot
        (("09:00", "13:00"), ("09:00", "21:00"), ("2000.00", "long")),
    ],
)
def test_an_ordinary_overrun_makes_no_noise(firm, clerk, booked, worked, bill):
    assert clerk.bill(finished(firm, *booked, worked=worked)) == bill


def test_a_signature_for_those_times_vouches_for_a_long_ticket(firm, clerk):
    order = late_done(firm)
    sign(order)
    assert clerk.bill(order) == ("3750.00",)


@pytest.mark.parametrize(
    ("lift_only", "bill"), [(False, ("2000.00", "long")), (True, ("3500.00",))]
)
def test_only_a_signer_at_the_first_site_vouches_for_an_early_arrival(firm, clerk, lift_only, bill):
    order = finished(firm, worked=("06:00", "13:00"), lift_only=lift_only)
    sign(order)
    assert clerk.bill(order) == bill


def test_an_older_apps_signature_showed_no_times_and_vouches_for_none(firm, clerk):
    order = late_done(firm)
    add_photo(holding(order), uuid4(), PhotoKind.SIGNATURE, io.BytesIO(picture()), None)
    assert clerk.bill(order) == ("2000.00", "long")


def test_a_time_that_the_office_recorded_vouches_for_a_long_ticket(firm, clerk):
    order = finished(firm, worked=("09:00", "21:00"))
    clerk.record(order, "done", "21:00")
    assert clerk.bill(order) == ("7000.00",)  # 8 × 500 and 4 × 750


def test_the_offices_done_does_not_vouch_for_an_arrival_hours_early(firm, clerk):
    order = finished(firm, worked=("06:00", "13:00"))
    clerk.record(order, "done", "13:00")
    assert clerk.bill(order) == ("2000.00", "long")


@pytest.mark.parametrize(
    ("answer", "bill"), [("11:40", ("2000.00",)), ("16:00", ("2000.00", "long"))]
)
def test_a_holders_own_answer_is_shown_but_vouches_for_nothing(firm, clerk, answer, bill):
    order = held(firm, "09:00", "11:30")
    report(order, "on_site", at("09:00"))
    asked = at("16:30").isoformat()
    report(order, "done", at("16:30"), at=at(answer).isoformat(), tapped_at=asked)
    assert (clerk.bill(order), clerk.job_to_bill(order)["done_tapped_at"]) == (bill, asked)


@pytest.fixture
def by_the_minute(clerk):
    rate_card(ton_metres=32, hourly_rate="650", minimum_hours=2)
    BillingSettings.change(step_minutes=5)


def short_job(firm, *reports, arrived="10:40", **changes):
    order = held(firm, ton_metres=32, **changes)
    for kind, when, details in reports:
        report(order, kind, at(when), **details)
    report(order, "on_site", at(arrived))
    report(order, "done", at("13:00"))
    return order


def test_on_site_tapped_only_at_the_delivery_is_billed_from_the_booked_start(
    firm, clerk, by_the_minute
):
    order = short_job(firm)
    assert clerk.bill(order) == ("2600.00", "late-start")
    job = clerk.job_to_bill(order)
    assert (job["basis"], job["ticket_net"]) == ("booked-start", "1516.67")
    assert "1 h 40 min after the booked start" in clerk.doubts(order)[0]
    assert "only at the delivery" in clerk.doubts(order)[0]

    clerk.record(order, "done", "13:00", "10:35")
    assert clerk.bill(order) == ("1570.83",)


def test_a_late_start_that_was_signed_for_is_checked_but_never_raised_unasked(
    firm, clerk, by_the_minute
):
    order = short_job(firm)
    sign(order)
    assert clerk.bill(order) == ("1516.67", "late-start")


@pytest.mark.parametrize(
    ("reports", "arrived", "bill"),
    [
        ([], "09:45", ("2112.50",)),
        ([], "09:46", ("2600.00", "late-start")),
        ([("delay", "08:50", {"minutes": 60})], "10:40", ("1516.67",)),
        ([("delay", "08:50", {"minutes": 15})], "10:40", ("2600.00", "late-start")),
        ([("delay", "08:50", {})], "10:40", ("1516.67",)),
        ([("breakdown", "08:50", {})], "10:40", ("1516.67",)),
        ([("delay", "12:00", {"minutes": 120})], "10:40", ("2600.00", "late-start")),
    ],
)
def test_a_reported_delay_explains_a_late_start(firm, clerk, by_the_minute, reports, arrived, bill):
    assert clerk.bill(short_job(firm, *reports, arrived=arrived)) == bill


def test_the_lorrys_job_before_explains_a_late_start(firm, clerk, by_the_minute):
    finished(firm, "05:00", "08:00", worked=("06:30", "09:40"))
    finished(firm, "05:00", "08:00", by="L2")
    assert clerk.bill(short_job(firm)) == ("1516.67",)
    assert clerk.bill(short_job(firm, by="L2")) == ("2600.00", "late-start")


@pytest.mark.parametrize("freed", ["created_at", "hold_ended_at"])
def test_a_job_that_was_given_or_let_go_ahead_late_may_start_late(
    firm, clerk, by_the_minute, freed
):
    order = short_job(firm)
    with transaction():
        setattr(holding(order), freed, at("09:30"))
    assert clerk.bill(order) == ("1516.67",)


def test_a_late_start_that_costs_nothing_makes_no_noise(firm, clerk):
    assert clerk.bill(finished(firm, worked=("10:40", "13:00"))) == ("2000.00",)  # the minimum


def test_an_invoice_of_checked_jobs_leaves_out_or_refuses_the_others(firm, clerk):
    late, sound = late_done(firm), finished(firm, by="L2")
    assert clerk.post("/invoices/preview", **invoice_fields()).json["unchecked"] == [late.ref]
    named = invoice_fields(order_ids=[late.id, sound.id], checked_only=True)
    refused = (409, "unchecked", f"Check {late.ref} before it is invoiced.")
    assert refusal(clerk.post("/invoices", **named)) == refused
    assert [job.ref for job in invoice(checked_only=True).jobs] == [sound.ref]
    assert refusal(clerk.post("/invoices", **invoice_fields(checked_only=True))) == refused
    assert alerts() == {}


def test_a_program_that_invoices_an_unchecked_job_bills_the_proposal_and_the_board_is_told(
    firm, clerk
):
    order = late_done(firm)
    issued = invoice()
    told = (
        f"{order.ref} went on invoice INV-00001 unchecked. "
        "The ticket runs 7 h 30 min, but the job was booked for 2 h 30 min. "
        "If the bill is wrong, make a credit note."
    )
    assert (issued.total, alerts()) == (2000, {"billed-unchecked": told})
    assert told in [said for _, said in clerk.trail(order)]
    issue_credit_note(issued, CreditForm(reason="It did run late"), by=None)
    assert (alerts(), clerk.bill(order)) == ({}, ("2000.00", "long"))


def test_the_download_says_what_to_check(firm, clerk):
    late_done(firm)
    row = clerk.client.get("/api/v1/unbilled-jobs/download").text.splitlines()[1]
    assert ',"The ticket runs 7 h 30 min, but the job was booked for 2 h 30 min.",' in row


def test_more_jobs_take_no_more_queries(firm, clerk):
    def queries(days):
        for day in (DAY + timedelta(days=ahead) for ahead in days):
            late_done(firm, day)
            sign(finished(firm, "13:00", "19:00", day, worked=("14:30", "19:00")))
        clock.set_to(at("20:00", DAY + timedelta(days=5)))
        clerk.get("/unbilled-jobs")
        with counting_queries() as statements:
            assert len(clerk.get("/unbilled-jobs")["items"]) == 2 * days[-1] + 2
        return len(statements)

    assert queries([0]) == queries([1, 2, 3])
