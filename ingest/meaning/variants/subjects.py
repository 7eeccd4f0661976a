"""Which quantity a row of tolerances is about, and where its nominal value stands."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from chipdb.core.records import Claim, Row, Section
from chipdb.core.traditional import simplified
from chipdb.core.vocabulary import vocabulary
from chipdb.ingest.meaning.keys import term_for
from chipdb.ingest.meaning.variants.settings import Setting
from chipdb.ingest.meaning.variants.tolerances import (
    ACCURACY,
    tolerance_of,
)

_NO_SETTING = re.compile(
    r"(?i)current|time|delay|freq|(line|load) ?reg|coeff|hyster|release"
    r"|电流|时间|频率|系数|解除|恢复"
)


def subject_of(row: Row, kinds: Sequence[str], setting: Setting | None) -> str | None:
    """The key of the quantity that a row states, or states the deviation of."""
    if row.section not in (Section.ELECTRICAL, Section.RECOMMENDED):
        return None
    if tolerance_of(row) is None:
        return row.key
    if row.key and not row.key.endswith("_accuracy"):
        return row.key
    name = simplified(row.name)
    is_setting = setting and row.unit[:1] in ("V", "%", "") and not _NO_SETTING.search(name)
    if setting and is_setting and setting.heads(name):
        return setting.key
    if setting and is_setting and ACCURACY.search(name):
        rest = re.sub(rf"{ACCURACY.pattern}|cy|ce|voltage|电压|\W", "", name)
        if not rest or setting.is_named_in(f"{name} {row.symbol}"):
            return setting.key
    unit = "V" if is_setting else row.unit
    bare = replace(row, key=None, min=None, typ=None, max=None, unit=unit)
    term = term_for(bare, kinds)
    return term.key if term else None


def stated_apart(
    rows: dict[int, Row], subjects: Sequence[str | None], claims: Sequence[Claim]
) -> Iterator[Row]:
    """The typical values whose tolerance has a row of its own: from another row, or the prose."""
    for key in dict.fromkeys(subjects[n] for n, row in rows.items() if tolerance_of(row)):
        typical = [r for n, r in rows.items() if key and subjects[n] == key == r.key and r.typ]
        if len(typical) == 1 and typical[0].min is None and typical[0].max is None:
            yield typical[0]
        claimed = [claim for claim in claims if claim.key == key]
        if key and not typical and len({claim.value for claim in claimed}) == 1:
            row = Row(section=Section.PROSE, key=key, unit=vocabulary().terms[key].unit)
            yield replace(row, typ=claimed[0].value, place=claimed[0].place)
