"""Giving each order code that a document prints to the variant that it orders."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from chipdb.core.order_codes import whole_fit
from chipdb.ingest.meaning.variants.kin import Kin, as_pattern, covers, has_placeholder
from chipdb.ingest.meaning.variants.members import Variant, once
from chipdb.ingest.tables.ordering import Listing
from chipdb.ingest.tables.part_names import LEAD_FREE

_ON_SALE = re.compile(r"(?m)^(\S+) (?i:active|preview|nrnd|lifebuy)\b")


def with_codes(
    variants: Sequence[Variant],
    kin: Kin,
    printed: Sequence[str],
    listings: Sequence[Listing],
    *,
    has_key: bool,
) -> list[Variant]:
    """`variants` with their order codes, and the markings and packages that are listed for those.

    With an ordering key, any letters for the package and the packing may follow a name.
    """
    listed = defaultdict(list)
    for listing in listings:
        for code in listing.order_codes:
            listed[code].append(listing)
    ordered: list[list[str]] = [[] for _ in variants]
    exact = {code.upper(): n for n, one in enumerate(variants) for code in (*one.codes, one.name)}
    for code in once((*kin.titled, *kin.shared_stems, *listed, *printed)):
        is_own = code in listed or code in kin.shared_stems or kin.is_titled(code)
        found = [exact[code.upper()]] if code.upper() in exact else _ordering(code, variants, kin)
        for number in found if is_own or len(variants) > 1 else ():
            ordered[number].append(code)
    return [
        _as_ordered(one, codes, [line for code in codes for line in listed[code]], kin, has_key)
        for one, codes in zip(variants, ordered, strict=True)
    ]


def unlisted(
    variants: Sequence[Variant], kin: Kin, listed: Collection[str], text: str
) -> list[Variant]:
    """A variant without values of its own for each code that is on sale, yet fits no other."""
    names = {name.upper() for one in variants for name in (one.name, *one.codes, *one.types)}
    found = []
    for code in once((*sorted(listed), *filter(kin.is_member, _ON_SALE.findall(text)))):
        is_known = (
            code.upper() in names or code in kin.titled or has_placeholder(code) or "_" in code
        )
        if not (
            is_known
            or any(covers(re.sub("-[A-Z]{1,2}$", "", code), n) for n in names)
            or _ordering(code, variants, kin)
        ):
            found.append(Variant(name=code, features=tuple(re.findall(r"[\d.]{2,}", code))))
    return found


def _ordering(code: str, variants: Sequence[Variant], kin: Kin) -> list[int]:
    """The variants that `code` fits most closely; a name in the title may stand for several."""
    if len(variants) == 1:
        return [0]
    closeness = {}
    for number, one in enumerate(variants):
        names = [len(n) for n in (one.name, *one.codes) if _continues(n, code, kin)]
        if fixed := whole_fit(code, one.patterns):
            names.append(fixed + 2)  # a voltage's digits count as one
        if names:
            closeness[number] = max(names)
    closest = max(closeness.values(), default=0)
    if closeness or not (code in (*kin.titled, *kin.shared_stems) or kin.is_generic(code)):
        return [number for number, found in closeness.items() if found == closest]
    return [
        n
        for n, v in enumerate(variants)
        if any(covers(code, c) for c in (v.name, *v.codes, *v.patterns))
    ]


def _continues(name: str, code: str, kin: Kin) -> bool:
    """Whether `code` is `name` with more. After the bare family's name a number is a voltage."""
    if code[:5].upper() != name[:5].upper() or not covers(name, code):
        return False
    is_bare = name in kin.heads and re.search(r"\d\.?\d", code[len(name) :][:5])
    return not is_bare


def _as_ordered(
    variant: Variant, codes: list[str], listings: list[Listing], kin: Kin, has_key: bool
) -> Variant:
    names = once((variant.name, *variant.codes, *codes))
    names = once((*names, *(LEAD_FREE.sub("", name) for name in names)))
    patterns = [as_pattern(n) for n in names if has_placeholder(n) and not kin.is_generic(n)]
    patterns += [as_pattern(n) for n in variant.codes if has_placeholder(n) and variant.nominals]
    stems = once((variant.name, *variant.codes, *(kin.heads if variant.name == kin.family else ())))
    shortest = [n for n in stems if not any(n != o and n.startswith(o) for o in stems)]
    patterns += [as_pattern(n) + "*" for n in shortest if has_key and not kin.is_generic(n)]
    return replace(
        variant,
        codes=tuple(name for name in names if not re.search("[A-Z-]123", name[3:])),
        patterns=once((*variant.patterns, *patterns)),
        markings=once(marking for one in listings for marking in one.markings),
        packages=once(package for one in listings for package in one.packages),
    )
