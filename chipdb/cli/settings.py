"""What `simulate` and `design` share: settings going in, figures and assumptions coming out."""

from collections.abc import Iterator, Sequence
from typing import Annotated

import typer

from chipdb.cli.output import Table
from chipdb.core.errors import ChipdbError
from chipdb.core.quantities import format_quantity

SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="A setting; or ROLE.KEY=VALUE to override a part's key, with a value, min or max.",
    ),
]


def pairs(options: list[str] | None, form: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for option in options or ():
        name, _, value = (piece.strip() for piece in option.partition("="))
        if not name or not value:
            raise ChipdbError(f"'{option}': write it as {form}")
        if pairs.setdefault(name.lower(), value) != value:
            raise ChipdbError(f"{name} is given twice, as {pairs[name.lower()]} and as {value}")
    return pairs


def assumed(assumptions: Sequence[str]) -> Iterator[Table]:
    if assumptions:
        yield Table(("", "assumptions"), [("-", sentence) for sentence in assumptions], whole=("",))


def quantity_cell(value: float | None, unit: str, absent: str = "") -> str:
    return absent if value is None else format_quantity(value, unit, 4)
