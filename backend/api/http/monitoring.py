"""Health, metrics and the request log."""

import logging
import time
from dataclasses import asdict
from datetime import date

from apiflask import APIBlueprint
from flask import Response, current_app, request
from prometheus_client import CONTENT_TYPE_LATEST

from backend.api.http.routing import ANYONE, PREFIX, RULES, Rule
from backend.config import config
from backend.operations import health

log = logging.getLogger(__name__)

monitoring = APIBlueprint("monitoring", __name__, enable_openapi=False)
RULES.update({"monitoring.healthz": Rule(ANYONE), "monitoring.metrics": Rule(ANYONE)})


@monitoring.get("/healthz")
def healthz() -> dict[str, object]:
    figures = health.read_health()
    return {
        "status": "degraded" if figures.is_degraded else "ok",
        **{k: v.isoformat() if isinstance(v, date) else v for k, v in asdict(figures).items()},
    }


@monitoring.get("/metrics")
def metrics() -> Response:
    sockets = len(current_app.extensions["socketio"].server.eio.sockets)
    return Response(health.metrics(sockets), content_type=CONTENT_TYPE_LATEST)


@monitoring.before_app_request
def _start_timing() -> None:
    request.environ["cloe.began"] = time.perf_counter()


@monitoring.after_app_request
def _log_request(response: Response) -> Response:
    """Changes and failures, by the route's pattern: the path itself may hold a token."""
    notable = request.method != "GET" or response.status_code >= 400
    if notable and request.path.startswith(PREFIX) and not config().demo:
        fields = {
            "method": request.method,
            "route": request.url_rule and request.url_rule.rule,
            "status": response.status_code,
            "ms": round((time.perf_counter() - request.environ["cloe.began"]) * 1000),
            "address": request.remote_addr,
            "user": request.environ.get("cloe.user_id"),
        }
        log.info("request", extra={"fields": fields})
    return response
