"""Which of Windows' code pages a text is in: the one in which its characters are the most usual.

The same bytes are often valid in several, and a sheet may have only a word or two to tell by.
"""

import re
from collections.abc import Callable, Iterator
from functools import partial
from statistics import fmean

from chipdb.core.traditional import simplified

NAMES = "UTF-8, UTF-16, GBK, Big5, Shift JIS, Korean, Cyrillic or Western"

_SAMPLE_BYTES = 50_000
_LEAST_FIT = 0.3
# How usual a character is: in a unit, in this field, in its language at large, or merely possible.
_UNIT, _USUAL, _EVERYDAY, _RARE, _FOREIGN, _INVALID = 1.1, 1.0, 0.6, 0.35, 0.0, -1.0
_SIGNS = "°±µμΩΩ℃×≤≥≦≧～〜−–—‘’“”…•·®™©²³€«»\xa0　，。、：；（）％＝＋－／"
_HAN = (
    "电压流阻容池源充放过检测试保护恢复释延迟时间温度工作输入出最大小典型值单位参数符号条件名称项目"
    "特性气静态功耗关断开频率效导通短路欠锁定阈门限额范围极绝对封装芯片器管理锂升降稳线载负正常止"
    "恒涓浮端脚引内部外低高的和在为不有无是一二三上下中节类品牌厂商家系列备注说明产微半体科技公司"
    "深圳市待机休眠模式启动使能反馈基准精差漏栅沟道自热结环境存储设置安伏欧毫秒次量板图表版本见"
    "圧検値単標準規格動時間遅抵抗消費復帰側子"
)
_HANGUL = (
    "전압류저항충방과검출보호해제지연시간온도동작입력최대소표준값단위파라미터기조건이름목특성정격"
    "차스칭주수효율락임계범절패키부품번배리튬셀모드사용설명비고의가은는을를에서로와및다한하합니있"
    "없으면인자일반상내외공급누종료예회복지원칩형식량측결험판매체터치블크트프어오아무개요구분평균"
)
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_RUSSIAN = re.compile("[А-ЯЁ]?[а-яёіїє]+|[А-ЯЁ]{5,}|(?:мк|[мкнпМ])?(?:[АВФ]|Ом|Гц|Вт)ч?")


def likeliest(content: bytes) -> str | None:
    """None where no code page makes text of it. Of two that fit alike, the earlier wins."""
    first = re.search(rb"[\x80-\xff]", content)
    start = first.start() if first else 0
    sample = content[max(0, start - 20) : start + _SAMPLE_BYTES]
    fits = {
        encoding: fmean([*weights(sample.decode(encoding, "replace"))] or [_INVALID])
        for encoding, weights in _CODE_PAGES.items()
    }
    best = max(fits, key=fits.__getitem__)
    return best if fits[best] >= _LEAST_FIT else None


def _east_asian(encoding: str, everyday: range, rare: range, text: str) -> Iterator[float]:
    """Each of these standards puts its everyday characters in one block of codes."""
    for character in re.findall(r"[^\x00-\x7f]", text):
        code = int.from_bytes(character.encode(encoding, "ignore"))
        if character == "\ufffd":
            yield _INVALID
        elif character in _SIGNS or _is_usual(character, encoding):
            yield _sign(character)
        else:
            yield _EVERYDAY if code in everyday else _RARE if code in rare else _FOREIGN


def _is_usual(character: str, encoding: str) -> bool:
    if encoding == "euc_kr":
        return character in _HANGUL
    is_kana = encoding == "cp932" and "ぁ" <= character <= "ー"
    return is_kana or character in _HAN or simplified(character) in _HAN


def _alphabetic(weight: Callable[[str], float], text: str) -> Iterator[float]:
    """A letter is as usual as its word. None is quite as telling as a usual ideograph."""
    for word in _WORD.findall(text):
        letters = word.strip(_SIGNS)
        start = word.index(letters)
        yield from map(_sign, word[:start] + word[start + len(letters) :])
        usual = _INVALID if "\ufffd" in letters else 0.9 * weight(letters.replace("’", ""))
        yield from (usual for letter in letters if not letter.isascii())


def _sign(character: str) -> float:
    return _UNIT if character in "°µμΩΩ℃" else _USUAL


def _western(word: str) -> float:
    """Accents stand among plain letters."""
    plain = sum(letter.isascii() for letter in word)
    if word in ("à", "é", "è", "Ø", "ø") or (plain and 3 * plain >= len(word)):
        return _USUAL if word[1:].islower() or word.isupper() or len(word) == 1 else _EVERYDAY
    return _RARE if len(word) == 1 else _FOREIGN


def _cyrillic(word: str) -> float:
    """Two ideographs can pass for four capitals, but more seldom do."""
    if _RUSSIAN.fullmatch(word):
        return _USUAL
    return _EVERYDAY if re.fullmatch("[А-ЯЁ]+", word) else _FOREIGN


_CODE_PAGES: dict[str, Callable[[str], Iterator[float]]] = {
    "cp1252": partial(_alphabetic, _western),
    "gb18030": partial(_east_asian, "gb2312", range(0xB0A1, 0xD7FA), range(0xA1A1, 0xF7FF)),
    "cp950": partial(_east_asian, "cp950", range(0xA440, 0xC67F), range(0xA140, 0xA3C0)),
    "cp932": partial(_east_asian, "cp932", range(0x889F, 0x9873), range(0x8140, 0x8797)),
    "cp949": partial(_east_asian, "euc_kr", range(0xB0A1, 0xC8FF), range(0xA1A1, 0xA9FF)),
    "cp1251": partial(_alphabetic, _cyrillic),
}
