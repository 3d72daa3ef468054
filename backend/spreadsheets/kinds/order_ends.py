"""Where a row's job is: zones, towns, addresses and saved sites, at two ends or at one site."""

import re
from collections import defaultdict
from typing import Any

from sqlalchemy import select

from backend.company.places import zones_named
from backend.company.zones import find_zone, zone_text, zones_in_use
from backend.models.base import db
from backend.models.sales import Customer
from backend.models.sites import Site
from backend.sales.order_form import at_one_site
from backend.sales.order_places import ENDS
from backend.sales.site_form import SiteForm
from backend.sales.sites import add_site
from backend.spelling import match_key, word_key, zone_key
from backend.spreadsheets.findings import Question, listed
from backend.spreadsheets.kinds.order_columns import LAYOUT
from backend.spreadsheets.kinds.order_matching import Entry
from backend.spreadsheets.run import Fields, Register, Run
from backend.spreadsheets.sheet import Row
from backend.spreadsheets.vocabulary import ONE_SITE
from backend.spreadsheets.zone_cells import no_such_zone
from scheduler_engine import Message

_DELIVERY = re.compile("deliver|drop|^to|[送落卸]貨", re.IGNORECASE)
_TOWARDS = re.compile(r" ?(?:→|-*>|運?[去至到往]) ?| to ", re.IGNORECASE)
_PARTS = ("", "_address", "_site")


class Ends:
    """Reads the places of each row of one sheet."""

    def __init__(self, run: Run, customers: Register[Customer]) -> None:
        self._run, self._sheet, self._customers = run, run.sheet, customers
        self._books: dict[int, list[Site]] = defaultdict(list)
        for site in db.session.scalars(select(Site)):
            self._books[site.customer_id].append(site)
        self._zone_names = {zone.name for zone in zones_in_use()}
        self._zones: dict[str, list[str]] = {}
        sheet = run.sheet
        self._one_place = not any(sheet.heading(f"pickup{part}") for part in _PARTS)
        address = sheet.heading("dropoff_address")
        # A load that is delivered comes from somewhere.
        delivers = sheet.heading("dropoff") or (address and _DELIVERY.search(address.text))
        if self._one_place and delivers:
            self._one_place = False
            if not sheet.heading("lift_only") and (pickup := LAYOUT.column("pickup")):
                sheet.lacks(pickup)
                for row in sheet.rows:
                    row.wrong += ("pickup",)

    def read(self, row: Row) -> dict[str, str]:
        """Leaves zones in the row, and gives the towns that stood for them."""
        values = row.values
        if "location" in values:
            values |= self._route_in(values.pop("location"))
        # The usual row, between two zones.
        zones = self._zone_names.intersection(map(values.get, ENDS))
        if len(zones) == 2 and not any(
            map(values.get, ("lift_only", "pickup_site", "dropoff_site"))
        ):
            return {}
        if self._is_at_one_site(row):
            values["lift_only"] = True
        towns = {end: town for end in ENDS if (town := self._read_end(row, end))}
        if values.get("lift_only"):
            row.values = values = at_one_site(values)
            if values.get("pickup") == values.get("dropoff") and len(towns) == 1:
                towns = dict.fromkeys(ENDS, next(iter(towns.values())))
        one_site = values.get("lift_only") or "lift_only" in row.wrong
        for end in ENDS[1:] if one_site else ENDS:
            if values.get(end) is None and end not in row.wrong:
                self._refuse(row, end)
        return towns

    def _route_in(self, place: str | None) -> dict[str, str | None]:
        """Under "Location" there may be "Tuen Mun to Yuen Long"."""
        halves = _TOWARDS.split(place or "")
        if self._one_place and len(halves) == 2 and all(map(zones_named, halves)):
            return dict(zip(ENDS, halves, strict=True))
        return {"dropoff": place}

    def _is_at_one_site(self, row: Row) -> bool:
        values = row.values
        for end in ENDS:
            # "Same as pickup" may be said of the address of a job that names two zones.
            apart = values.get(end) and values.get("pickup") != values.get("dropoff")
            for name in (end,) if apart else (end, f"{end}_address"):
                if (
                    values.get(name)
                    and not self._sheet.exported
                    and ONE_SITE.fullmatch(values[name])
                ):
                    values[name] = None
                    return values.get("lift_only") is not False
        if values.get("lift_only") is not None or "lift_only" in row.wrong:
            return False
        if self._one_place:
            return not values.get("pickup")
        # "TBC" is a drop-off that is not known yet, and a whole load is one that travels.
        written = "".join(self._sheet.text(row, f"dropoff{part}") for part in _PARTS)
        blank = not values.get("dropoff") and word_key(written) in ("", "na")
        return blank and not values.get("payload_t")

    def _read_end(self, row: Row, end: str) -> str | None:
        values = row.values
        typed, address, name = (values.get(end + part) for part in _PARTS)
        if typed and not name and (zone := find_zone(typed)):
            values[end] = zone
            return None
        if site := self._saved(row, name or typed or address):
            values[end] = self._zone(row, end, typed) if name and typed else site.zone
            values |= {f"{end}_site": site.name, f"{end}_address": address or site.address}
            if not (self._sheet.exported or values.get("site_contact") or values.get("site_phone")):
                # As a new order would take them, so that the same row changes nothing later.
                theirs = {"site_contact": site.contact, "site_phone": site.phone}
                values |= {column: theirs[column] for column in theirs.keys() & values.keys()}
            return None
        if place := typed or address or name:
            values[end] = self._zone(row, end, place)
            if not (typed or address):
                values[f"{end}_site"] = None
        return None if address or not place or find_zone(place) else place

    def _saved(self, row: Row, text: str | None) -> Site | None:
        customer = text and self._customers.find(row.values.get("customer") or "")
        book = [site for site in self._books[customer.id] if site.active] if customer else []
        wanted = word_key(text or "") or None
        for known_by in ("name", "address"):
            if (
                len(found := [s for s in book if word_key(getattr(s, known_by) or "") == wanted])
                == 1
            ):
                return found[0]
        return None

    def _zone(self, row: Row, end: str, place: str) -> str | None:
        if place not in self._zones:
            self._zones[place] = zones_named(place)
        if len(zones := self._zones[place]) < 2:
            row.values[f"{end}_place"] = place
            return next(iter(zones), None)
        message = Message("Which zone is “{name}” in?", name=place)
        choices = {zone: zone_text(zone) for zone in zones}
        return (
            self._sheet.findings.ask(Question(f"zone.{place}", message, choices, zones)) or zones[0]
        )

    def _refuse(self, row: Row, end: str) -> None:
        named = (end, "location", f"{end}_address", f"{end}_site")
        columns = [name for name in named if self._sheet.heading(name)] or [end]
        blamed = next((name for name in columns if self._sheet.text(row, name)), columns[0])
        if place := row.values.get(f"{end}_place"):
            zones = {zone_key(zone.name): zone.name for zone in zones_in_use()}
            self._sheet.refuse(row, blamed, no_such_zone(place, zones))
        else:
            self._sheet.refuse(row, blamed, Message("This is needed."))

    def add_new_sites(self, entries: list[Entry]) -> None:
        """A site that is not in the book may be a mistyped one, whose limits would be lost."""
        added: dict[tuple[int, str], Site] = {}
        for entry, holder, field, place in _sites_named(entries):
            customer = self._customers.called(entry.fields["customer"])
            book, key = self._books[customer.id], match_key(holder[field])
            if (customer.id, key) in added:
                continue
            if known := next((site for site in book if site.key == key), None):
                holder[field] = holder[field] if known.active or entry.stored else None
            elif book and self._ask_about(holder[field], customer) != "add":
                holder[field] = None
            elif place["zone"] or place["address"]:
                with self._run.blaming(entry.row):
                    form = SiteForm(customer=customer.name, name=holder[field], **place)
                    added[customer.id, key] = add_site(form, self._run.by)
        if added:
            names = listed(site.name for site in added.values())
            message = Message(
                "New sites, with no limits ({n}): {names}.", n=len(added), names=names
            )
            self._sheet.note(message)

    def _ask_about(self, name: str, customer: Customer) -> str | None:
        message = Message(
            "{customer} has no site called “{name}”. A mistyped name loses the site's limits.",
            customer=customer.name,
            name=name,
        )
        choices = {"add": Message("Add it as a new site"), "ignore": Message("Use no saved site")}
        return self._sheet.findings.ask(Question(f"new_sites.{name}", message, choices, ["ignore"]))


def _sites_named(entries: list[Entry]) -> list[tuple[Entry, dict[str, Any], str, dict[str, Any]]]:
    """Each with what holds its name, under which key, and its zone and address."""
    named = []
    for entry in entries:
        fields = entry.fields
        for end in ENDS:
            if fields.get(f"{end}_site"):
                place = {"zone": fields[end], "address": fields.get(f"{end}_address")}
                named.append((entry, fields, f"{end}_site", place))
        for stop in fields.get("waypoints", ()):
            if stop["site"]:
                named.append((entry, stop, "site", {n: stop[n] for n in ("zone", "address")}))
    return named


def with_addresses(entry: Entry) -> None:
    """A town is the address, unless the order has a fuller one. No address outlives its zone."""
    stored: Fields = entry.stored or {}
    if not (stored or entry.towns):
        return
    for end in ENDS:
        field, town = f"{end}_address", entry.towns.get(end)
        old, moved = stored.get(field) or "", stored.get(end) != entry.fields[end]
        unsaid = old and field not in entry.fields
        if stored.get(f"{end}_site") and word_key(entry.fields.get(field) or "") == word_key(old):
            # It has its site's own spelling.
            entry.fields[field] = old or None
        elif town:
            fuller = unsaid and (word_key(town) in word_key(old) or not zones_named(old))
            entry.fields[field] = old if fuller and not moved else town
        elif unsaid and moved and (stored[f"{end}_site"] or zones_named(old) == [stored[end]]):
            entry.fields[field] = None
