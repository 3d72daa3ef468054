"""Read by `gunicorn wsgi:app`. By default, one open app would hold the only thread."""

from backend.config import Config
from backend.runtime.master import gunicorn_options

globals().update(gunicorn_options(Config.from_environment().max_sockets))
