import pytest

from backend.database import transaction
from backend.dispatching.delivery import DeliverySettings, call_url, phone_numbers, whatsapp_url
from backend.models.base import db
from tests.support.desk import counting_queries
from tests.support.driving import report, send_jobs

pytestmark = pytest.mark.sqlite_only
CASES = [
    ("852", "+44 (0)7700 900123", ["+447700900123"], "447700900123"),
    ("65", "65 9123 4567", ["+6591234567"], "6591234567"),
    ("65", "6591 2345", ["65912345"], "6565912345"),
    ("44", "020 7946 0000 / 07700 900123", ["02079460000", "07700900123"], "447700900123"),
    ("49", "030/1234567", ["0301234567"], "49301234567"),
    ("39", "02 1234 5678", ["0212345678"], "390212345678"),
    ("852", "2345 6789 9123 4567", ["23456789", "91234567"], "85291234567"),
    ("852", "２３４５ ６７８９，陳生９１２３４５６７", ["23456789", "91234567"], "85291234567"),
    (
        "852",
        "(+852) 2345-6789 +86 138 0000 0000",
        ["+85223456789", "+8613800000000"],
        "8613800000000",
    ),
    ("852", "0086 138 0000 0000", ["+8613800000000"], "8613800000000"),
    ("852", "Gate 3: 9123 4567 (2nd)", ["91234567"], "85291234567"),
    ("852", "2345 6789 ext. 12", ["23456789,12"], "85223456789"),
    ("852", "2345 6789 內線12", ["23456789,12"], "85223456789"),
    ("852", "1823", ["1823"], ""),
    ("852", "138 0000 0000", ["13800000000"], ""),
    ("852", "138 0000 0000, 2345 6789", ["13800000000", "23456789"], "85223456789"),
    ("999", "1234 5678", ["12345678"], ""),
]


def test_numbers_are_read_as_people_write_them(app):
    for country, typed, dialled, whatsapp in CASES:
        DeliverySettings.change(country_code=country)
        assert [number.dialled for number in phone_numbers(typed)] == dialled, typed
        assert call_url(typed) == f"tel:{dialled[0]}"
        assert whatsapp_url(typed, "") == f"https://wa.me/{whatsapp}?text=", typed


def test_a_job_and_a_customer_carry_a_link_for_each_number(firm):
    typed = "2345 6789 / Mr Ho +44 (0)7700 900123"
    links = [
        {"number": "2345 6789", "url": "tel:23456789"},
        {"number": "+44 (0)7700 900123", "url": "tel:+447700900123"},
    ]
    lorry = firm.lorry()
    (order,) = send_jobs(firm, lorry, site_phone=typed)
    job = report(firm.client("driver", lorry.driver.code), order, "accepted")
    assert (job["site_phone"], job["site_phone_links"]) == (typed, links)
    customer = firm.client("sales").post("/api/v1/customers", json={"name": "Ho", "phone": typed})
    assert customer.json["phone_links"] == links


def test_a_taps_links_cost_no_query(firm):
    lorry, counts = firm.lorry(), []
    orders = send_jobs(firm, lorry, ("08:00", "09:00"), ("11:00", "12:00"), ("14:00", "15:00"))
    with transaction():
        orders[2].site_phone = "9123 4567"
    driver = firm.client("driver", lorry.driver.code)
    for order in orders:
        db.session.refresh(order)
        with counting_queries() as statements:
            report(driver, order, "accepted")
        counts.append(sum("FROM settings" in statement for statement in statements))
    assert 0 < counts[2] == counts[1]
