"""Lists that are typed into a form, one item to a line."""

from chipdb.core.errors import ChipdbError


def lines(*texts: str) -> list[str]:
    return [line.strip() for text in texts for line in text.splitlines() if line.strip()]


def pairs(*texts: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for line in lines(*texts):
        name, _, value = (piece.strip() for piece in line.partition("="))
        if not (name and value):
            raise ChipdbError(f"write '{line}' as NAME = VALUE")
        if name in found:
            raise ChipdbError(f"{name} is given twice")
        found[name] = value
    return found
