"""Rows that hold for some nominal voltages only: `2.6V ≤ VOUT(T) ≤ 3.3V`, or "3.3 V version"."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from chipdb.core.records import Basis, Row, Section
from chipdb.core.traditional import simplified
from chipdb.ingest.meaning.variants.owners import quantity
from chipdb.ingest.meaning.variants.settings import Setting
from chipdb.ingest.tables.findings import Context

_VALUE = r"\+?(\d{1,2}(?:\.\d{1,3})?) ?V?(?![\d.%A-Za-z(]| ?[×*]| ?[-+] ?V| V[A-Z]+\b(?! ?[=<>≤≥]))"
_VERSION = re.compile(
    r"(?i)(?<![=<>≤≥\d.])(\d{1,2}(?:\.\d+)?)[ -]?V[ -]?"
    r"(?:fixed )?(?:version|output|type|option|device|版本|档)"
)
_BARE = re.compile(r"(?:^|[,;(、/] ?|(?<![=<>≤≥~o-]) )(\d\.\d+) ?V(?=$|[,;)、/])")
_ADJUSTABLE = re.compile(r"(?i)\badj(ustable|\.)? (version|output|option|only|device)|可调版本")


@dataclass(frozen=True, slots=True)
class Band:
    """`open` holds the ends that do not belong to it."""

    low: float = -math.inf
    high: float = math.inf
    open: tuple[float, ...] = ()

    def distance(self, volts: float) -> tuple[float, bool]:
        """`(0, False)` inside, and `(0, True)` on an open end."""
        return round(max(self.low - volts, volts - self.high, 0), 6), volts in self.open


@cache
def _patterns(setting: Setting) -> re.Pattern[str]:
    name = rf"(?<![A-Za-zΔ(])-?(?i:{setting.symbols}|output voltage|输出电压)"
    name += r"(?: ?\(\w{1,3}\)|_?NOM)?"
    less, more = "(<=?|≤)", "(>=?|≥)"
    return re.compile(
        rf"(?<![\w.+]){_VALUE} ?{less} ?{name}(?: ?{less} ?{_VALUE}|(?! ?[-+\w]))"
        rf"|(?<![-+=] )(?<![-+=]){name} ?(?:{less}|{more}|[=:]|from) ?{_VALUE}"
        rf"(?: ?(?:~|to|-|至) ?{_VALUE})?",
        re.ASCII,
    )


def bands_in(text: str, setting: Setting, offered: Collection[float] = ()) -> list[Band]:
    """The nominal voltages that `text` is for. A bare value counts if a variant has it."""
    text = simplified(text)
    bands = [_band(match) for match in _patterns(setting).finditer(text)]
    points = [float(v) for v in _VERSION.findall(text)]
    points += [float(v) for v in _BARE.findall(text) if float(v) in offered and not bands]
    bands += [Band(volts, volts) for volts in points]
    return [band for band in bands if band.high >= setting.low]  # VOUT = 0 V is a short circuit


def _band(match: re.Match[str]) -> Band:
    low, above, below, high, less, more, first, last = match.groups()
    if low:
        ends = ((float(low), above), (float(high or math.inf), below))
        return Band(ends[0][0], ends[1][0], tuple(end for end, sign in ends if sign == "<"))
    volts = float(first)
    if less or more:
        band = Band(high=volts) if less else Band(low=volts)
        return replace(band, open=(volts,) if (less or more) in "<>" else ())
    return Band(*sorted((volts, float(last or first))))


class Bands:
    """The nominal voltages that each row of a datasheet is for, by its own words or its table's."""

    def __init__(
        self,
        rows: Sequence[Row],
        contexts: Sequence[Context],
        setting: Setting,
        offered: Collection[float],
    ) -> None:
        tables = _of_tables(rows, contexts, setting)
        self._bands = [
            bands_in(f"{row.name}, {row.own_conditions}", setting, offered)
            or tables.get(context.table, [])
            if row.section == Section.ELECTRICAL
            else []
            for row, context in zip(rows, contexts, strict=True)
        ]

    def holding(self, rows: dict[int, Row], volts: float, named: set[int]) -> dict[int, Row]:
        """Of `rows`, those for a variant of `volts`; where a quantity has none, the nearest."""
        distances: dict[int, tuple[float, bool]] = {}
        nearest: dict[tuple[str, str], tuple[float, bool]] = defaultdict(lambda: (math.inf, True))
        for n, row in rows.items():
            if self._bands[n]:
                distances[n] = min(band.distance(volts) for band in self._bands[n])
                nearest[quantity(row)] = min(nearest[quantity(row)], distances[n])
        return {
            n: _borrowed(row) if n in distances and distances[n][0] and n not in named else row
            for n, row in rows.items()
            if (n not in distances or distances[n] == nearest[quantity(row)])
            and not _ADJUSTABLE.search(simplified(f"{row.name}, {row.own_conditions}"))
        }


def _borrowed(row: Row) -> Row:
    note = f"printed for another nominal voltage ({row.place})"
    return replace(row, basis=Basis.INHERITED, notes=(*row.notes, note))


def _of_tables(
    rows: Sequence[Row], contexts: Sequence[Context], setting: Setting
) -> dict[int, list[Band]]:
    """Where each voltage has a table: the one in its caption, or the only one in its rows."""
    typical: dict[int, set[float]] = defaultdict(set)
    captioned: dict[int, list[Band]] = {}
    for row, context in _electrical(rows, contexts):
        if context.table not in captioned:
            captioned[context.table] = bands_in(f"{row.part}, {row.table_conditions}", setting)
        if row.key == setting.key and row.typ is not None:
            typical[context.table].add(row.typ)
    stated = {t: [Band(v, v) for v in found] for t, found in typical.items() if len(found) == 1}
    bands = {table: found for table, found in (captioned | stated).items() if found}
    return bands if len({tuple(found) for found in bands.values()}) > 1 else {}


def _electrical(rows: Sequence[Row], contexts: Sequence[Context]) -> Iterator[tuple[Row, Context]]:
    pairs = zip(rows, contexts, strict=True)
    return ((row, context) for row, context in pairs if row.section == Section.ELECTRICAL)
