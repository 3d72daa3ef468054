"""Every socket drops and returns in the same instant, while reads and taps go on."""

import asyncio
import itertools
import json
import multiprocessing
import socket
import struct
import time
from contextlib import suppress

import aiohttp
import psutil

from backend.database import transaction
from tests.benchmarks.load_company import add_day, company, p95_ms, serve
from tests.support.firm import SOON, event_fields

REQUESTS_A_SECOND = 40
TAPPING_DRIVERS = 30


def storm(clean, drivers=1000):
    """`clean` sockets say goodbye, and the others are reset. None waits before it returns."""
    with company(drivers) as firm:
        everyone, firm.drivers = firm.drivers, firm.drivers[:TAPPING_DRIVERS]
        add_day(firm, SOON)
        firm.plan(SOON)
        with transaction():
            tokens = {code: firm.token("driver", code) for code in everyone}
        jobs = [(job.order_id, tokens[job.driver.code]) for job in firm.dispatch(SOON)]
        with serve(firm) as server:
            return asyncio.run(_measure(server, list(tokens.values()), jobs, clean))


async def _measure(server, tokens, jobs, clean):
    (serving,) = psutil.Process(server.process.pid).children()
    spawn = multiprocessing.get_context("spawn")
    pipe, far_end = spawn.Pipe()
    async with aiohttp.ClientSession(server.url, connector=aiohttp.TCPConnector(limit=0)) as web:
        phones = [_Phone(web, token) for token in tokens]
        for first in range(0, len(phones), 10):
            await asyncio.gather(*(phone.connect() for phone in phones[first : first + 10]))
        # In a process of its own, or it would time this one's 1,000 clients.
        spawn.Process(target=_keep_asking, args=(server.url, jobs, far_end), daemon=True).start()
        await asyncio.to_thread(pipe.recv)
        await asyncio.sleep(2)
        cpu_before, began = sum(serving.cpu_times()[:2]), time.time()
        await asyncio.gather(*(phone.drop(clean) for phone in phones))
        returning = asyncio.gather(*(phone.connect() for phone in phones))
        threads = 0
        async with asyncio.timeout(180):
            while not returning.done():
                threads = max(threads, serving.num_threads())
                await asyncio.wait([returning], timeout=0.1)
        await returning
        ended, cpu = time.time(), sum(serving.cpu_times()[:2]) - cpu_before
        memory = serving.memory_info().rss
        pipe.send("stop")
        asked = await asyncio.to_thread(pipe.recv)
        waits = [wait for at, wait, _ in asked if began <= at <= ended]
        await asyncio.gather(*(phone.drop(clean=False) for phone in phones))
    return {
        "HTTP meanwhile p95, ms": p95_ms(waits),
        "HTTP meanwhile worst, ms": 1000 * max(waits),
        "requests meanwhile": len(waits),
        "requests failed": sum(not ok for *_, ok in asked),
        "all back, s": ended - began,
        "tries refused": sum(phone.refusals for phone in phones),
        "server's CPU, s": cpu,
        "most threads": threads,
        "RSS, MB": memory / 1e6,
    }


class _Phone:
    def __init__(self, web, token):
        self._web, self._token, self.refusals = web, token, 0

    async def connect(self):
        while not await self._try():
            self.refusals += 1
        self._listener = asyncio.create_task(self._answer_pings())

    async def _try(self):
        with suppress(aiohttp.ClientError):
            self._socket = await self._web.ws_connect("/socket.io/?EIO=4&transport=websocket")
            async for message in self._socket:
                if message.data.startswith("0"):
                    await self._socket.send_str("40" + json.dumps({"token": self._token}))
                elif message.data == "2":
                    await self._socket.send_str("3")
                elif message.data.startswith("40"):
                    return True
                elif message.data.startswith("44"):
                    await self._socket.close()
        return False

    async def _answer_pings(self):
        async for message in self._socket:
            if message.data == "2":
                await self._socket.send_str("3")

    async def drop(self, clean):
        self._listener.cancel()
        await asyncio.wait([self._listener])
        if clean:
            await self._socket.send_str("41")
            await self._socket.close()
        else:
            reset = struct.pack("ii", 1, 0)
            raw = self._socket.get_extra_info("socket")
            raw.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, reset)
            self._socket._conn.transport.abort()


def _keep_asking(url, jobs, pipe):
    """Reads and taps by turns, at a steady rate whether or not the last was answered."""

    async def ask(web, due, method, path, token, body=None):
        headers = {"Authorization": f"Bearer {token}"}
        async with web.request(method, f"/api/v1{path}", headers=headers, json=body) as answer:
            await answer.read()
        return due, time.time() - due, answer.ok

    def requests():
        while True:
            steps = [event_fields("accepted") for _ in jobs]
            undos = [event_fields("undo", undoes=step["id"]) for step in steps]
            for (order_id, token), event in zip(jobs * 2, steps + undos, strict=True):
                yield "GET", f"/my/jobs?date={SOON}", token
                yield "POST", f"/jobs/{order_id}/events", token, event

    async def run():
        # As from nginx, each has a new connection, and so queues with the returning sockets.
        connector = aiohttp.TCPConnector(limit=0, force_close=True)
        async with aiohttp.ClientSession(url, connector=connector) as web:
            pipe.send("ready")
            asked, times = [], itertools.count(time.time(), 1 / REQUESTS_A_SECOND)
            for due, request in zip(times, requests(), strict=False):
                if pipe.poll():
                    break
                await asyncio.sleep(due - time.time())
                asked.append(asyncio.create_task(ask(web, due, *request)))
            return await asyncio.gather(*asked)

    with pipe:
        pipe.send(asyncio.run(run()))
