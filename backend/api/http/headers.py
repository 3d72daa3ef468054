"""What every answer tells the browser, and what is believed of a proxy."""

from flask import Flask, Response, request
from werkzeug.middleware.proxy_fix import ProxyFix

_POLICY = (
    "default-src 'self'; img-src 'self' blob: data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)
_ALWAYS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    # A tracking link must not travel on to a map or WhatsApp.
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    # A driver can save their position as a site's map pin.
    "Permissions-Policy": "geolocation=(self)",
    "Cache-Control": "no-store",
}


def attach(app: Flask) -> None:
    app.after_request(_guard)
    if proxies := app.config["CLOE"].proxies:
        app.wsgi_app = ProxyFix(app.wsgi_app, x_for=proxies)  # type: ignore[method-assign]


def _guard(response: Response) -> Response:
    for name, value in _ALWAYS.items():
        response.headers.setdefault(name, value)
    if request.is_secure:
        response.headers["Strict-Transport-Security"] = "max-age=31536000"
    return response
