import pytest

from backend.api.sales import orders as order_routes
from backend.database import transaction
from backend.sales import search
from tests.spreadsheets.sheets import load
from tests.support.firm import order_fields
from tests.support.offers import add_pool, answer, excess_order


@pytest.fixture(params=[2000, 0], ids=["recent", "old"])
def find(firm, request, monkeypatch):
    """Finds refs, both among the orders that are read through and by the indexes."""
    monkeypatch.setattr(search, "READ_THROUGH", request.param)
    sales = firm.client("sales")

    def find(words):
        refs, query = [], {"q": words}
        while query.get("cursor", True):
            page = sales.get("/api/v1/orders", query_string=query).json
            refs += [order["ref"] for order in page["items"]]
            query["cursor"] = page["next"]
        return refs

    return find


def test_an_order_is_found_by_ref_customer_plate_or_phone_however_it_is_typed(firm, find):
    firm.lorry("AB 1234")
    firm.order(ref="PO-77/a", customer="Wing Kee 建築", site_phone="+852 9123 4567")
    firm.plan()
    add_pool(firm)
    hired = excess_order(firm, ref="Z1", customer="Rival 100%")
    answer(hired, True, plate="HH 88", driver="Wong")
    with transaction():
        hired.customer.phone = "2345-6789"
    for words in (
        "po77",
        "ＰＯ－７７／Ａ",
        "kee",
        "建築",
        "ab1234",
        "1234",
        "9123",
        "(852) 91234567",
    ):
        assert find(words) == ["PO-77/a"], words
    for words in ("hh88", "+852 2345 6789", "%"):
        assert find(words) == ["Z1"], words
    for words in ("_", "nobody", "99999999", "'"):
        assert find(words) == [], words


def test_a_changed_phone_number_is_found_and_the_old_one_is_not(firm, find):
    order = firm.order(site_phone="9123 4567")
    firm.client("sales").put(f"/api/v1/orders/{order.id}", json=order_fields(site_phone="61112222"))
    assert (find("9123 4567"), find("6111 2222")) == ([], [order.ref])


def test_pages_hold_every_match_once_with_the_exact_ref_first(firm, find, monkeypatch):
    monkeypatch.setattr(order_routes, "PAGE_SIZE", 3)
    refs = ["A1", *(f"A1{n}" for n in range(7))]
    for ref in refs:
        firm.order(ref=ref)
        firm.order(ref=f"B{len(ref)}{ref[-1]}")
    assert find("a1") == ["A1", *reversed(refs[1:])]


def test_imported_orders_are_found(firm, find):
    load(
        "orders",
        "ref,customer,date,start,end,pickup,dropoff,ton_metres,site_phone\n"
        "X-9,Acme,2027-03-08,09:00,12:00,Sha Tin,Tai Po,24,9123 4567\n",
    )
    assert find("x9") == find("91234567") == ["X-9"]


def test_a_word_shared_by_many_customers_finds_them_all(firm, find):
    refs = [firm.order(customer=f"Wing {number}").ref for number in range(14)]
    assert find("wing") == refs[::-1]


def test_a_customer_finds_only_its_own_orders_on_a_shared_lorry(firm, find):
    firm.lorry("AB 1234")
    own = firm.order("08:00", "10:00")
    firm.order("14:00", "16:00", customer="Rival")
    firm.plan()
    assert len(find("ab1234")) == 2
    for words, refs in (("ab1234", [own.ref]), ("2703", [own.ref]), ("rival", [])):
        found = firm.client("customer", "Acme").get(f"/api/v1/orders?q={words}").json["items"]
        assert [order["ref"] for order in found] == refs


def test_a_customers_own_number_is_found_as_a_ref_is_and_only_by_that_customer(firm, find):
    refs = [firm.order(customer_ref=number).ref for number in ("PO-77", "PO-77/b", "PO-78")]
    assert find("ｐｏ 77") == refs[:2]
    firm.customer("Brick")
    assert firm.client("customer", "Brick").get("/api/v1/orders?q=PO-77").json["items"] == []
