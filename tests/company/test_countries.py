import pytest

from backend.accounts.first_admin import new_set_up_token
from backend.company.settings import CompanySettings
from backend.company.zones import travel_minutes, zones_in_use
from backend.dispatching.delivery import DeliverySettings
from tests.support.firm import PASSWORD
from tests.support.office import Office


def set_up(firm, **place):
    body = {"token": new_set_up_token(), "company": "A", "username": "boss", "password": PASSWORD}
    return firm.client().post("/api/v1/set-up", json=body | place)


def whereabouts():
    company, dialled = CompanySettings.load(), DeliverySettings.load().country_code
    return company.home, company.time_zone, company.currency, dialled, company.day_first


def zones():
    return [zone.name for zone in zones_in_use()]


@pytest.mark.parametrize(
    ("place", "expected", "first_zones"),
    [
        ({"country": "gb", "town": "Leeds"}, ("GB", "Europe/London", "GBP", "44", True), ["Leeds"]),
        (
            {"country": "US", "time_zone": "america/chicago"},
            ("US", "America/Chicago", "USD", "1", False),
            ["Local area"],
        ),
    ],
)
def test_set_up_takes_the_rest_from_the_country(firm, place, expected, first_zones):
    assert set_up(firm, **place).json["company"]["country"] == expected[0]
    assert (whereabouts(), zones()) == (expected, first_zones)
    office = Office(firm.client("planner"))
    assert [line for line in office.trail() if "Hong" in line or "Sha Tin" in line] == []
    assert "Chinese" not in office.ask("GET", "/fleet-lists?list=zones").text


@pytest.mark.parametrize("place", [{}, {"country": "HK"}])
def test_set_up_with_no_other_country_is_in_hong_kong(firm, place):
    assert set_up(firm, **place).status_code == 200
    assert (whereabouts(), len(zones())) == (("HK", "Asia/Hong_Kong", "HKD", "852", True), 18)


@pytest.mark.parametrize(("country", "field"), [("Narnia", "country"), ("AU", "time_zone")])
def test_set_up_guesses_neither_a_country_nor_one_of_its_time_zones(firm, country, field):
    assert list(set_up(firm, country=country, town="Perth").json["error"]["fields"]) == [field]
    assert (whereabouts()[0], len(zones())) == ("HK", 18)


def test_a_move_by_mistake_loses_no_zone_in_use_and_no_time_that_was_set(office, firm):
    firm.order(pickup="Kwai Tsing", dropoff="Sha Tin")
    times = [{"origin": "North", "destination": "Tai Po", "minutes": 33}]
    office.do("PATCH", "/travel-times", times=times)
    before = travel_minutes()

    office.do("PATCH", "/settings/company", country="IE", currency="GBP")
    assert whereabouts() == ("IE", "Europe/Dublin", "GBP", "353", True)
    assert zones() == ["Kwai Tsing", "North", "Sha Tin", "Tai Po"]
    assert office.trail()[0].startswith("Changed the settings: Country HK → IE; Time zone")

    office.do("PATCH", "/settings/company", country="HK")
    assert (whereabouts()[1:4], travel_minutes()) == (("Asia/Hong_Kong", "HKD", "852"), before)


def test_naming_the_country_that_a_company_is_already_in_changes_nothing_else(office):
    office.do("PATCH", "/settings/company", time_zone="Europe/London", currency="EUR")
    assert office.do("GET", "/session")["company"]["country"] == "GB"
    office.do("PATCH", "/settings/company", country="GB")
    assert (whereabouts(), len(zones())) == (("GB", "Europe/London", "EUR", "852", True), 18)


def test_the_countries_can_be_read_before_anyone_can_sign_in(firm):
    listed = {
        one.pop("code"): one for one in firm.client().get("/api/v1/countries").json["countries"]
    }
    assert listed["NZ"] == {
        "time_zones": ["Pacific/Auckland", "Pacific/Chatham"],
        "currency": "NZD",
        "dialling_code": "64",
    }
