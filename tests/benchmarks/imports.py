"""Times `cloe import orders` on synthetic sheets: python -m tests.benchmarks.imports [ROWS ...]

Each figure is of the whole command, start-up included, on SQLite.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from datetime import time as clock
from pathlib import Path

from backend.company.hong_kong import DISTRICTS
from backend.config import Config
from backend.spreadsheets.writing import write_sheet
from tests.support.live import ROOT, cloe, environment

HEADERS = (
    *("Order No.", "Client", "Job type", "Date", "Start", "End", "Pick up", "Drop off"),
    *("Lift (kg)", "Radius", "Payload", "Delivery address", "Phone", "Remarks"),
)
ORDERS_A_DAY = 60


def rows(count, remark=""):
    chance = random.Random(0)
    for number in range(count):
        start = chance.randrange(6, 18)
        yield (
            f"{number:06}",
            f"Customer {chance.randrange(300)}",
            chance.choice(["steel", "machinery", "container"]),
            date(2027, 3, 8) + timedelta(days=number // ORDERS_A_DAY),
            clock(start),
            clock(start + chance.randrange(2, 6)),
            chance.choice(DISTRICTS).name,
            chance.choice(DISTRICTS).name_zh,
            chance.randrange(5, 90) * 100,
            f"{chance.randrange(2, 15)} m",
            chance.randrange(10, 150) / 10,
            f"示例道{number}號",
            f"+852 5550 {number % 10_000:04}",
            remark,
        )


def measure(config, file):
    """Seconds by the clock, seconds of processor time, and the peak memory in megabytes."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "backend", "import", "orders", file]
    with subprocess.Popen(
        command, cwd=ROOT, env=environment(config), stdout=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return time.perf_counter() - began, usage.ru_utime + usage.ru_stime, megabytes


def main(sizes):
    print("   Rows  File  Import          Seconds  CPU s  Peak MB")
    for size in sizes:
        for file_format in ("csv", "xlsx"):
            with tempfile.TemporaryDirectory() as folder:
                config, file = Config(Path(folder, "data")), Path(folder, f"orders.{file_format}")
                cloe(config, "export", "orders").check_returncode()
                cases = {"all new": "", "all unchanged": ""}
                if size == min(sizes) and file_format == "csv":
                    cases["all changed"] = "Call first"
                for case, remark in cases.items():
                    file.write_bytes(write_sheet(HEADERS, rows(size, remark), file_format))
                    seconds, cpu, megabytes = measure(config, file)
                    figures = f"{seconds:8.1f} {cpu:6.1f} {megabytes:8.0f}"
                    print(f"{size:7,}  {file_format:4}  {case:14} {figures}", flush=True)


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or [1_000, 10_000, 20_000, 40_000])
