"""The OpenAPI file against what the routes really answer."""

import inspect
import re

import pytest
from flask import Response

from backend.app import bare_app
from tests.support.bills import MARCH
from tests.support.firm import DAY
from tests.support.one_of_each import fill

pytestmark = pytest.mark.sqlite_only


@pytest.fixture(scope="module")
def described():
    app = bare_app()
    return app, app.spec


def file_routes(app, spec):
    for path, operations in spec["paths"].items():
        for operation in operations.values():
            view = app.view_functions[f"api.{operation['operationId']}"]
            if inspect.get_annotations(inspect.unwrap(view), eval_str=True)["return"] is Response:
                yield path, operation["responses"]["200"]["content"]


def test_every_route_that_gives_a_file_says_so(described):
    routes = dict(file_routes(*described))
    assert len(routes) >= 35
    binary = {"schema": {"type": "string", "format": "binary"}}
    forgotten = [path for path, kinds in routes.items() if any(k != binary for k in kinds.values())]
    assert forgotten == [], "Give these `@gives_file`"


def test_a_file_is_of_a_type_that_its_route_names(firm, described):
    values, admin, served = fill(firm), firm.client("admin"), {}
    values["token"] = values["track_token"]
    for path, kinds in file_routes(*described):
        real = re.sub(r"\{(\w+)\}", lambda name: str(values.get(name[1], 1)), path)
        for query in ({}, {"date": DAY}, MARCH):
            if (answer := admin.get(real, query_string=query)).status_code == 200:
                assert answer.mimetype in kinds, path
                served[path] = answer.mimetype
                break
    assert len(served) >= 25
    assert set(served.values()) >= {"text/csv", "application/pdf", "image/jpeg"}


def test_a_write_is_described_as_able_to_find_the_server_busy(described):
    _, spec = described
    answer = spec["paths"]["/api/v1/orders"]["post"]["responses"]["503"]
    meaning = spec["components"]["responses"][answer["$ref"].rpartition("/")[2]]
    assert "`busy`" in meaning["description"] and "Retry-After" in meaning["headers"]
