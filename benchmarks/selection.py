"""`get` and `find` on 8, 1,000 and 10,000 generated parts of 40 rows, as whole commands.

Run: python benchmarks/selection.py [--repeat N] [--keep FOLDER]
"""

import argparse
import hashlib
import os
import random
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from chipdb.api.database import init
from chipdb.core.records import Datasheet, Document, Part, Pin, Place, Row
from chipdb.core.vocabulary import Term, vocabulary

SIZES = (8, 1_000, 10_000)
ROWS = 40
PARTS_PER_DOCUMENT = 100
FIND = ("find", "i_overcurrent >= 5.5 A", "--kind", "protector")
COMMANDS = {
    "get": ("get", "P00003", "v_overcharge"),
    "find": FIND,
    "find, as JSON": (*FIND, "--format", "json"),
    "find, 3 keys": (*FIND, "r_on < 1 Ω", "i_operating < 300 uA", "--sort", "r_on"),
}


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def generated_row(part: str, term: Term, line: int, rng: random.Random) -> Row:
    """No two parts share their values, so no cache can answer for another. A fifth are typ only."""
    typical = round(rng.uniform(*term.plausible), 9)
    low, high = sorted((round(typical * 0.9, 9), round(typical * 1.1, 9)))
    limited = rng.random() > 0.2
    return Row(
        part=part,
        key=term.key,
        name=term.zh,
        name_en=term.en,
        own_conditions="VDD = 3.6 V",
        min=low if limited else None,
        typ=typical,
        max=high if limited else None,
        unit=term.unit,
        place=Place(line=line),
    )


def build(path: Path, size: int) -> None:
    rng = random.Random(0)
    known = (term for term in vocabulary().terms.values() if term.plausible)
    terms = sorted(known, key=lambda term: "protector" not in term.kinds)[:ROWS]
    pins = tuple(Pin(number=str(n), name=name) for n, name in enumerate(("VDD", "GND", "VM"), 1))
    with init(path, empty=True) as db:
        for first in range(0, size, PARTS_PER_DOCUMENT):
            document = Document(
                sha256=hashlib.sha256(bytes(first)).hexdigest(), name=f"{first}.csv"
            )
            parts = tuple(
                Part(
                    name=name,
                    family=name,
                    document=document,
                    kinds=("protector",),
                    packages=("SOT-23",),
                    pins=pins,
                    rows=tuple(generated_row(name, t, n, rng) for n, t in enumerate(terms, 1)),
                )
                for name in (f"P{n:05}" for n in range(first, size)[:PARTS_PER_DOCUMENT])
            )
            db.add(Datasheet(document=document, parts=parts))


def run(arguments: tuple[str, ...], path: Path) -> Cost:
    command = [sys.executable, "-m", "chipdb", *arguments, "--db", str(path)]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"failed: {command}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def measure(folder: Path, repeat: int) -> dict[tuple[str, int], Cost]:
    """The best of several rounds. Each round runs every case, so that a busy spell hits all."""
    paths = {size: folder / f"{size}.db" for size in SIZES}
    for size, path in paths.items():
        if not path.exists():  # built by a child, or every command would inherit its peak memory
            with ProcessPoolExecutor(1) as pool:
                pool.submit(build, path, size).result()
    cases = [(name, size) for name in COMMANDS for size in SIZES]
    rounds = [
        {(n, size): run(COMMANDS[n], paths[size]) for n, size in cases} for _ in range(repeat)
    ]
    return {case: min((r[case] for r in rounds), key=lambda cost: cost.seconds) for case in cases}


def report(costs: dict[tuple[str, int], Cost]) -> None:
    few, some, many = SIZES
    print(f"{'':14}" + "".join(f"{size:>12,} parts" for size in SIZES))
    for name in COMMANDS:
        cells = (
            f"{c.seconds:9.2f} s {c.megabytes:3.0f} MB" for c in (costs[name, s] for s in SIZES)
        )
        print(f"{name:14}" + "".join(cells))
    get = costs["get", many].seconds
    print(f"\nget: {get / costs['get', few].seconds:.2f} times as long as on {few} parts")
    for name in list(COMMANDS)[1:]:
        base, small, large = (costs[name, size] for size in (few, some, many))
        print(
            f"{name}: {large.seconds / get:.2f} times get; ten times the parts take "
            f"{large.seconds / small.seconds:.1f} times the time and "
            f"{large.megabytes / small.megabytes:.1f} times the memory "
            f"({(large.megabytes - base.megabytes) / (small.megabytes - base.megabytes):.1f} "
            "beyond start-up)"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeat", type=int, default=5)
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the databases")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        report(measure(options.keep or Path(scratch), options.repeat))


if __name__ == "__main__":
    main()
