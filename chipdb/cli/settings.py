"""Options of the form NAME=VALUE."""

from typing import Annotated

import typer

from chipdb.core.errors import ChipdbError

SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="A setting; or ROLE.KEY=VALUE to override a part's key, with a value, min or max.",
    ),
]


def pairs(
    option: str, given: list[str] | None, *, joined: bool = False, lower: bool = False
) -> dict[str, str]:
    """`option` is as its help shows it. A name may come again only where values are `joined`."""
    found: dict[str, str] = {}
    for text in given or ():
        name, _, value = (piece.strip() for piece in text.partition("="))
        if not name or not value:
            raise ChipdbError(f"'{text}': write it as {option}")
        name = name.lower() if lower else name
        if name in found and found[name] != value:
            if not joined:
                raise ChipdbError(f"{name} is given twice, as {found[name]} and as {value}")
            value = f"{found[name]},{value}"
        found[name] = value
    return found
