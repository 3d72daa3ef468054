"""What each holder of a tandem lift sees of the other."""

from backend.database import transaction
from backend.dispatching.assignments import InHouse, reassign
from backend.subcontracting.excess import send_out
from backend.subcontracting.lookup import live_offer
from scheduler_engine import Message
from tests.support.driving import give
from tests.support.job_places import carried, hire_of_two
from tests.support.offers import add_pool, answer


def test_a_driver_sees_the_other_crane_or_why_it_cannot_be_counted_on(firm, lorry):
    own, other = hire_of_two(firm, together=True)
    second, driver = firm.lorry("L2"), firm.client("driver", "D1")
    with transaction():
        second.driver.name, second.driver.phone = "Ng Fai", "5550 0177"
    give(own, lorry)
    assert carried(driver)["tandem"]
    assert carried(driver)["partners"][0]["missing"] == "It has no lorry yet."
    give(other, second)
    crew = {"plate": "L2", "driver": "Ng Fai", "phone": "5550 0177"}
    crew["phone_links"] = [{"number": "5550 0177", "url": "tel:55500177"}]
    assert carried(driver)["partners"] == [{"ref": other.ref, "missing": None} | crew]
    firm.tap(other, "declined")
    assert carried(driver)["partners"][0]["missing"] == "Its driver has declined."
    reassign([(other, InHouse(second, second.driver)), (own, None)], None)
    assert carried(driver)["partners"] == []


def test_an_offer_says_tandem_and_a_hired_crane_is_missing_until_it_has_a_crew(firm, lorry):
    add_pool(firm)
    own, other = hire_of_two(firm, together=True)
    send_out(other, Message("Every lorry is busy."), None)
    give(own, lorry)
    link, anyone = f"/api/v1{live_offer(other).path}", firm.client()
    driver, offered = firm.client("driver", "D1"), anyone.get(link).json
    assert offered["tandem"] and "L1" not in offered.values()
    answer(other, True)
    assert anyone.get(f"{link}/job").json["partners"][0]["plate"] == "L1"
    assert carried(driver)["partners"][0]["missing"] == "It has no lorry yet."
    anyone.put(f"{link}/crew", json={"plate": "HH 1", "driver": "Wong"})
    crew = {"plate": "HH 1", "driver": "Wong", "phone": None, "phone_links": [], "missing": None}
    assert carried(driver)["partners"] == [{"ref": other.ref} | crew]
