import pytest

from chipdb.core import limits
from chipdb.core.errors import ChipdbError, LimitError
from chipdb.files.disk import decode, read_bytes, written_whole

TEXT = "开关频率\t1.5 MHz\n过充电检测电压\t4.3 V\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "gbk"])
def test_one_text_in_any_encoding(encoding, newline):
    assert decode(TEXT.replace("\n", newline).encode(encoding), "a.txt") == TEXT


def test_short_gbk_is_not_taken_for_big5():
    assert decode("开关频率".encode("gbk"), "a.txt") == "开关频率"


def test_western_micro_sign_is_not_taken_for_chinese():
    text = "Supply current,3,6,µA\nTemperature,-40,85,°C\n"
    assert decode(text.encode("cp1252"), "a.csv") == text


def test_a_stray_nul_is_named_with_its_line():
    with pytest.raises(ChipdbError, match=r"a\.txt, line 2: holds byte 0"):
        decode(b"first line\nsecond\0 line\n", "a.txt")


def test_a_glyph_without_a_name_is_unreadable_and_a_binary_file_is_refused():
    assert decode(TEXT.encode() * 3 + b"3 \x02A", "a.txt") == TEXT * 3 + "3 \ufffdA"
    with pytest.raises(ChipdbError, match="holds byte 1,"):
        decode(bytes(range(1, 128)), "a.txt")


def test_big5():
    text = "電氣特性\n參數\t最小值\t單位\n過充電檢測電壓\t4.3\tV\n"
    assert decode(text.encode("big5"), "a.txt") == text


def test_missing_and_oversized_files(tmp_path):
    with pytest.raises(ChipdbError, match=r"cannot read .*none\.pdf: No such file"):
        read_bytes(tmp_path / "none.pdf")
    with (tmp_path / "large.pdf").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(LimitError, match=r"large\.pdf"):
        read_bytes(tmp_path / "large.pdf")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    target = tmp_path / "out.csv"
    target.write_text("old")
    with pytest.raises(KeyboardInterrupt), written_whole(target) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "old")]
