import pytest
from hypothesis import given
from hypothesis import strategies as st

from chipdb.core.errors import ChipdbError
from chipdb.files.disk import decode

PHRASES = {
    "gbk": "电流|过充电检测电压|单位|℃|μA|mΩ|25°C|南京拓微|富满|矽力杰|測試條件|仅供参考|蓝牙耳机",
    "big5": "電流|過充電檢測電壓|單位|℃|μA|mΩ|最小值|富晶電子|僅供參考|藍牙耳機",
    "cp932": "電流|過充電検出電圧|単位|℃|μA|mΩ|スタンバイ|ご注意ください|端子|周囲温度",
    "cp949": "전류|과충전 검출 전압|단위|℃|μA|mΩ|대기 모드|참고용|블루투스 이어폰|주변 온도",
    "cp1251": "Ток|Напряжение заряда|мкА|В|кОм|не более|ПАРАМЕТР|при 25 °C|Струм спокою",
    "cp1252": "µA|±2 %|25 °C|Größe|Température|Tensão de saída|à vide|±µ|Ladestrom – max|mm²",
}


@pytest.mark.parametrize(
    ("encoding", "phrase"),
    [(e, phrase) for e, phrases in PHRASES.items() for phrase in (*phrases.split("|"), phrases)],
)
def test_one_phrase_is_enough_to_tell_the_code_page(encoding, phrase):
    text = f"part,parameter,typ\nAB100,{phrase},4.2\n"
    assert decode(text.encode(encoding), "a.csv") == text


@pytest.mark.parametrize("encoding", ["utf-8", "gbk"])
def test_a_damaged_line_is_named_and_garbles_no_other(encoding):
    content = "过充电检测电压\n过放电检测电压\n".encode(encoding) + b"\xb5\n"
    with pytest.raises(ChipdbError, match=r"a\.csv, line 3: not text in a known encoding"):
        decode(content, "a.csv")


@given(st.binary())
def test_any_bytes_give_text_or_a_message(content):
    try:
        assert isinstance(decode(content, "a.csv"), str)
    except ChipdbError as error:
        assert "a.csv, line" in str(error)
