"""Sites: each customer's book, with the limits at each gate."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from sqlalchemy import select

from backend.company.edits import listing
from backend.company.hints import Topic
from backend.company.places import zones_named
from backend.company.zones import find_zone, zone_text, zones_in_use
from backend.errors import Invalid
from backend.models.base import db
from backend.models.sales import Customer
from backend.models.sites import Site
from backend.sales.site_form import SiteChange, SiteForm, site_columns
from backend.sales.sites import add_site, change_site, remove_site
from backend.spelling import match_key
from backend.spreadsheets.columns import Column, Layout, Suspect
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds import common
from backend.spreadsheets.run import Fields, Register, Run, given
from backend.spreadsheets.sheet import Row, places
from scheduler_engine import Message

_COLUMNS = (
    common.CUSTOMER,
    Column(
        "name", "name", "Site", "地盤",
        "site name, project, project name, job site, 地盤名稱, 工地, 工地名稱, 項目名稱, 名稱",
    ),
    Column("zone", "zone", "Zone", "地區", "district, town, area, 區域, 分區, 區"),
    Column(
        "address", "line", "Address", "地址", "site address, delivery address, 地盤地址, 工地地址",
        loosely="location, 地點, 位置",
    ),
    # A map's link is longer than a line.
    Column(
        "map_pin", "notes", "Map pin", "地圖定位",
        "coordinates, gps, lat/long, lat/lng, map, map link, google maps, 座標, 坐標, 經緯度, 地圖",
    ),
    Column(
        "contact", "line", "Site contact", "地盤聯絡人",
        "contact name, contact person, foreman, site manager, 聯絡人, 聯繫人, 管工, 科文, 負責人",
    ),
    Column("phone", "code", "Site phone", "地盤電話", f"site tel, {common.PHONE.also}, 電話"),
    Column(
        "entry_notes", "notes", "Entry notes", "進場須知",
        "access, access notes, site notes, instructions, notes, remarks, 入場須知, 注意事項, 備註",
    ),
    Column(
        "max_gvw_t", "tonnes", "Heaviest lorry (t)", "限重(噸)",
        "heaviest lorry let in, weight limit, gvw limit, max weight, max vehicle weight, "
        "max gross weight, 准許進入的最重車輛, 重量限制, 車重上限, 總重上限",
        usual=(2, 80),
    ),
    Column(
        "allowed_lorries", "names", "Allowed lorries", "准許車輛",
        "allowed vehicles, approved lorries, approved vehicles, permitted lorries, 指定車輛",
    ),
    common.BARRED_DRIVERS,
    common.ACTIVE,
    Column("latitude", "line", "Latitude", "緯度", "lat", exported=False),
    Column("longitude", "line", "Longitude", "經度", "long, lng, lon", exported=False),
)  # fmt: skip
_DETAILS = tuple(column.name for column in _COLUMNS[2:] if column.name in SiteChange.model_fields)
_HALVES = ("latitude", "longitude")


def _save(run: Run) -> None:
    customers = Register(Customer, "name")
    book = {(site.customer_id, site.key): site for site in db.session.scalars(select(Site))}

    def key(values: Fields) -> tuple[str, str] | None:
        customer, name = values.get("customer"), values.get("name")
        return customer and name and (match_key(customers.spelling(customer)), match_key(name))

    run.refuse_repeats("name", key)
    removed = []
    for row in run.rows():
        run.sheet.need(row, "customer", "name")
        if row.values.get("allowed_lorries") == []:
            message = Message("A site must let some lorry in. Leave this empty to let in any.")
            run.sheet.refuse(row, "allowed_lorries", message)
        _join_pin(run, row)
        if not row.wrong:
            customer = customers.called(row.values["customer"])
            db.session.flush()
            known = book.get((customer.id, match_key(row.values["name"])))
            if known and not known.active and "active" not in row.values:
                removed.append(row)
            with run.blaming(row):
                _save_row(run, row, customer, known)
    common.note_new_customers(run, customers.added)
    if removed:
        note = Message(
            "Rows whose sites were removed, and stay so: {rows}. "
            "To bring one back, put yes in a column headed active.",
            rows=places(removed),
        )
        run.sheet.note(note)


def _join_pin(run: Run, row: Row) -> None:
    if any(row.values.get(half) for half in _HALVES):
        run.sheet.need(row, *_HALVES)
        if not row.wrong and not row.values.get("map_pin"):
            row.values["map_pin"] = ", ".join(row.values[half] for half in _HALVES)
    elif all(half in row.values for half in _HALVES):
        row.values.setdefault("map_pin", None)


def _save_row(run: Run, row: Row, customer: Customer, site: Site | None) -> None:
    before = _record(site, customer.name) if site else None
    details = _placed(given(row, _DETAILS, {}), site)
    active = given(row, ("active",), {"active": True}).get("active", not site or site.active)
    named = {"customer": customer.name, "name": site.name if site else row.values["name"]}
    if site is None and not active:
        # Added and then removed, it would take in the orders at its address.
        columns = site_columns(SiteForm(**named, **details), None, run.by)
        site = Site(customer_id=customer.id, key=match_key(named["name"]), active=False, **columns)
        db.session.add(site)
        db.session.flush()
    elif site is None or (active and not site.active):
        site = add_site(SiteForm(**named, **details), run.by)
    else:
        differing = {n: v for n, v in details.items() if before and v != before[n]}
        if differing:
            change_site(site, SiteChange(**differing), run.by)
        if not active:
            remove_site(site, run.by)
    run.count(row, "{customer}: {name}".format(**named), before, _record(site, customer.name))


def _placed(details: dict[str, Any], site: Site | None) -> dict[str, Any]:
    """A site that is in the book moves, with its orders, only to a zone that the sheet gives."""
    town = details.get("zone")
    if town and not find_zone(town) and not details.get("address", site and site.address):
        details["address"] = town
    if site is None or (town and site.zone not in zones_named(town)):
        return details
    address = details.get("address")
    zones = zones_named(address) if not town and address and address != site.address else []
    if zones and site.zone not in zones:
        message = Message(
            "The new address is in {zones}, but the site is in {zone}. Give its zone.",
            zones=listing([zone_text(zone) for zone in zones]),
            zone=zone_text(site.zone),
        )
        raise Invalid.of({"address": message})
    return details | {"zone": site.zone}


def _record(site: Site, customer: str) -> Fields:
    pin = None if site.latitude is None else f"{site.latitude:.6f}, {site.longitude:.6f}"
    details = {name: getattr(site, name) or None for name in _DETAILS if name != "map_pin"}
    return {
        "customer": customer, "name": site.name, **details, "map_pin": pin, "active": site.active
    }  # fmt: skip


def _records(day: date | None) -> Iterator[Fields]:
    sites = select(Site, Customer.name).join(Customer).order_by(Customer.name, Site.key)
    return (_record(site, customer) for site, customer in db.session.execute(sites))


def _examples() -> list[Fields]:
    return [
        {
            "customer": "Example customer", "name": "Example site",
            "zone": zones_in_use()[0].name, "address": "20 Example Road", "contact": "Example name",
            "phone": "5550 0102", "entry_notes": "Use gate 2", "max_gvw_t": 24, "active": True,
        }
    ]  # fmt: skip


_LAYOUT = Layout(
    _COLUMNS,
    (("customer",), ("name",)),
    ("site", "地盤", "工地"),
    suspects=(
        Suspect("weight|gvw|limit|tonn|重|噸", "figures", ("max_gvw_t",), "height|高"),
        Suspect("status|狀態|狀況", "text", ("active",)),
    ),
)
KIND = Kind("sites", Message("Sites"), _LAYOUT, _save, _records, _examples, topic=Topic.CUSTOMERS)
