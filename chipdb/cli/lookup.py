"""`parts`, `get` and `source`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import chipdb
from chipdb.cli.options import DbOption, Format, FormatOption
from chipdb.cli.output import Table, emit, say
from chipdb.cli.row_view import basis_of, row_tables, short_name
from chipdb.core.errors import AmbiguousError, ChipdbError
from chipdb.core.records import Part
from chipdb.core.rows import format_values
from chipdb.files.disk import written_whole

if TYPE_CHECKING:
    from chipdb.api.lookup import Source

commands = typer.Typer()

PartArgument = Annotated[
    str, typer.Argument(metavar="PART", help="A part, family, order code or marking.")
]
ParameterArgument = Annotated[
    str | None,
    typer.Argument(metavar="PARAMETER", help="A key, a printed symbol, or a name."),
]
ConditionsOption = Annotated[
    str, typer.Option(metavar="TEXT", help="The row's test conditions, such as 'RPROG = 2k'.")
]
RowOption = Annotated[
    str | None, typer.Option(metavar="ID", help="One row, by its id from `get --ids`.")
]


@commands.command()
def parts(
    search: Annotated[str, typer.Argument(help="Only parts with this in a name.")] = "",
    kind: Annotated[str | None, typer.Option(help="Only this kind, such as charger.")] = None,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """List the parts.

    Example: chipdb parts --kind protector
    """
    found = chipdb.connect(db).listing(search, kind=kind)
    if not found:
        say("No part matches." if search or kind else "No parts yet: add some with chipdb ingest.")
    emit(found.fields(), output, lambda: [_parts_table(found)])


def _parts_table(found: Sequence[Part]) -> Table:
    from chipdb.api.results import cells_of

    several = any(cells_of(part) not in (None, "1") for part in found)
    lines = [
        (
            p.name,
            p.family,
            ", ".join(p.kinds),
            several * (cells_of(p) or ""),
            p.package or "",
            p.vendor or "",
        )
        for p in found
    ]
    return Table(("Part", "Family", "Kinds", "Cells", "Package", "Vendor"), lines, whole=("Part",))


@commands.command()
def get(
    part: PartArgument,
    parameter: ParameterArgument = None,
    conditions: ConditionsOption = "",
    ids: Annotated[bool, typer.Option("--ids", help="Show each row's id.")] = False,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Look up the values of a part, or of all parts of a family.

    Example: chipdb get xr9012p-b v_overcharge
    """
    database = chipdb.connect(db)
    rows = database.get(part, parameter, conditions=conditions)

    def view() -> Iterator[Table | str]:
        answered = dict.fromkeys(row.qualified for row in rows)
        if parameter and len(answered) > 1:
            yield from row_tables(parameter, rows, ids=ids)
        else:
            for name in answered:
                yield from row_tables(name, [row for row in rows if row.qualified == name], ids=ids)
        for silent in (p.name for p in database.parts(part) if p.name not in answered):
            yield f"\n{silent}: not specified"

    emit(rows.fields(), output, view)


@commands.command()
def source(
    part: PartArgument,
    parameter: ParameterArgument = None,
    conditions: ConditionsOption = "",
    row: RowOption = None,
    image: Annotated[
        Path | None, typer.Option(metavar="OUT.png", help="Draw the PDF page, with the row marked.")
    ] = None,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Show where a value stands in its document.

    Example: chipdb source zz1234 VCU --image page.png
    """
    if parameter is None and row is None:
        raise ChipdbError("name a parameter, or a row with --row")
    sources = chipdb.connect(db).source(part, parameter, conditions=conditions, row=row)
    if image:
        _draw(sources, image)
    emit(sources.fields(), output, lambda: ["\n\n".join("\n".join(_told(s)) for s in sources)])


def _draw(sources: Sequence["Source"], image: Path) -> None:
    first = sources[0].row
    if len({source.row.document for source in sources}) > 1:
        names = ", ".join(dict.fromkeys(source.row.qualified for source in sources))
        raise AmbiguousError(f"these rows stand in several documents; name one of {names}")
    picture = sources[0].picture()
    with written_whole(image) as scratch:
        scratch.write_bytes(picture)
    say(f"Wrote {image}: {first.place} of {first.document.name}, with row {first.id} marked.")
    if len({source.row.place for source in sources}) > 1:
        say("For one of the other rows, add --row with its id.")


def _told(source: "Source") -> Iterator[str]:
    row, document = source.row, source.row.document
    cells = {name: getattr(row.printed, name) for name in ("min", "typ", "max", "unit")}
    facts = {
        "value": "  ".join(filter(None, (format_values(row), basis_of(row)))),
        "at": row.conditions,
        "in": ", ".join(filter(None, (document.name, document.revision, str(row.place)))),
        "printed": " | ".join(f"{name} {cell}" for name, cell in cells.items() if cell),
        "flags": ", ".join(row.flags),
        "row": f"{row.id} of document {document.sha256[:12]}",
    }
    names = dict.fromkeys(filter(None, (short_name(row), row.name_en, row.name)))
    yield f"{row.qualified}  {'  '.join(names)}"
    yield from (f"  {label:8}{text}" for label, text in facts.items() if text)
    yield from (f"  note    {note}" for note in (*row.notes, *row.findings))
    for number, line in source.lines:
        text = line.replace("\t", " | ")
        yield f"{'>' if number == row.place.line else ' '}{number:5}  {text[:300]}".rstrip()
    if source.content is None and str(row.place):
        yield f"  The database holds only the facts of {document.name}. Ingest it to see its text."
