"""A tap's CPU in the real server, beside that of a bare route under the same gunicorn."""

import asyncio
import sys

import aiohttp
import psutil

from tests.benchmarks.load_company import company, serve
from tests.benchmarks.load_sockets import TAPS_A_SECOND, client, days_taps
from tests.support.live import ROOT, free_port
from tests.support.processes import Process

WARM_UP = 30


def cpu_seconds(server):
    first = psutil.Process(server.process.pid)
    return sum(sum(each.cpu_times()[:2]) for each in (first, *first.children()))


def tap_cost():
    """In turn, so that both meet the same machine. A planner's socket hears each tap."""

    async def measure(server, bare):
        async with client(server) as (call, connect), aiohttp.ClientSession(bare.url) as plain:
            await connect(planner, lambda _: None)
            await asyncio.sleep(3)
            for number, (order_id, token, event, _) in enumerate(taps):
                if number == WARM_UP:
                    before = cpu_seconds(server), cpu_seconds(bare)
                pause = asyncio.create_task(asyncio.sleep(1 / TAPS_A_SECOND))
                await call(token, "POST", f"/jobs/{order_id}/events", json=event)
                async with plain.post("/rows", json=event, raise_for_status=True) as answer:
                    await answer.read()
                await pause
        return cpu_seconds(server) - before[0], cpu_seconds(bare) - before[1]

    with company(30) as firm:
        taps, planner, port = days_taps(firm), firm.token("planner"), free_port()
        file = firm.app.config["CLOE"].data_dir / "bare.db"
        command = [sys.executable, "-m", "tests.benchmarks.bare_route", port, file]
        with serve(firm) as server, Process(command, port, cwd=ROOT) as bare:
            tap, row = asyncio.run(measure(server, bare))
    each = 1000 / (len(taps) - WARM_UP)
    return {"a tap, ms": tap * each, "the bare route, ms": row * each, "ratio": tap / row}
