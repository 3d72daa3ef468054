"""Every route in the application's table, as every role, as an outsider and signed out."""

import io
import re
from uuid import uuid4

import pytest

from backend import clock
from backend.accounts.logins import open_logins
from backend.api.http.routing import RULES
from backend.app import bare_app
from backend.models.accounts import Role
from backend.models.base import db
from backend.models.sales import Order
from backend.sales.order_files import add_file
from tests.support.bills import MARCH
from tests.support.driving import picture
from tests.support.firm import DAY, event_fields, order_fields
from tests.support.job_places import pdf
from tests.support.one_of_each import INSIDERS, OUTSIDERS, fill

ROUTES = {
    f"{method} " + re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", rule.rule): rule.endpoint
    for rule in bare_app().url_map.iter_rules()
    for method in rule.methods - {"HEAD", "OPTIONS"}
}

# Written apart from the routes' own rules, so that opening a route takes two changes.
PUBLIC = r"""
    GET /(healthz|metrics|\{path\})? ; GET /(openapi.json|countries) ; (GET|POST) /session ;
    POST /(tokens|set-up|pairing|demo/session) ; \w+ /(track|offer|quote)/\{token\}.* ;
    (GET|POST) /ask ; POST /password-resets(/use)?
"""
OWN = r"""
    DELETE /(session|logins/\{\w+\}) ; GET /orders/\{\w+\}/(tickets|(photos|files)/\{\w+\}) ;
    \w+ /my/(account|language|logins|password|push-subscription|test-notification)
"""
JOBS = r"GET /my/(jobs|schedule) ; POST /my/receipts ; POST /jobs/\{\w+\}/seen"
REPORTING = r"POST /jobs/\{\w+\}/(events|photos)"
MY_PAPERS, SCANS = "GET /my/papers", r"GET /papers/\{\w+\}/scan"
DRIVING = r"POST /my/(checks|defects|defect-photos) ; POST /jobs/\{\w+\}/position"
ORDERING = r"""
    (GET|POST) /orders ; GET /orders/download ; (GET|PUT) /orders/\{\w+\} ;
    \w+ /orders/\{\w+\}/(cancel|detail|link|rating) ; POST /estimates ; GET /order-choices ;
    POST /order-doubts ; GET /crane-classes(/download)? ; GET /invoices(/\{\w+\})?(/download)? ;
    \w+ /(hires|sites).* ; GET /(places|site-suggestions) ; \w+ /orders/\{\w+\}/(files.*|sites)
"""
PAYING = r"""
    GET /payments ; GET /invoices/\{\w+\}/pdf ; GET /accounts/\{\w+\}/statement(/download|/pdf)?
"""
MY_STATEMENT = "GET /accounts/mine/statement"
ASKING = r"POST /orders/\{\w+\}/requests ; DELETE /orders/\{\w+\}/requests/\{\w+\}"
ANSWERING = r"\w+ /offers/\{\w+\}/(answer|crew) ; GET /statements(/\{\w+\}(/download)?)?"
OWED = "GET /hire-extras"
OFFERS = r"GET /my/offers(/accepted)? ; POST /offers/\{\w+\}/hand-back"
SELLING = r"""
    \w+ /(availability|customers|invoices|sheets|unbilled-jobs).* ; GET /days/\{day\} ;
    GET /(billing-terms|drivers|lorries|(holidays|rate-cards)(/download)?|settings/sales) ;
    \w+ /orders/\{\w+\}/(history|repeat|customer) ; GET /(loose-ends|orders/.*/late-reports.*) ;
    \w+ /(quotes|price-requests).* ; POST /orders/\{\w+\}/confirmation ;
    \w+ /(payments|refunds|accounts/\{\w+\}).* ; GET /(accounts(/download)?|credit-check) ;
    GET /(customer-matches|customer-twins|xero-settings) ; DELETE /orders/\{\w+\}/kept-fee
"""
USERS = r"\w+ /user(s.*|-list) ; \w+ /(settings/retention|erasures).*"


def matching(*lists):
    patterns = [pattern.strip() for each in lists for pattern in each.split(";")]
    return {
        route
        for route in ROUTES
        if any(re.fullmatch(pattern, route.replace("/api/v1", "")) for pattern in patterns)
    }


OPEN_TO = {
    None: matching(PUBLIC),
    "driver": matching(PUBLIC, OWN, JOBS, REPORTING, DRIVING, MY_PAPERS, SCANS),
    "subcontractor": matching(PUBLIC, OWN, JOBS, REPORTING, OFFERS, ANSWERING, OWED),
    "customer": matching(PUBLIC, OWN, ORDERING, ASKING, PAYING, MY_STATEMENT),
    "sales": matching(PUBLIC, OWN, ORDERING, SELLING),
    "planner": set(ROUTES)
    - matching(JOBS, DRIVING, OFFERS, ASKING, USERS, MY_PAPERS, MY_STATEMENT),
    "admin": set(ROUTES) - matching(JOBS, DRIVING, OFFERS, ASKING, MY_PAPERS, MY_STATEMENT),
}


def valid_request(route):
    """Enough to get past validation to the question of whose record it is."""
    method, last = route.split()[0], route.rpartition("/")[2]
    if method == "GET":
        return {"query_string": MARCH if "/statement" in route else {}}
    if last == "photos":
        return {"data": {"id": str(uuid4()), "file": (io.BytesIO(picture()), "photo.jpg")}}
    if last == "files":
        return {"data": {"file": (io.BytesIO(picture()), "plan.jpg")}}
    bodies = {
        "{order_id}": order_fields(),
        "answer": {"accept": True},
        "crew": {"plate": "XY 1", "driver": "Wong"},
        "events": event_fields("accepted"),
        "position": {"site_id": 1, "latitude": 22.3, "longitude": 114.1, "accuracy_m": 5},
        "rating": {"rating": 1},
        "requests": {"cancel": True},
        "seen": {"changed_at": clock.now().isoformat()},
    }
    return {"json": bodies.get(last, {})}


def test_every_route_declares_who_may_call_it():
    assert len(ROUTES) > 150
    assert [route for route, endpoint in ROUTES.items() if endpoint not in RULES] == []
    assert set(OPEN_TO) == {None, *Role}


def test_a_route_with_no_rule_is_refused_even_to_an_admin(firm, monkeypatch):
    monkeypatch.delitem(RULES, ROUTES["GET /api/v1/orders"])
    assert firm.client("admin").get("/api/v1/orders").status_code == 403


@pytest.mark.parametrize("role", OPEN_TO)
def test_a_role_gets_into_its_own_routes_and_no_others(firm, role):
    firm.lorry(), firm.customer(), firm.subcontractor()
    client, let_in = firm.client(role, INSIDERS.get(role)), set()
    # Signing out comes last.
    for route in sorted(ROUTES, key=lambda route: route == "DELETE /api/v1/session"):
        method, path = route.split()
        path = re.sub(r"\{\w+\}", "999999", path.replace("{photo_id}", str(uuid4())))
        status = client.open(path, method=method, json=[]).status_code
        assert status < 500, route
        if status != (403 if role else 401):
            let_in.add(route)
    assert let_in == OPEN_TO[role]


@pytest.mark.parametrize("role", OUTSIDERS)
def test_an_outsider_of_the_same_role_is_told_that_the_record_does_not_exist(firm, role):
    values = fill(firm)
    insider, outsider = firm.client(role, INSIDERS[role]), firm.client(role, OUTSIDERS[role])
    values["login_id"] = open_logins(firm.user(role, INSIDERS[role]))[-1].id
    if role == "subcontractor":
        values["order_id"] = values["job_id"] = values["hired_order_id"]
        values["photo_id"] = str(uuid4())
        photo = valid_request("POST /photos")["data"] | {"id": values["photo_id"]}
        insider.post(f"/api/v1/jobs/{values['job_id']}/photos", data=photo)
        add_file(db.session.get(Order, values["order_id"]), io.BytesIO(pdf()), "Permit", None)
    routes = sorted(route for route in OPEN_TO[role] - OPEN_TO[None] if "{" in route)

    def found_by(client):
        found = set()
        for route in routes:
            asking = {"order_id": values["open_order_id"]} if "request" in route else {}
            method, path = route.format(**values | asking).split()
            if client.open(path, method=method, **valid_request(route)).status_code != 404:
                found.add(route)
        return found

    assert found_by(outsider) == set()
    assert found_by(insider) == set(routes)


@pytest.mark.parametrize("role", OUTSIDERS)
def test_no_list_shows_an_outsider_what_is_anothers(firm, role):
    values = fill(firm)
    lists = [r.split()[1] for r in OPEN_TO[role] if r.startswith("GET /api") and "{" not in r]
    asking = {"date": DAY, "q": "SECRET", "customer_id": values["customer_id"], "format": "csv"}
    queries = [{}, MARCH, *({name: value} for name, value in asking.items())]

    def telling(name):
        client = firm.client(role, name)
        return {
            path
            for path in lists
            for query in queries
            if re.search(b"SECRET-|Acme|Sub A", client.get(path, query_string=query).data)
        }

    assert telling(OUTSIDERS[role]) == set()
    assert len(telling(INSIDERS[role])) >= 2
