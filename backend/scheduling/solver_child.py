"""The child process: reads the arguments of `solve` as JSON, and writes the plan."""

import json
import sys

from scheduler_engine import solve

if __name__ == "__main__":
    json.dump(solve(**json.load(sys.stdin)), sys.stdout)
