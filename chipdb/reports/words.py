"""Words that the command line and the pages share."""

from chipdb.core.records import Section

SECTIONS = {
    Section.ELECTRICAL: "Electrical characteristics",
    Section.ABSOLUTE_MAXIMUM: "Absolute maximum ratings",
    Section.RECOMMENDED: "Recommended operating conditions",
    Section.THERMAL: "Thermal data",
    Section.VARIANT: "Values of this variant",
    Section.PROSE: "Stated in the text",
}


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
