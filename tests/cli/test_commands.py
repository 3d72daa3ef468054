import json
import re
import subprocess
import sys

import pytest
import requests

from backend.cli import base
from backend.config import Config
from backend.discovery import modules_of
from tests.support.firm import PASSWORD, SOON, at
from tests.support.live import PATIENCE_SECONDS, ROOT, cloe, cloe_afresh
from tests.support.processes import Screen, Server

SPAN = {"start": at("08:00").isoformat(), "end": at("12:00").isoformat()}
PROBLEM = {
    "lorries": [{"id": "L1", "driver": "D1", "ton_metres": 50}],
    "orders": [{"id": "O1", "ton_metres": 24, **SPAN}, {"id": "O2", "ton_metres": 140, **SPAN}],
}


def test_solve_needs_no_database(tmp_path):
    unused = Config(tmp_path / "unused")
    plan = json.loads(cloe_afresh(unused, "solve", "-", "--json", stdin=json.dumps(PROBLEM)).stdout)
    assert [job["order"] for job in plan["assignments"]] == ["O1"]
    assert re.search(r"O2 +Needs 140", cloe(unused, "solve", "-", stdin=json.dumps(PROBLEM)).stdout)
    assert not unused.data_dir.exists()


@pytest.mark.sqlite_only
def test_solve_warns_of_a_misspelt_limit_apart_from_the_plan(config):
    problem = PROBLEM | {"orders": [PROBLEM["orders"][0] | {"max_gvw": 16}]}
    done = cloe(config, "solve", "-", "--json", stdin=json.dumps(problem))
    assert (done.returncode, len(json.loads(done.stdout)["assignments"])) == (0, 1)
    warning = "Warning: order O1: unknown field 'max_gvw' is ignored. Did you mean 'max_gvw_t'?\n"
    assert done.stderr == warning


@pytest.mark.sqlite_only
def test_solve_shows_the_starts_that_it_chose(config):
    later = {"id": "O2", "ton_metres": 24, "latest_start": at("13:00").isoformat(), **SPAN}
    problem = PROBLEM | {"orders": [PROBLEM["orders"][0], later]}
    table = cloe(config, "solve", "-", stdin=json.dumps(problem)).stdout
    assert re.search(r"O2 .*2027-03-08T12:00\+08:00", table)
    assert "1 retimed, by 240 minutes in all." in table


@pytest.mark.parametrize("piped", [False, True])
@pytest.mark.sqlite_only
def test_solve_refuses_an_oversized_problem(config, tmp_path, piped):
    with (huge := tmp_path / "huge.json").open("wb") as file:
        # Far more than could be read, but it takes no room on the disk.
        file.truncate(10**12)
    given = {"stdin": " " * (10**8 + 1)} if piped else {}
    failed = cloe_afresh(config, "solve", "-" if piped else str(huge), **given)
    assert failed.returncode == 2
    assert failed.stderr.endswith("is over the limit of 100 MB for a problem.\n")


@pytest.mark.parametrize(
    ("arguments", "stdin", "cause"),
    [
        (["solve", "-"], "{", "is not JSON"),
        (["solve", "-"], json.dumps(PROBLEM).replace("140", "-140"), "O2.*ton_metres.*-140"),
        (["plan", "8 March"], None, "“8 March” is not a date"),
        (["dispatch", SOON], None, "has no plan yet"),
        (
            ["user", "add", "a", "--role", "driver", "--for", "D9", "--password-stdin"],
            PASSWORD,
            "D9",
        ),
        (["backup", "/no/such/folder/backup.zip"], None, "no folder /no/such/folder"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_mistake_exits_2_and_names_its_cause(config, arguments, stdin, cause):
    failed = cloe(config, *arguments, stdin=stdin)
    assert (failed.returncode, failed.stdout) == (2, "")
    assert re.search(cause, failed.stderr) and "Traceback" not in failed.stderr


def test_plan_and_dispatch_reach_a_phone_with_no_server_running(firm, config, real_time):
    firm.lorry("L1")
    firm.order(day=SOON, ref="O1")
    phone = firm.phone("driver", "D1")
    (job,) = json.loads(cloe(config, "plan", SOON, "--json").stdout)["assignments"]
    assert (job["order"], job["lorry"], job["driver"]) == ("O1", "L1", "D1")
    firm.lorry("L2")
    firm.order(day=SOON, ref="O2", allowed_lorries=["L2"])
    firm.plan(SOON)
    sent = cloe_afresh(config, "dispatch", SOON)
    untold = "D2 has no phone signed in to receive O2. No number is recorded."
    assert (sent.returncode, sent.stdout.splitlines()[1:]) == (0, [untold])
    assert phone.titles == [f"Your jobs for {SOON:%a} {SOON.day} {SOON:%b}"]


def test_serve_prints_a_set_up_link_that_works_once_and_logs_no_token(firm, config, real_time):
    link = firm.order(day=SOON).tracking_token
    with Server(config) as server:
        secret = re.search(r"/set-up#(\S+)", server.output)[1]
        form = {"token": secret, "company": "Cranes", "username": "boss", "password": PASSWORD}
        assert server.call(None, "POST", "/set-up", json=form).json()["user"]["role"] == "admin"
        assert (
            server.call(None, "POST", "/set-up", json=form | {"username": "b"}).status_code == 403
        )
        server.call(None, "POST", f"/track/{link}/rating", json={"rating": 5})
        logged = [json.loads(line) for line in server.output.splitlines()[2:]]
        assert "/api/v1/track/<token>/rating" in [entry.get("route") for entry in logged]
        assert link not in server.output and PASSWORD not in server.output


def test_a_bare_gunicorn_answers_beside_an_open_screen_and_hints_it(firm, config, real_time):
    firm.lorry("L1")
    firm.order(day=SOON)
    with (
        Server(config, ["gunicorn", "wsgi:app", "--bind", "127.0.0.1:{port}"]) as server,
        Screen(server.url, token=firm.token("driver", "D1")) as screen,
    ):
        assert "CLOE Dispatch" in requests.get(server.url, timeout=PATIENCE_SECONDS).text
        cloe(config, "plan", SOON, "--algorithm", "size")
        assert screen.next_hint("jobs")["date"] == str(SOON)


def test_the_help_lists_every_command_and_loads_none_of_them():
    script = (
        "import sys; from backend.__main__ import main; sys.argv[1:] = ['--help']\n"
        "try: main()\n"
        "finally: print({'flask', 'pydantic', 'scheduler_engine', 'sqlalchemy'} & {*sys.modules})"
    )
    said = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True)
    assert said.endswith("set()\n")
    modules_of("backend.cli")
    declared = {name: command.callback.__module__ for name, command in base.cloe.commands.items()}
    assert declared == {
        name: f"backend.cli.{module}" for name, (module, _) in base.COMMANDS.items()
    }
    assert re.findall(r"^  (\w+)  ", said, re.MULTILINE) == sorted(declared)
