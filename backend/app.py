"""The application factory."""

from apiflask import APIFlask

from backend.api.http import (
    bulk,
    caller,
    description,
    failures,
    headers,
    monitoring,
    pages,
    routing,
    sockets,
    throttle,
)
from backend.config import Config
from backend.discovery import modules_of
from backend.runtime.store import open_store

MOST_REQUEST_BYTES = 1024 * 1024


def create_app(config: Config | None = None) -> APIFlask:
    """Serves HTTP and sockets. `backend.runtime.server.start` adds the background work."""
    app = bare_app()
    open_store(app, config or Config.from_environment())
    sockets.attach(app)
    headers.attach(app)
    throttle.attach(app)
    return app


def bare_app() -> APIFlask:
    """The routes without a database, which is enough to describe them."""
    app = APIFlask(
        __name__,
        title="CLOE Dispatch",
        version="1",
        spec_path=f"{routing.PREFIX}/openapi.json",
        docs_path=None,
        static_folder=None,  # type: ignore[arg-type]
    )
    app.config["MAX_CONTENT_LENGTH"] = MOST_REQUEST_BYTES
    app.request_class = bulk.BoundedRequest
    app.url_map.converters.update(int=routing.IdConverter, page=pages.PageConverter)
    modules_of("backend.api")
    app.register_blueprint(monitoring.monitoring)
    app.before_request(routing.check_access)
    app.before_request(caller.refuse_read_only)
    app.register_blueprint(routing.api)
    app.register_blueprint(pages.pages)
    failures.attach(app)
    description.attach(app)
    return app
