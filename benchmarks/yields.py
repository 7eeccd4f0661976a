"""Boards per second for 8 parameters and 5 requirements, against NumPy; then memory and start-up.

Run: python benchmarks/yields.py [BOARDS]
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from chipdb.api.database import init
from chipdb.api.studies import run_yield

# Mean and three sigma of each parameter, in SI.
PARAMETERS = {
    "v_trip": (4.25, 0.05, "V"),
    "v_float": (4.2, 0.042, "V"),
    "v_release": (4.1, 0.05, "V"),
    "i_trip": (9, 3, "A"),
    "i_load": (6, 1, "A"),
    "r_on": (0.012, 0.004, "Ω"),
    "t_delay": (0.01, 0.005, "s"),
    "t_inrush": (0.005, 0.002, "s"),
}
REQUIREMENTS = [
    "v_trip > v_float",
    "v_release < v_float - 20 mV",
    "i_trip > i_load",
    "i_load^2 * r_on < 0.6 W",
    "t_delay > t_inrush",
]
EXAMPLE = [
    *("yield", "--part", "charger=SUM6066", "--part", "protector=XR9012"),
    *("--require", "protector.v_overcharge > charger.v_float"),
]
# Numba imports the rest of itself when it first loads or compiles a function.
IMPORTS = (
    "import chipdb.cli.app, chipdb.api.studies, rich.table;"
    "from numba.core.registry import cpu_target; cpu_target.target_context.refresh()"
)
CORES = os.cpu_count()


def failures(v_trip, v_float, v_release, i_trip, i_load, r_on, t_delay, t_inrush):
    checks = [
        v_trip > v_float,
        v_release < v_float - 0.02,
        i_trip > i_load,
        i_load**2 * r_on < 0.6,
        t_delay > t_inrush,
    ]
    checks.append(checks[0] & checks[1] & checks[2] & checks[3] & checks[4])
    return np.array([len(check) - np.count_nonzero(check) for check in checks])


def plain_numpy(boards):
    """In blocks of a million, which is quicker than all at once."""
    rng = np.random.default_rng(0)
    return sum(
        failures(*(rng.normal(mean, reach / 3, 10**6) for mean, reach, _ in PARAMETERS.values()))
        for _ in range(boards // 10**6)
    )


def tuned_numpy(boards):
    """The fastest generator, blocks that stay in the cache, no new arrays for draws, all cores."""

    def share(seed):
        rng, values = np.random.Generator(np.random.SFC64(seed)), np.empty((8, 25_000))
        total = 0
        for _ in range(10**6 // 25_000):
            for row, (mean, reach, _) in zip(values, PARAMETERS.values(), strict=True):
                rng.standard_normal(out=row)
                row *= reach / 3
                row += mean
            total += failures(*values)
        return total

    with ThreadPoolExecutor(CORES) as pool:
        return sum(pool.map(share, range(boards // 10**6)))


def chipdb(db, boards, workers):
    """The whole job: also the worst case, the other distributions, sensitivity and the record."""
    board = {
        name: f"{mean} {unit} ±{reach} {unit}" for name, (mean, reach, unit) in PARAMETERS.items()
    }
    study = {"board": board, "requirements": REQUIREMENTS, "distribution": "normal", "seed": 0}
    result = run_yield(db, **study, samples=boards, workers=workers)
    return np.array([row["failures"] for row in result.fields()])


def timed(function, *arguments):
    start = time.perf_counter()
    return function(*arguments), time.perf_counter() - start


def python(*arguments):
    return timed(
        lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    )[1]


def throughput(db, boards):
    chipdb(db, 1000, 1)  # loads the compiled code
    few = max(10**6, boards // 5)
    contenders = {
        "plain NumPy": (few, plain_numpy),
        f"tuned NumPy, {CORES} threads": (few, tuned_numpy),
        "chipdb, 1 thread": (boards, lambda count: chipdb(db, count, 1)),
        f"chipdb, {CORES} threads": (boards, lambda count: chipdb(db, count, CORES)),
    }
    reference = None
    for name, (count, function) in contenders.items():
        failed, seconds = timed(function, count)
        rates, speed = failed / count, count / seconds
        reference = reference or (rates, speed)
        assert (abs(rates - reference[0]) < 6 * np.sqrt(rates / few)).all(), "they disagree"
        print(f"{name:24} {speed / 1e6:6.1f} million boards/s {speed / reference[1]:5.1f} x")


def start_and_memory(path):
    example = ["-m", "chipdb", *EXAMPLE, "--db", str(path)]
    pairs = [(python(*example), python("-c", IMPORTS)) for _ in range(3)]
    whole, imports = np.min(pairs, axis=0)
    print(f"the example: {whole:.2f} s; its imports: {imports:.2f} s; {whole / imports:.2f} x")
    seconds = python(*[a.replace("=XR9012", "=XR9012P-A") for a in example], "--samples", "1e9")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"1e9 boards of the example: {seconds:.1f} s, at most {megabytes:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, init(Path(folder, "bench.db")) as db:
        throughput(db, int(float(sys.argv[1])) if len(sys.argv) > 1 else 10**8)
        start_and_memory(Path(folder, "bench.db"))
