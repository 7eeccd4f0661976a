"""`keys`."""

from typing import Annotated

import typer

from chipdb.cli.options import DbOption, Format, FormatOption
from chipdb.cli.output import Table, emit
from chipdb.core.vocabulary import Term, vocabulary

commands = typer.Typer()


@commands.command()
def keys(
    kind: Annotated[
        str | None,
        typer.Option("--kind", metavar="KIND", help="Only the keys that such a chip can have."),
    ] = None,
    output: FormatOption = Format.TABLE,
    _: DbOption = None,
) -> None:
    """List the keys: one name for each quantity, whatever a vendor calls it.

    Example: chipdb keys --kind protector
    """
    terms = vocabulary().terms_for(kind)
    emit(map(_fields, terms), output, lambda: _tables(terms, kind))


def _fields(term: Term) -> dict[str, object]:
    return {
        "key": term.key,
        "unit": term.unit,
        "name": term.en,
        "name_zh": term.zh,
        "kinds": list(term.kinds),
        "better": term.better,
    }


def _tables(terms: list[Term], kind: str | None) -> list[Table]:
    groups: dict[str, list[list[str]]] = {}
    for term in terms:
        title = (kind or ", ".join(term.kinds)) if term.kinds else "any kind"
        groups.setdefault(title, []).append([term.key, term.unit, term.en])
    return [
        Table(("Key", "Unit", "Meaning"), rows, title=title, whole=("Key", "Unit"))
        for title, rows in groups.items()
    ]
