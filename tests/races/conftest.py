from concurrent.futures import ThreadPoolExecutor

import pytest


@pytest.fixture
def beside(app):
    """Starts work in another thread, with a session of its own."""

    def run(work, *arguments):
        with app.app_context():
            return work(*arguments)

    with ThreadPoolExecutor(4) as thread:
        yield lambda *call: thread.submit(run, *call)
