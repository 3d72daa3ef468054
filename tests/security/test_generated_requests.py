"""Schemathesis makes valid and invalid requests from the OpenAPI file. None may give a 500."""

import os
import re

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.transport.wsgi import WSGI_TRANSPORT

from backend.api.http.routing import RULES
from backend.app import bare_app
from tests.support.one_of_each import INSIDERS, fill

EXAMPLES = int(os.environ.get("CLOE_TEST_EXAMPLES", "8"))
SEED = int(os.environ.get("CLOE_TEST_SEED", "1"))
SHARES = 4
SPEC = bare_app().spec
OPERATIONS = sorted((path, method) for path, methods in SPEC["paths"].items() for method in methods)


@pytest.mark.parametrize("share", range(SHARES))
def test_no_generated_request_gives_a_500(firm, app, share):
    values, schema = fill(firm), schemathesis.openapi.from_dict(SPEC)
    schema.app = app
    schema.config.generation.update(with_security_parameters=False)
    failures, served = {}, set()
    # Deleting comes last, so that the others find the records.
    for path, method in sorted(OPERATIONS[share::SHARES], key=lambda pair: pair[1] == "delete"):
        who = RULES[f"api.{SPEC['paths'][path][method]['operationId']}"].who
        role = min(who, default=None)
        link = values.get(path.split("/{token}")[0].rpartition("/")[2] + "_token")
        known = values | {"token": link}
        real = {name: known[name] for name in re.findall(r"\{(\w+)\}", path) if name in known}
        client = firm.client(role, INSIDERS.get(role))
        for answer, case in answers(schema[path][method], client, real):
            if answer.status_code >= 500:
                failures[method, path] = (case.path_parameters, case.query, case.body)
            elif answer.status_code < 300:
                served.add((path, method))
    assert failures == {}
    assert len(served) > len(OPERATIONS) / SHARES / 3, "The requests are being refused unread"


def answers(operation, client, real):
    """Most requests name real records, or they would all end at a 404."""
    valid, invalid = (operation.as_strategy(generation_mode=mode) for mode in GenerationMode)
    heard = []

    @seed(SEED)
    @settings(
        max_examples=EXAMPLES,
        phases=[Phase.generate],
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(valid | invalid, st.integers(0, 4))
    def send(case, chance):
        if chance < 4:
            case.path_parameters = {**case.path_parameters, **real}
        request = WSGI_TRANSPORT.serialize_case(case)
        heard.append((client.open(**request), case))

    send()
    return heard
