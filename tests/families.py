"""Small datasheets of families, and what an order code gets from them."""

from chipdb.core.order_codes import PATTERN_TRAIT, fit
from chipdb.ingest.datasheet import read_datasheet

HEADER = "Parameter|Symbol|Conditions|Min|Typ|Max|Unit"
LDO = "ZZ6206 low dropout linear regulator"
PROTECTOR = "ZZ2113 one-cell lithium-ion battery protection IC"
QUIESCENT = "Quiescent current|IQ|||2|4|µA"
DROPOUT = "Dropout voltage|VDROP|IOUT = 100 mA||200|300|mV"


def table(*lines):
    head, *body = (f"|{line}|" for line in lines)
    return "\n".join([head, "|---" * (head.count("|") - 1) + "|", *body])


def electrical(*rows, caption=""):
    return f"## Electrical characteristics\n\n{caption}\n\n{table(HEADER, *rows)}"


def parts_of(title, *blocks):
    text = "\n\n".join([f"# {title}", *blocks])
    return read_datasheet("family.md", text.encode()).parts


def ordered(parts, code):
    """The parts that `code` fits best."""
    fits = [
        fit(
            code,
            part.family,
            (part.name, *part.order_codes),
            (trait.value for trait in part.traits if trait.name == PATTERN_TRAIT),
        )
        for part in parts
    ]
    best = max(filter(None, fits), default=None)
    return [part for part, found in zip(parts, fits, strict=True) if found and found == best]


def limits(parts, code, key):
    """Min, typ and max of each row for `key` of the one part that `code` orders."""
    (part,) = ordered(parts, code)
    return [(row.min, row.typ, row.max) for row in part.rows if row.key == key]
