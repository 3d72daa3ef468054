import pytest

from backend.company.hong_kong import DISTRICTS
from backend.company.hong_kong_towns import TOWNS
from backend.company.places import zones_named
from backend.company.settings import CompanySettings
from backend.company.zones import find_zone, forget_zones
from backend.database import transaction
from backend.models.base import db
from backend.models.company import Zone
from tests.support.firm import order_fields

PLACES = {
    "Kwai Chung": ["Kwai Tsing"],
    "將軍澳": ["Sai Kung"],
    "将军澳": ["Sai Kung"],
    "ＭＯＮＧＫＯＫ": ["Yau Tsim Mong"],
    "North": ["North"],
    "Central": ["Central and Western"],
    "12 On Kwan Street, Shek Mun, Shatin, N.T.": ["Sha Tin"],
    "新界葵涌貨櫃碼頭路88號": ["Kwai Tsing"],
    "九龍觀塘區開源道64號": ["Kwun Tong"],
    "Lot 5, North District": ["North"],
    "1 Lyndhurst Terrace, Central & Western": ["Central and Western"],
    # The longest name wins.
    "88 Java Road, North Point": ["Eastern"],
    "Tsuen Wan Chai Wan Kok": ["Tsuen Wan"],
    "大埔仔村3號": ["Sai Kung"],
    # Roads, buildings and everyday words.
    "120 Tai Po Road": [],
    "120 Tai Po Rd., Sham Shui Po": ["Sham Shui Po"],
    "深水埗大埔道120號": ["Sham Shui Po"],
    "青山公路": [],
    "屯門公路": [],
    "沙田坳道8號": [],
    "8 Sha Tin Pass Road": [],
    "35 Aberdeen Street": [],
    "Stanley House, 3 Kiln Road": [],
    "8 Finance Street, Central, Hong Kong": ["Central and Western"],
    "99 Queen's Road Central": [],
    "Gate 3, North": [],
    "貨場南區3號閘": [],
    "Northcote Yard": [],
    # Never a guess.
    "Kowloon Tong": ["Kowloon City", "Sham Shui Po"],
    "Tsing Yi or Tuen Mun": ["Kwai Tsing", "Tuen Mun"],
    "Tung Chung, Lantau": ["Islands"],
    "": [],
    "?!": [],
}


def zone_called(office, name):
    return next(zone for zone in office.items("/zones") if zone["name"] == name)


def test_towns_and_addresses_give_their_zones(app):
    assert {place: zones_named(place) for place in PLACES} == PLACES
    assert find_zone("Kwai Chung") is None


def test_every_supplied_name_finds_its_district(app):
    assert list(TOWNS) == [district.name for district in DISTRICTS]
    lost = [(n, d) for d, names in TOWNS.items() for n in names if d not in zones_named(n)]
    assert lost == []


def test_an_order_keeps_the_town_and_a_doubt_names_the_zones(office):
    order = office.do("POST", "/orders", **order_fields(pickup="Kwai Chung"))
    assert (order["pickup"], order["pickup_address"]) == ("Kwai Tsing", "Kwai Chung")
    faults = office.faults("POST", "/orders", **order_fields(dropoff="昂船洲"))
    assert faults == {
        "dropoff": "“昂船洲” could be in more than one zone: Kwai Tsing, Sham Shui Po. Choose one."
    }


def test_a_zones_own_name_wins_and_a_retired_zone_has_no_towns(office):
    office.do("POST", "/zones", name="Tsing Yi", other_names=["Cheung Ching"])
    office.do("PUT", "/zones?name=Kowloon City", name="Kowloon City", active=False)
    for place in ("Tsing Yi", "9 Kiln Road, Tsing Yi", "Cheung Ching"):
        assert office.do("GET", f"/places?q={place}") == {"zones": ["Tsing Yi"]}
    assert office.do("GET", "/places?q=Kowloon Tong") == {"zones": ["Sham Shui Po"]}


@pytest.mark.parametrize("chinese", ["沙田區", None])
def test_supplied_names_outlive_a_rename(office, chinese):
    office.do("PUT", "/zones?name=Sha Tin", name="East NT", name_zh=chinese)
    assert zones_named("火炭") == ["East NT"]


def test_a_firm_edits_the_names_and_can_go_back_to_the_supplied_ones(office):
    path, names = "/zones?name=Sha Tin", {"name": "Sha Tin", "name_zh": "沙田區"}
    office.do("PUT", path, **names, other_names=[*TOWNS["Sha Tin"][1:], "The Quarry"])
    assert office.trail()[0].endswith("Added: The Quarry. Removed: Tai Wai.")
    office.do("PUT", path, **names)
    assert (zones_named("the quarry"), zones_named("Tai Wai")) == (["Sha Tin"], [])
    office.do("PUT", path, **names, other_names=[])
    assert zone_called(office, "Sha Tin")["other_names"] == []
    office.do("PUT", path, **names, other_names=None)
    assert zone_called(office, "Sha Tin")["other_names"] == TOWNS["Sha Tin"]
    assert list(office.faults("PUT", path, **names, other_names=[" "])) == ["other_names.0"]


def test_a_north_in_another_country_is_not_hong_kongs(app):
    with transaction():
        CompanySettings.change(country="GB")
        db.session.get(Zone, "North").name_zh = None
        forget_zones()
    assert zones_named("Fanling") == []
