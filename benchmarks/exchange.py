"""`sql`, `export` and the sheet reader at two sizes, each beside a peer that does the least.

Run: python benchmarks/exchange.py [--parts N] [--keep FOLDER]
"""

import argparse
import csv
import io
import sqlite3
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

from generated import filled

from chipdb.api.database import connect
from chipdb.api.exchange import export, sql
from chipdb.core.units import TIME
from chipdb.files.saved_tables import Column, read_table
from chipdb.ingest.sheets.parameter_sheet import read_sheet

QUERIES = {
    "parts": "SELECT count(*) FROM parts",
    "wide": "SELECT part FROM wide WHERE i_overcurrent_min >= 5.5",
    "parameters": "SELECT key, avg(typ) FROM parameters GROUP BY key",
}


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def megabytes(job: Callable[[], object]) -> float:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def fetch_all(path: Path) -> None:
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("SELECT * FROM parameters").fetchall()


def database_times(folder: Path, parts: int) -> dict[str, float]:
    path = folder / f"{parts}.db"
    if not path.exists():
        filled(path, parts)
    with connect(path) as db:
        sql(db, "SELECT 1")  # the imports
        jobs = {"peer: sqlite3 fetchall": partial(fetch_all, path)}
        jobs |= {f"sql on {name}": partial(sql, db, query) for name, query in QUERIES.items()}
        for ending in ("parquet", "csv", "chipdb"):
            jobs[f"export .{ending}"] = partial(export, db, folder / f"out.{ending}")
        return {name: seconds(job) for name, job in jobs.items()}


def reader_costs(rows: int) -> dict[str, float]:
    trace = "time (ms);voltage\n" + "".join(f"{n},5;4,{n % 97}\n" for n in range(rows))
    sheet = "part,parameter,min,typ,max,unit\n" + "".join(
        f"P{n // 2},{('VCU', 'v_overcharge_hysteresis')[n % 2]},,{(4300, 200)[n % 2]}.{n},,mV\n"
        for n in range(rows // 10)
    )

    def read_trace() -> object:
        return read_table("t", trace.encode(), [Column("time"), Column("voltage")]).values(
            "time", TIME
        )

    return {
        "peer: csv module": seconds(lambda: list(csv.reader(io.StringIO(trace), delimiter=";"))),
        "trace": seconds(read_trace),
        "trace, MB": megabytes(read_trace),
        "sheet of a tenth the rows": seconds(lambda: read_sheet("s", sheet.encode())),
    }


def report(what: str, size: int, measure: Callable[[int], dict[str, float]]) -> None:
    small, large = measure(size // 10), measure(size)
    peer = next(iter(large.values()))
    print(f"\n{what:26}{size // 10:>9,}{size:>9,}   growth  to peer")
    for name, cost in large.items():
        ratio = "" if name.endswith("MB") else f"{cost / peer:9.2f}"
        print(f"{name:26}{small[name]:9.2f}{cost:9.2f}{cost / small[name]:9.1f}{ratio}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", type=int, default=10_000)
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the databases")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        times = partial(database_times, options.keep or Path(scratch))
        report("seconds, by parts", options.parts, times)
    report("seconds, by rows", 10 * options.parts, reader_costs)


if __name__ == "__main__":
    main()
