"""For `gunicorn wsgi:app`, whose options are in gunicorn.conf.py."""

from backend.app import create_app
from backend.runtime.server import start

app = start(create_app())
