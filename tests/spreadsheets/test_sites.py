import pytest

from backend.dispatching.holdings import holding
from tests.spreadsheets.sheets import attempt, faults, load, records, said

pytestmark = pytest.mark.usefixtures("app")
YARD = "customer,site,zone,address\nAcme,Yard,Sha Tin,8 Anvil Street"


def test_a_firms_own_list_is_read_and_a_missing_column_keeps_its_values():
    sheet = "客戶,地盤名稱,地址,管工,電話,限重(公斤),Lat,Lng\n"
    sheet += "Acme,Yard,葵涌貨櫃碼頭路88號,陳生,0555,16000,22.35,114.12"
    assert "New customers (1): Acme." in said(load("sites", sheet))
    assert load("sites", sheet).counts == {"unchanged": 1}
    assert load("sites", "client,site,foreman\nACME,yard,").counts == {"changed": 1}
    assert records("sites", "name", "zone", "contact", "phone", "max_gvw_t", "map_pin") == [
        ("Yard", "Kwai Tsing", "", "0555", "16", "22.350000, 114.120000")
    ]


def test_a_site_is_removed_and_brought_back_only_by_its_own_column():
    load("sites", YARD)
    load("sites", "customer,site,active\nAcme,Yard,no")
    assert "stay so: #2." in said(load("sites", YARD))
    assert records("sites", "active") == [("no",)]
    load("sites", "customer,site,active\nAcme,Yard,yes")
    assert records("sites", "address", "active") == [("8 Anvil Street", "yes")]


def test_booked_work_follows_its_site_as_on_the_screen(firm):
    firm.lorry(gvw_t=24)
    order = firm.order(dropoff="Sha Tin", dropoff_address="8 Anvil Street")
    firm.plan()
    gone = "customer,site,zone,address,max_gvw_t,active\nAcme,Old,Sha Tin,8 Anvil Street,9,no"
    load("sites", gone)
    assert order.dropoff_site_id is None
    load("sites", YARD)
    assert (order.dropoff_site.name, holding(order).plate) == ("Yard", "L1")
    load("sites", "customer,site,zone,weight limit\nAcme,Yard,Tai Po,16")
    assert (order.dropoff, holding(order)) == ("Tai Po", None)


def test_an_address_in_another_zone_neither_moves_a_site_nor_is_left_at_odds():
    load("sites", YARD)
    run = attempt("sites", 'customer,site,address\nAcme,Yard,"88 Java Road, North Point"')
    assert "is in Eastern, but the site is in Sha Tin" in said(run)
    load("sites", "customer,site,zone,address\nAcme,Yard,,9 Anvil Street")
    assert records("sites", "zone", "address") == [("Sha Tin", "9 Anvil Street")]


def test_every_fault_is_named_and_nothing_saved():
    rows = [
        "Acme,Yard,North,,",
        "acme,YARD,North,,",
        "Acme,Pier,,,",
        "Acme,Dock,North,somewhere,",
        "Acme,Mill,North,,(none)",
        "Other,Yard,North,,",
    ]
    run = attempt("sites", "customer,site,zone,gps,allowed lorries\n" + "\n".join(rows))
    blamed = [(3, "site"), (4, "zone"), (5, "gps"), (6, "allowed lorries")]
    assert [fault[:2] for fault in faults(run)] == blamed
    assert records("sites") == records("customers") == []
