"""Time and memory at a size and at ten times that size. In step with the input is 10 or less.

python benchmarks/growth.py [WORD]    only the inputs whose name holds WORD
"""

import io
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

from reportlab.pdfgen.canvas import Canvas

from chipdb.core.conditions import parse_conditions
from chipdb.expressions import parse_expression
from chipdb.ingest.datasheet import read_datasheet

HEADER = ("Parameter", "Symbol", "Conditions", "Min", "Typ", "Max", "Unit")
EDGES = (50, 210, 260, 390, 430, 470, 510, 550)
ELECTRICAL, RATINGS = "Electrical characteristics\n", "Absolute maximum ratings\n"
TOO_FAST = 20  # quadratic growth gives 100

Job = Callable[[], object]


def table(count: int, mark: str = "") -> list[tuple[str, ...]]:
    row = "Supply current {0}{1}|I{0}|VDD = {0} V|1|2.{0}|{0}000|uA"
    return [HEADER, *(tuple(row.format(n + 1, mark).split("|")) for n in range(count))]


def joined(rows: list[tuple[str, ...]], between: str, start: str = "", end: str = "\n") -> str:
    return "".join(start + between.join(row) + end for row in rows)


def text(body: str, heading: str = ELECTRICAL) -> Job:
    whole = f"ZZ1234\n{heading}{body}\n{ELECTRICAL}" + joined(table(1), "\t")
    return partial(read_datasheet, "a.txt", whole.encode())


def html(count: int) -> str:
    return "<table>" + joined(table(count), "</td><td>", "<tr><td>", "</td></tr>") + "</table>"


def variants(count: int) -> Job:
    listed = "".join(f"ZZ1234-A{n}\t4.{n} V\n" for n in range(count))
    rows = joined([*table(10), ("Output voltage", "VO", "", "4", "4.2", "4.4", "V")], "\t")
    return text(f"Part number\tOutput voltage\n{listed}\n{ELECTRICAL}{rows}", "Ordering\n")


def pdf(draw: Callable[[Canvas], None], pages: int = 1, size: tuple[int, int] = (600, 840)) -> Job:
    file = io.BytesIO()
    canvas = Canvas(file, pagesize=size)
    for _ in range(pages):
        canvas.setFont("Helvetica", 8)
        draw(canvas)
        canvas.showPage()
    canvas.save()
    return partial(read_datasheet, "a.pdf", file.getvalue())


def drawn_table(canvas: Canvas, count: int, ruled: bool = True, top: int = 760) -> None:
    for number, row in enumerate(table(count)):
        for x, cell in zip(EDGES, row, strict=False):
            canvas.drawString(x + 3, top - 10 - 14 * number, cell)
    if ruled:
        canvas.grid(EDGES, [top - 14 * number for number in range(count + 2)])


def long_page(count: int, ruled: bool) -> Job:
    height = 16 * count + 200
    return pdf(lambda canvas: drawn_table(canvas, count, ruled, height - 80), size=(600, height))


def wide_line(count: int) -> Job:
    def draw(canvas: Canvas) -> None:
        drawn_table(canvas, 3)
        canvas.setFont("Helvetica", 2)
        for n in range(count):
            canvas.drawString(4 * n, 300, "x")

    return pdf(draw, size=(14_000, 840))


def boxes(count: int) -> Job:
    def draw(canvas: Canvas) -> None:
        drawn_table(canvas, 3)
        for n in range(count):
            x, y = 700 + 50 * (n % 30), 30 + 30 * (n // 30)
            canvas.grid([x, x + 20, x + 40], [y, y + 20])
            canvas.drawString(x + 3, y + 6, "R1")

    return pdf(draw, size=(2400, 1200))


def expression(count: int) -> Job:
    group = f"({' + '.join(['a * 1 V'] * 10)})"
    return partial(parse_expression, " + ".join([group] * (count // 10)) + " > b")


def conditions(source: str) -> Job:
    return partial(parse_conditions, source)


INPUTS: dict[str, tuple[int, Callable[[int], Job]]] = {
    "tab table, rows": (200, lambda n: text(joined(table(n), "\t"))),
    "pipe table, rows": (200, lambda n: text(joined(table(n), "|", "|", "|\n"))),
    "spaced table, rows": (
        200,
        lambda n: text(joined([tuple(c.ljust(21) for c in row) for row in table(n)], "")),
    ),
    "HTML table on one line, rows": (200, lambda n: text(html(n))),
    "HTML tables": (50, lambda n: text(f"{html(3)}\n" * n)),
    "lines between other tables": (100, lambda n: text("Words\n\nItem\tValue\nx\ty\n\n" * n, "")),
    "footnotes": (
        200,
        lambda n: text(joined(table(n, "¹"), "\t") + "Note 2: guaranteed by design\n" * n),
    ),
    "list of ratings, lines": (200, lambda n: text("Supply ....... -0.3 to 6 V\n" * n, RATINGS)),
    "variants": (50, variants),
    "one line of prose, words": (5_000, lambda n: text("It draws 3 uA at most. " * (n // 6))),
    "one line of dots": (20_000, lambda n: text("Supply " + "." * n, RATINGS)),
    "one line of digits": (20_000, lambda n: text("V=" + "1" * n + "x", RATINGS)),
    "one line of markup": (5_000, lambda n: text("$<b _{^" * n)),
    "PDF, pages": (10, lambda n: pdf(lambda canvas: drawn_table(canvas, 30), pages=n)),
    "PDF, ruled rows on a page": (60, lambda n: long_page(n, ruled=True)),
    "PDF, unruled rows on a page": (60, lambda n: long_page(n, ruled=False)),
    "PDF, words on a line": (300, wide_line),
    "PDF, ruled boxes on a page": (90, boxes),
    "expression, terms": (80, expression),
    "conditions": (100, lambda n: conditions("VDD = 3.6 V, TA = -40 to 85 °C, " * n)),
    "conditions, digits": (2_000, lambda n: conditions("V=" + "1" * n + "x" + "." * n)),
}


def forget() -> None:
    """Empty the caches of results, which would hold all of a small input and not of a large one."""
    for name, module in list(sys.modules.items()):
        for value in vars(module).values() if name.startswith("chipdb") else ():
            if hasattr(value, "cache_info") and value.cache_info().maxsize:
                value.cache_clear()


def measured(job: Job) -> tuple[float, float]:
    """The least seconds of processor time, and the most megabytes that Python held."""
    times = []
    for _ in range(3):
        forget()
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    forget()
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak / 1e6


def main() -> None:
    wanted, worst = "".join(sys.argv[1:]), 0.0
    print(
        f"{'input':30}{'size':>7}{'ms':>8}{'at 10×':>8}{'growth':>8}{'MB at 10×':>11}{'growth':>8}"
    )
    for name, (size, make) in INPUTS.items():
        if wanted in name:
            (seconds, memory), (more_seconds, more_memory) = (
                measured(make(n)) for n in (size, 10 * size)
            )
            worst = max(worst, more_seconds / seconds, more_memory / memory)
            print(
                f"{name:30}{size:7}{1000 * seconds:8.1f}{1000 * more_seconds:8.0f}"
                f"{more_seconds / seconds:8.1f}{more_memory:11.1f}{more_memory / memory:8.1f}"
            )
    sys.exit(worst > TOO_FAST)


if __name__ == "__main__":
    main()
