"""How long `chipdb get` takes: against its imports, and on many parts against eight.

Usage: python benchmarks/lookup.py [PARTS [ROUNDS]]
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from generated import filled

CHIPDB = shutil.which("chipdb", path=Path(sys.executable).parent)


def median_seconds(commands: list[list], rounds: int) -> list[float]:
    """The commands take turns, so that a busy spell of the machine hits them all alike."""
    times = [[] for _ in commands]
    for _ in range(rounds + 1):
        for command, taken in zip(commands, times, strict=True):
            start = time.perf_counter()
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken[1:]) for taken in times]


def main(count: int = 10_000, rounds: int = 20) -> None:
    with tempfile.TemporaryDirectory() as folder:
        few, tenth, many = (Path(folder, name) for name in ("few.db", "tenth.db", "many.db"))
        filled(few, 0)
        small, large = filled(tenth, count // 10), filled(many, count)
        get = [CHIPDB, "get", "xr9012p-b", "v_overcharge", "--db"]
        peer = [sys.executable, "-c", "import sqlalchemy.orm, typer"]
        imports, on_few, on_many = median_seconds([peer, [*get, few], [*get, many]], rounds)
    print(f"import sqlalchemy.orm, typer  {imports:6.3f} s")
    print(f"get, 8 parts                  {on_few:6.3f} s  {on_few / imports:.2f} x the imports")
    print(f"get, {count:6,} parts             {on_many:6.3f} s  {on_many / on_few:.2f} x 8 parts")
    print(
        f"store {count:6,} parts            {large:6.3f} s  {large / small:.1f} x a tenth as many"
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
