"""Lookups through `chipdb serve` on loopback, by 16 clients: idle, and during a yield run.

The peer is the same lookup through the Python API, in one thread and without HTTP.

Usage: python benchmarks/serve.py [PARTS [SECONDS]]
"""

import json
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from generated import TERMS, filled
from lookup import CHIPDB

from chipdb.api.database import connect

CLIENTS = 16
KEY = TERMS[0].key
STUDY = {
    "parts": {"charger": "SUM6066, M9060", "protector": "XR9012, MX3540, MW9608"},
    "requirements": ["protector.v_overcharge > charger.v_float"],
    "samples": 1e9,
}


def ask(connection: HTTPConnection, method: str, path: str, body: object = None):
    connection.request(
        method, path, body and json.dumps(body), {"Content-Type": "application/json"}
    )
    answer = connection.getresponse()
    data = json.load(answer)
    if answer.status >= 300:
        raise HTTPException(data)
    return data


def timed(look: Callable[[str], list], parts: int, seconds: float, seed: int = 0):
    """The seconds that each right answer took, and the number of errors."""
    rng, taken, errors, end = random.Random(seed), [], 0, time.perf_counter() + seconds
    while (start := time.perf_counter()) < end:
        name = f"GEN{rng.randrange(parts)}"
        try:
            right = [(row["part"], row["key"]) for row in look(name)] == [(name, KEY)]
        except (OSError, HTTPException, ValueError):
            right = False
        taken += [time.perf_counter() - start] * right
        errors += not right
    return taken, errors


def load(port: int, parts: int, seconds: float):
    def client(seed: int):
        with closing(HTTPConnection("127.0.0.1", port)) as http:
            address = "/api/parts/{}/parameters?parameter=" + KEY
            return timed(lambda name: ask(http, "GET", address.format(name)), parts, seconds, seed)

    with ThreadPoolExecutor(CLIENTS) as clients:
        results = list(clients.map(client, range(CLIENTS)))
    return [t for taken, _ in results for t in taken], sum(errors for _, errors in results)


def during_a_run(port: int, parts: int, seconds: float):
    def call(method: str, path: str, body: object = None):
        with closing(HTTPConnection("127.0.0.1", port)) as http:
            return ask(http, method, path, body)

    run = f"/api/runs/{call('POST', '/api/runs', STUDY)['run']}"
    while (before := call("GET", run)["progress"]) == 0:
        time.sleep(0.1)
    measured = load(port, parts, seconds)
    after = call("GET", run)["progress"]
    assert after and after > before, "the run did not go on through the measurement"
    return measured


def main(parts: int = 10_000, seconds: int = 10) -> None:
    with tempfile.TemporaryDirectory() as folder:
        filled(path := Path(folder, "many.db"), parts, kinds=())
        with connect(path) as db:
            results = {"Python API": timed(lambda n: db.get(n, KEY).fields(), parts, seconds)}
        command = [CHIPDB, "serve", "--port", "0", "--db", path]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
            try:
                port = int(re.search(r"127\.0\.0\.1:(\d+)", server.stderr.readline())[1])
                load(port, parts, 1)
                results["HTTP, idle"] = load(port, parts, seconds)
                results["HTTP, during a run"] = during_a_run(port, parts, seconds)
            finally:
                server.terminate()
    print(f"{parts:,} parts, {CLIENTS} clients  lookups/s  x API  median ms  p99 ms  errors")
    for label, (taken, errors) in results.items():
        cuts = statistics.quantiles(taken, n=100)
        rate, ratio = len(taken) / seconds, len(taken) / len(results["Python API"][0])
        times = f"{1e3 * cuts[49]:10.1f} {1e3 * cuts[98]:7.1f}"
        print(f"{label:25} {rate:9.0f} {ratio:6.2f} {times} {errors:7}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
