"""Names that are probably one customer's, and searching without accents."""

import sqlite3
from contextlib import closing
from urllib.parse import quote

import pytest
from alembic import command

from backend.migrations.upgrade import alembic_config, upgrade
from backend.models.search_keys import text_key
from backend.operations.copying import sqlite_file

ALIKE = {
    "Acme Co. Ltd": [
        "Acme Co Ltd",
        "ACME Company Limited",
        "Acme Co.,Ltd.",
        "The Acme",
        "Amce Ltd",
    ],
    "Müller & Söhne GmbH": ["Muller and Sohne", "Mueller & Sohne"],
    "永利建築工程有限公司": ["永利建築工程", "永利建筑工程公司"],
    "A.B.C. Engineering": ["ABC Enginering", "A B C Engineering (Ltd)"],
    "Wing Lee East Yard 1": [],
    "Co Ltd": ["Co. Ltd"],
}
UNLIKE = ["ABD Engineering", "永發建築工程有限公司", "Acme Steel", "Ltd", "?!"] + [
    f"Wing {rest}" for rest in ("Kee East Yard 1", "Lee West Yard 1", "Lee East Yard 2")
]


def likely(office, name):
    return [c["name"] for c in office.do("GET", f"/customer-matches?name={quote(name)}")["likely"]]


def pairs(office):
    return [(p["twin"]["name"], p["kept"]["name"]) for p in office.items("/customer-twins")]


def test_a_typed_name_suggests_its_twin_and_no_other_firm(firm, office):
    for name in ALIKE:
        firm.customer(name)
    for name, spellings in ALIKE.items():
        assert {s: likely(office, s) for s in spellings} == {s: [name] for s in spellings}
    assert [name for name in UNLIKE if likely(office, name)] == []
    assert (likely(office, "acme co. ltd"), pairs(office)) == ([], [])


def test_a_pair_keeps_the_busier_one_and_goes_once_told_apart(firm, office):
    first, second = firm.customer("Acme Ltd"), firm.order(customer="Acne Limited").customer
    assert pairs(office) == [("Acme Ltd", "Acne Limited")]
    for one, other in ((first, second), (second, first)):
        office.do("POST", f"/customers/{one.id}/distinct", other=other.id)
    assert pairs(office) == []
    assert "other" in office.faults("POST", f"/customers/{first.id}/distinct", other=first.id)
    office.do("POST", f"/customers/{first.id}/merge", into=second.id)


@pytest.mark.parametrize(
    ("stored", "typed"), [("Café Müller", "cafe mul"), ("Cafe Muller", "CAFÉ"), ("Ørsted", "ors")]
)
def test_search_ignores_accents_both_ways(firm, office, stored, typed):
    orders = [firm.order(customer=stored), firm.order(ref=stored), firm.order(customer_ref=stored)]
    firm.order()
    assert [c["name"] for c in office.items(f"/customers?q={quote(typed)}")] == [stored]
    found = office.items(f"/orders?q={quote(typed)}")
    assert {order["id"] for order in found} == {order.id for order in orders}


def test_the_marks_of_kana_are_not_accents():
    assert text_key("ガス") != text_key("カス")


def test_the_upgrade_takes_the_accents_out_of_stored_keys(tmp_path):
    path, settings = tmp_path / "old.db", alembic_config()
    with sqlite_file(path) as engine:
        with engine.begin() as connection:
            settings.attributes["connection"] = connection
            command.upgrade(settings, "0021")
        with closing(sqlite3.connect(path)) as old, old:
            needed = old.execute("SELECT name FROM pragma_table_info('orders') WHERE \"notnull\"")
            row = {name: 1 for (name,) in needed} | {"ref_key": "café1", "customer_ref_key": "øガ"}
            marks = ", ".join("?" * len(row))
            old.execute(f"INSERT INTO orders {tuple(row)} VALUES ({marks})", list(row.values()))
        upgrade(engine)
    with closing(sqlite3.connect(path)) as new:
        keys = new.execute("SELECT ref_key, customer_ref_key FROM orders").fetchone()
    assert keys == (text_key("Café-1"), text_key("Øガ")) == ("cafe1", "oガ")
