"""Choosing among the bundled parts and 0, 1,000 and 10,000 generated ones, as whole commands.

Run: python benchmarks/selection.py [--repeat N] [--keep FOLDER]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from generated import filled

SIZES = (0, 1_000, 10_000)
FIND = ("find", "i_overcurrent >= 5.5 A", "--kind", "protector")
COMMANDS = {
    "get": ("get", "XR9012P-B", "v_overcharge"),
    "find": FIND,
    "find, as JSON": (*FIND, "--format", "json"),
    "find, 3 keys": (*FIND, "r_on < 1 Ω", "i_operating < 300 uA", "--sort", "r_on"),
    "alternatives": ("alternatives", "XR9012P-B"),
}


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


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
                pool.submit(filled, path, size).result()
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
    print(f"\nget: {get / costs['get', few].seconds:.2f} times as long as on the bundled parts")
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
