"""Whom each row was printed for, by the names in its caption, its conditions or its own name."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from chipdb.core.records import Row, Section
from chipdb.core.text import fold
from chipdb.core.traditional import simplified
from chipdb.ingest.meaning.variants.kin import Kin, covers

Forms = tuple[str, ...]
"""The names of variants, or the starts of their names. A row that has none holds for all."""

_LETTERS = r"[A-Z](?: ?(?:[/,、&]|and|or) ?[A-Z])*"
_KIND = r"(?i:devices?|versions?|grades?|types?|suffix|options?|series)\b|[档型级]|版本?|系列"
_SUFFIXES = re.compile(
    rf"(?<![\w.°=/-])(?<!\d )[\"“-]?({_LETTERS})[\"”]?[ -]?(?:{_KIND})(?! ?[Pp]ack|封装)"
    rf"|(?:{_KIND}) ?({_LETTERS})(?![\w=.(]| [=<>])",
    re.ASCII,
)
_BARE_SUFFIXES = re.compile(r"(?:^|[,;(] ?)([A-Z](?:/[A-Z])*)(?=$|[,;)])")
_BLANKED = re.compile(r"\b([A-Z]{2,5}\d+)_{1,3}([A-Z](?:/[A-Z])*)\b")  # AB8__L/M
_EXCEPT = re.compile(r"(?i)(?:except|excluding|other than|除).*")
_OWN_TABLE = 1 / 3


def forms_of(rows: Sequence[Row], kin: Kin, codes: Sequence[str]) -> list[Forms]:
    """For each row, the variants that it names, else those of its table's caption."""
    captions = {text: _forms_in(text, kin, "") for text in {row.part for row in rows}}
    texts = [_EXCEPT.sub("", f"{row.own_conditions}, {row.name}") for row in rows]
    texts = [_BLANKED.sub(r"\2 devices", text) for text in texts]
    letters = "".join(letter for text in set(texts) for letter in _letters(text))
    letters += "".join(kin.tail(code)[:1] for code in codes)
    own = {text: _forms_in(text, kin, letters) for text in set(texts)}
    has_tables = len({forms for forms in captions.values() if forms}) > 1
    return [
        captions[row.part]
        if has_tables and len(captions[row.part]) == 1 and not _narrows(own[t], captions[row.part])
        else own[t] or captions[row.part]
        for row, t in zip(rows, texts, strict=True)
    ]


def _narrows(forms: Forms, captioned: Forms) -> bool:
    return bool(forms) and all(covers(captioned[0], form) for form in forms)


def _forms_in(text: str, kin: Kin, known_letters: str) -> Forms:
    """Names, or suffixes: "L devices", and `L/M/J` where those are known to be suffixes."""
    names = [whole for name in kin.named_in(text) for whole in _spelled_out(name, kin)]
    bare = (found.split("/") for found in _BARE_SUFFIXES.findall(text))
    letters = [*_letters(text), *(c for f in bare if set(f) <= set(known_letters) for c in f)]
    heads = [head for head in kin.heads if head[-1:].isdigit()]
    return tuple(dict.fromkeys(names or (head + letter for head in heads for letter in letters)))


def _letters(text: str) -> list[str]:
    found = (before or after for before, after in _SUFFIXES.findall(simplified(text)))
    return [letter for letters in found for letter in re.findall("[A-Z]", letters)]


def _spelled_out(name: str, kin: Kin) -> list[str]:
    """`AB123X-2` is AB1231-2 and AB1232-2, if the title has those two."""
    generic = re.fullmatch(r"(.*\d)[xX](-.+)", name)
    heads = [head for head in kin.heads if generic and head[:-1] == generic[1]]
    return [head + generic[2] for head in heads] if generic and heads else [name]


def quantity(row: Row) -> tuple[str, str]:
    """What rows of one parameter have in common, whichever variant each is for."""
    return (row.key or fold(re.sub(r"\S*\d{3}\S*", "", row.name)), row.unit)


class Owners:
    """A datasheet's rows, filed by the forms that they were printed for."""

    def __init__(self, rows: Sequence[Row], forms: Sequence[Forms], listed: Sequence[str]) -> None:
        self._rows = rows
        self.common = [n for n, named in enumerate(forms) if not named]
        self._numbers: dict[str, list[int]] = defaultdict(list)
        for number, named in enumerate(forms):
            for form in named:
                self._numbers[form].append(number)
        self._quantities = {
            form: {quantity(rows[n]) for n in numbers} for form, numbers in self._numbers.items()
        }
        self._alone = {form for form in self._numbers if self._is_one_part(form, listed)}
        electrical = [
            f for f, r in zip(forms, rows, strict=True) if r.section == Section.ELECTRICAL
        ]
        tables = {named for named in electrical if named}
        is_only_table = len(tables) == 1 and 2 * sum(map(bool, electrical)) > len(electrical)
        self.lender = tables.pop()[0] if is_only_table else None

    @property
    def forms(self) -> list[str]:
        return list(self._numbers)

    def stands_alone(self, form: str) -> bool:
        """Whether `form` is one part, such as AB1117 beside AB1117-3.3, and not a group of them."""
        return form in self._alone

    def _is_one_part(self, form: str, listed: Sequence[str]) -> bool:
        """It is the adjustable one, or its rows are restated for longer names and it is sold."""
        longer = [other for other in self._numbers if other != form and _in(form, other)]
        own = {name for name, _ in self._quantities[form]}
        restated = own & {name for other in longer for name, _ in self._quantities[other]}
        if not longer or "v_feedback" in own:
            return bool(longer)
        under = [name for name in listed if _in(form, name)]
        is_sold = not under or any(not any(_in(f, name) for f in longer) for name in under)
        return is_sold and len(restated) >= _OWN_TABLE * len(own)

    def covering(self, name: str) -> list[str]:
        """The forms that stand for the variant `name`, the narrowest first."""
        forms = sorted((form for form in self._numbers if _in(form, name)), key=len, reverse=True)
        return forms[:1] + [form for form in forms[1:] if form not in self._alone]

    def own(self, name: str) -> tuple[int, ...]:
        """The rows printed for `name`. One for itself hides the like one for its group."""
        numbers: set[int] = set()
        stated: set[tuple[str, str]] = set()
        for form in self.covering(name):
            numbers.update(n for n in self._numbers[form] if quantity(self._rows[n]) not in stated)
            stated |= self._quantities[form]
        return tuple(sorted(numbers))

    def lent(self, name: str) -> Iterator[int]:
        """A sibling's rows, if that has the only table."""
        if self.lender and not self.covering(name):
            yield from self._numbers[self.lender]


def _in(form: str, name: str) -> bool:
    return form[:4].upper() == name[:4].upper() and covers(form, name)
