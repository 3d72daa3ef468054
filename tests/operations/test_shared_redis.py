"""A Redis that other companies use too, or that hangs."""

import os
import queue
import shutil
import signal
from contextlib import ExitStack, suppress
from dataclasses import replace

import pytest

from backend.api.http import shared_hints
from backend.app import create_app
from backend.models.base import db
from tests.support import postgresql
from tests.support.live import cloe, eventually, serving
from tests.support.processes import Screen, own_redis

pytestmark = pytest.mark.cluster


@pytest.fixture
def redis(running):
    return running(own_redis())


@pytest.fixture
def web(redis, running):
    """Another web process, as far as Redis can tell."""

    def web(config, number=0):
        app = create_app(replace(config, redis_url=f"{redis.url[:-1]}{number}"))
        with app.app_context():
            running(ExitStack()).callback(db.engine.dispose)
        return app

    return web


def say(app, topic):
    app.extensions["socketio"].emit("changed", {"topic": topic}, to="staff")


def topics_until_it_crosses(sender, screen, topic):
    heard = []

    def crossed():
        say(sender, topic)
        with suppress(queue.Empty):
            while topic not in heard:
                heard.append(screen.hints.get(timeout=0.2)["topic"])
        return topic in heard

    eventually(crossed)
    return set(heard)


def test_a_restored_copy_shares_nothing(config, firm, web, running, tmp_path):
    token = firm.token("planner")
    copy = replace(
        config, data_dir=tmp_path / "copy", database_url=running(postgresql.new_database())
    )
    assert cloe(config, "backup", tmp_path / "firm.zip").returncode == 0
    assert cloe(copy, "restore", tmp_path / "firm.zip").returncode == 0
    first, second, staging = web(config), web(config), web(copy)
    screen = running(Screen(running(serving(first)), token=token))
    its_own = running(Screen(running(serving(web(copy))), token=token))
    topics_until_it_crosses(second, screen, "ours")
    assert topics_until_it_crosses(staging, its_own, "theirs") == {"theirs"}
    assert "theirs" not in topics_until_it_crosses(second, screen, "end")

    def guess(app):
        wrong = {"username": "planner", "password": "guess"}
        return app.test_client().post("/api/v1/tokens", json=wrong).status_code

    assert [guess(first) for _ in range(10)] == [401] * 10
    assert (guess(second), guess(staging)) == (429, 401)


def test_on_sqlite_the_folder_and_the_number_tell_companies_apart(
    config, new_company_folder, web, tmp_path
):
    one = replace(config, database_url=None)
    copy = replace(one, data_dir=shutil.copytree(new_company_folder, tmp_path / "copy"))
    (tmp_path / "link").symlink_to(one.data_dir)
    apps = web(one), web(replace(one, data_dir=tmp_path / "link")), web(copy), web(one, number=1)
    prefixes = [shared_hints.redis_prefix(app) for app in apps]
    assert prefixes[0] == prefixes[1] and len(set(prefixes)) == 3


def test_a_hung_redis_holds_up_no_hint_here_and_is_used_again(
    config, firm, redis, web, running, monkeypatch
):
    # So that an emit which waited for Redis would never end.
    monkeypatch.setitem(shared_hints.REDIS_OPTIONS, "socket_timeout", None)
    monkeypatch.setattr(shared_hints, "MOST_UNSENT", 5)
    token, first, second = firm.token("planner"), web(config), web(config)
    here, there = (running(Screen(running(serving(app)), token=token)) for app in (first, second))
    topics_until_it_crosses(first, there, "before")
    os.kill(redis.process.pid, signal.SIGSTOP)
    for number in range(50):
        say(first, f"during {number}")
        assert here.next_hint(f"during {number}")
    os.kill(redis.process.pid, signal.SIGCONT)
    late = topics_until_it_crosses(first, there, "after") - {"before", "after"}
    assert len(late) <= 5 + 1
