"""How long `chipdb get` takes: against its imports, and on many parts against eight.

Usage: python benchmarks/lookup.py [PARTS [ROUNDS]]
"""

import hashlib
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from chipdb.api.database import init
from chipdb.core.records import Datasheet, Document, Part, Place, Row
from chipdb.core.vocabulary import vocabulary

ROWS = 40
CHIPDB = shutil.which("chipdb", path=Path(sys.executable).parent)


def generated(count: int) -> Datasheet:
    """One document with `count` parts of 40 rows."""
    rng = random.Random(0)
    terms = list(vocabulary().terms.values())[:ROWS]
    document = Document(sha256=hashlib.sha256(b"%d" % count).hexdigest(), name="generated.csv")

    def part(name: str) -> Part:
        rows = (
            Row(
                part=name,
                key=term.key,
                name=term.en,
                own_conditions="VDD = 3.6 V" if line % 2 else "",
                min=(typical := rng.uniform(1, 5)) * 0.9,
                typ=typical,
                max=typical * 1.1,
                unit=term.unit,
                place=Place(line=line),
            )
            for line, term in enumerate(terms, 1)
        )
        return Part(name=name, family=name, document=document, rows=tuple(rows))

    return Datasheet(document=document, parts=tuple(part(f"GEN{i}") for i in range(count)))


def filled(path: Path, count: int) -> float:
    """Make a database of the bundled parts and `count` more. Returns the seconds to store those."""
    sheet = generated(count)
    with init(path) as db:
        start = time.perf_counter()
        db.add(sheet)
        return time.perf_counter() - start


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
        init(few).close()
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
