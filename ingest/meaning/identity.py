"""What a datasheet is about: the part's name, its vendor, kinds, packages and revision."""

import re
from collections import Counter
from collections.abc import Sequence

from chipdb.core.records import Row, Section
from chipdb.core.traditional import simplified
from chipdb.data import word_list
from chipdb.ingest.layout import Layout, Line, text_of
from chipdb.ingest.tables.part_names import PACKAGE, PART_NAME, packages_in

_STANDARDS = re.compile(
    r"(?i)JESD|JEP|ISO\d|IEC\d|MIL|MO\d|USB|RS\d{3}$|REV|VER|PAGE|FIG|NOTE|UL\d|[VIRCLDT]\d\d?[A-Za-z]?$"
)
_COMPANY = re.compile(
    r"\b((?:[A-Z][A-Za-z&-]{0,20} ){0,4}?[A-Z][A-Za-z&-]{1,20})(?:,? |,)"
    r"(?:Incorporated|INCORPORATED|Inc\b|INC\b|Corp|CORP|Co\b|CO\.|Ltd|LTD|LLC)"
)
_CHINESE_COMPANY = re.compile(r"(?<![\u4e00-\u9fff])[\u4e00-\u9fff()]{4,14}?有限公司")
_WEB_SITE = re.compile(r"(?i)(?:www\.|https?://(?:www\.)?)([a-z0-9-]{2,30})\.(?:com|cn|net|tw)\b")
_REVISION = re.compile(
    r"(?m)(?:\b(?i:rev(?:ision)?|ver(?:sion)?)[._: ]{0,3}|版本[: ]{0,2}"
    r"|^V ?(?=\d\.\d+(?:$| [A-Zh])))"
    r"([Vv]?\d+(?:\.\d+)*|[A-Z])(?![A-Za-z\d])"
)
_TITLE_LINES = 12
_FIRST_PAGE = 4000  # characters


def family_name(layout: Layout) -> str | None:
    """The part-like word that the document uses most, counting its longer forms.

    One that stands in the title, or in the pages' headers, is preferred.
    """
    counts = Counter(name for name in PART_NAME.findall(layout.text) if _may_be_part(name))
    title = dict.fromkeys(_names_in_title(layout))
    running = (b.text for b in layout.blocks if isinstance(b, Line) and b.running)
    in_margins = Counter(PART_NAME.findall(" ".join(running)))
    common = counts.most_common(200)

    def weight(name: str) -> tuple[int, int]:
        forms = sum(count for other, count in common if other.upper().startswith(name.upper()))
        uses = 4 * forms if name in title else counts[name]
        return 2 * uses if in_margins[name] > 1 else uses, counts[name]

    return max([*filter(_may_be_part, title), *dict(common)], key=weight, default=None)


def relatives(layout: Layout, family: str) -> tuple[str, ...]:
    """What the document's names start with: the family's stem, and its neighbours in the title."""
    title = _names_in_title(layout)
    stems = (re.match(r"[a-z]+\d+", name.casefold()) for name in (family, *title))
    found = [stem[0] for stem in stems if stem]
    return tuple(dict.fromkeys(stem for stem in found if stem[:-1] == found[0][:-1]))


def _names_in_title(layout: Layout) -> list[str]:
    return PART_NAME.findall(" ".join(line.text for line in _title(layout)))


def _may_be_part(name: str) -> bool:
    return not (PACKAGE.match(name) or _STANDARDS.match(name) or re.match("[A-Z][a-z]{2}", name))


def _title(layout: Layout) -> list[Line]:
    """The first lines, and whatever is set large near the start."""
    lines = [block for block in layout.blocks[:150] if isinstance(block, Line)]
    first = [line for line in lines if (line.place.page or 1) == 1]
    return first[:_TITLE_LINES] + [line for line in first[_TITLE_LINES:] if line.prominent]


def vendor_name(layout: Layout) -> str | None:
    """The company that the document names most often, else the name of its web site."""
    companies = [
        " ".join(dict.fromkeys(re.sub(r"^(?:(?:Copyright|The|By|All|And) )+", "", name).split()))
        for name in _COMPANY.findall(layout.text)
    ]
    for names in (companies, _CHINESE_COMPANY.findall(layout.text), _WEB_SITE.findall(layout.text)):
        if found := Counter(name for name in names if name).most_common(1):
            return str(found[0][0])
    return None


def revision(layout: Layout) -> str | None:
    found = Counter(_REVISION.findall(layout.text)).most_common(1)
    return found[0][0] if found else None


def kinds_of(layout: Layout, rows: Sequence[Row]) -> tuple[str, ...]:
    title = " ".join(line.text[:300] for line in _title(layout))
    names = "\n".join(row.name for row in rows if row.section == Section.ELECTRICAL)

    def found(pattern: str | None, text: str) -> bool:
        return pattern is not None and bool(re.search(pattern, simplified(text), re.IGNORECASE))

    return tuple(
        kind
        for kind, signs in word_list("kinds").items()
        if sum(found(pattern, names) for pattern in signs.get("rows", ())) >= 2
        or (found(signs.get("title"), title) and found(signs.get("confirm", ""), names))
    )


def packages_of(layout: Layout) -> tuple[str, ...]:
    """The packages on the first page; later ones may be those of other parts."""
    first = (b for b in layout.blocks if isinstance(b, Line) and (b.place.page or 1) == 1)
    return packages_in(text_of(first)[:_FIRST_PAGE]) or packages_in(layout.text)[:1]
