"""For `gunicorn --workers 1 --threads 1300 --worker-connections 4000 wsgi:app`."""

from backend.app import create_app
from backend.runtime.server import start

app = start(create_app())
