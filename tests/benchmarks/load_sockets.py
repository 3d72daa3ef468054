"""The load that needs sockets: the morning dispatch, taps, and a full house."""

import asyncio
import json
import time
from collections import defaultdict
from contextlib import asynccontextmanager, suppress
from datetime import timedelta

import aiohttp

from backend.company.settings import PlanningSettings
from backend.database import transaction
from tests.benchmarks.load_company import add_day, company, p95_ms, serve
from tests.support.firm import SOON, event_fields

TAPS_A_SECOND = 50
BOARD_PAUSE_SECONDS = 0.5


@asynccontextmanager
async def client(server):
    listeners = []
    unlimited = aiohttp.TCPConnector(limit=0)
    async with aiohttp.ClientSession(server.url, connector=unlimited) as session:

        async def call(token, method, path, **options):
            headers = {"Authorization": f"Bearer {token}"}
            answer = await session.request(method, f"/api/v1{path}", headers=headers, **options)
            answer.raise_for_status()
            return await answer.json()

        async def connect(token, on_hint):
            socket = await session.ws_connect("/socket.io/?EIO=4&transport=websocket")
            await socket.receive_str()
            await socket.send_str("40" + json.dumps({"token": token}))
            assert (await socket.receive_str()).startswith("40")
            listeners.append(asyncio.create_task(_listen(socket, on_hint)))

        yield call, connect
        for listener in listeners:
            listener.cancel()


async def _listen(socket, on_hint):
    async for message in socket:
        if message.data == "2":
            await socket.send_str("3")
        elif message.data.startswith("42"):
            on_hint(json.loads(message.data[2:])[1])


async def _until(done):
    async with asyncio.timeout(120):
        while not done():
            await asyncio.sleep(0.02)
    return time.perf_counter()


def morning_dispatch(drivers=1000):
    async def measure(server):
        told = set()
        async with client(server) as (call, connect):
            for token in tokens:
                await connect(token, lambda _, token=token: told.add(token))
            await asyncio.sleep(2)
            told.clear()
            began = time.perf_counter()
            request = asyncio.create_task(call(planner, "POST", f"/days/{SOON}/dispatch"))
            sockets = await _until(lambda: len(told) == drivers) - began
            pushes = await _until(lambda: all(phone.texts for phone in phones)) - began
            await request
        return {"every socket told, s": sockets, "every push handed over, s": pushes}

    with company(drivers, push_delay_seconds=0.1) as firm:
        add_day(firm, SOON)
        firm.plan(SOON)
        with transaction():
            phones = [firm.phone("driver", code) for code in firm.drivers]
            tokens = [firm.token("driver", code) for code in firm.drivers]
        planner = firm.token("planner")
        with serve(firm) as server:
            return asyncio.run(measure(server))


def taps_to_screen(solving):
    """From sending a tap until the planner's socket hears its step, which the board then draws.

    While hints come, the listener fetches the whole day twice a second: the board at its fastest.
    """

    async def measure(server):
        sent, waits, hinted = defaultdict(list), [], asyncio.Event()
        outboxes = defaultdict(asyncio.Lock)

        async def screen():
            while await hinted.wait():
                hinted.clear()
                fetching = call(planner, "GET", f"/days/{SOON}/board")
                await asyncio.gather(fetching, asyncio.sleep(BOARD_PAUSE_SECONDS))

        def hear(said):
            hinted.set()
            if unheard := sent[said.get("order_id"), said.get("status")]:
                waits.append(time.perf_counter() - unheard.pop(0))

        async def tap(order_id, token, event, status):
            # The socket may speak before the tap's own answer.
            sent[order_id, status].append(time.perf_counter())
            # A job's taps go in order, as from a phone, and the wait for a turn counts.
            async with outboxes[order_id]:
                await call(token, "POST", f"/jobs/{order_id}/events", json=event)

        async with client(server) as (call, connect):
            await connect(planner, hear)
            await call(planner, "GET", f"/days/{SOON}/board")
            tasks = [asyncio.create_task(screen())]
            if solving:
                tasks.append(asyncio.create_task(call(planner, "POST", f"/days/{later}/plan")))
            await asyncio.sleep(3)
            began = time.perf_counter()
            tapping = []
            for number in range(len(taps)):
                await asyncio.sleep(began + number / TAPS_A_SECOND - time.perf_counter())
                tapping.append(asyncio.create_task(tap(*taps[number])))
            await asyncio.gather(*tapping)
            await _until(lambda: len(waits) == len(taps))
            assert not (solving and tasks[1].done()), "The solve ended before the taps did"
            for task in tasks:
                task.cancel()
        return {"p95, ms": p95_ms(waits), "taps seen": len(waits)}

    later = SOON + timedelta(days=2)
    with company(30) as firm:
        taps = days_taps(firm)
        if solving:
            _add_hard_day(firm, later)
        planner = firm.token("planner")
        with serve(firm) as server:
            return asyncio.run(measure(server))


def days_taps(firm):
    """Dispatches a day, and gives each tap with its job, its token and the status it brings."""
    add_day(firm, SOON)
    firm.plan(SOON)
    jobs = [(job.order_id, job.driver.code) for job in firm.dispatch(SOON)]
    walks = [_there_and_back(order_id, firm.token("driver", code)) for order_id, code in jobs]
    return [tap for turn in zip(*walks, strict=True) for tap in turn]


def _there_and_back(order_id, token):
    """Four steps, then an undo of each, so that every tap changes the board."""
    statuses = ("dispatched", "accepted", "en_route", "on_site", "done")
    steps = [event_fields(step) for step in statuses[1:]]
    undos = [event_fields("undo", undoes=step["id"]) for step in reversed(steps)]
    shown = (*statuses[1:], *reversed(statuses[:-1]))
    return [(order_id, token, *pair) for pair in zip(steps + undos, shown, strict=True)]


def _add_hard_day(firm, day):
    PlanningSettings.change(time_limit_seconds=30)
    shifts = [
        (f"{h:02}:{m:02}", f"{h + 1 + m // 25:02}:{m:02}") for h in range(6, 18) for m in (0, 25)
    ]
    add_day(firm, day, shifts, sizes=(16, 21, 24, 29, 32, 45, 50, 80))


def past_the_cap(cap=200, tries=300):
    async def measure(server):
        opened, waits = 0, []
        async with client(server) as (call, connect):
            for _ in range(tries):
                with suppress(aiohttp.WSServerHandshakeError):
                    await connect(token, lambda _: None)
                    opened += 1
            for _ in range(tries - opened):
                began = time.perf_counter()
                await call(token, "GET", "/my/jobs")
                waits.append(time.perf_counter() - began)
        return {"sockets opened": opened, "refused": tries - opened, "poll p95, ms": p95_ms(waits)}

    with company(30) as firm:
        token = firm.token("driver", "D1")
        with serve(firm, CLOE_MAX_SOCKETS=str(cap)) as server:
            return asyncio.run(measure(server))
