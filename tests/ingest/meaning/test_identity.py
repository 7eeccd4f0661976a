import pytest
from families import DROPOUT, QUIESCENT, electrical, ordered, parts_of

from chipdb.ingest.tables.part_names import packages_in

TABLE = electrical(QUIESCENT, DROPOUT)


@pytest.mark.parametrize(
    ("title", "family"),
    [
        ("8123A dual N-channel MOSFET, 2019", "8123A"),
        ("ZZH7R (No. S&ABC2332)\n\nZZH7R charges. ZZH7R stops.", "ZZH7R"),
        ("Z-8123A Series", "Z-8123A"),
        ("2N7999 60 V MOSFET in SOT-23", "2N7999"),
        ("ZZLML6402PbF power MOSFET", "ZZLML6402"),
        ("ZZ72XXSeries 300mA LDO", "ZZ72XX"),
        ("ZZS7A02 regulator, AEC-Q100", "ZZS7A02"),
        ("ZZ6122x converter", "ZZ6122x"),
        ("ZZ61220, ZZ61221 converter\n\nThe ZZ61221 and ZZ6122x; ZZ61221", "ZZ61220"),
        ("单节锂电池保护芯片ZZ01A", "ZZ01A"),
    ],
)
def test_the_titles_name(title, family):
    assert parts_of(title, TABLE)[0].family == family


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("ZZ809, ZZ810", "ZZ810"),
        ("ZZ73831/2", "ZZ73832"),
        ("ZZ2041B/2051B", "ZZ2051B"),
        ("ZZ3211A/B", "ZZ3211B"),
        ("ZZ1117/A", "ZZ1117A"),
        ("ZZLML6402PbF", "ZZLML6402TRPbF"),
        ("ZZ4156A/ZZ4156B", "ZZ4156"),
    ],
)
def test_each_name_in_the_title_finds_the_part(title, name):
    assert len(ordered(parts_of(title, TABLE), name)) == 1


@pytest.mark.parametrize(
    ("text", "vendor"),
    [
        ("Copyright © 2019 Example Devices Incorporated", "Example Devices"),
        ("Alpha & Zeta Semiconductor, Ltd.", "Alpha & Zeta Semiconductor"),
        ("EXAMPLE MICRO (SHENZHEN) CO.,LTD", "EXAMPLE MICRO"),
        ("深圳市示例电子有限公司", "深圳市示例电子有限公司"),
        ("ExampleChip makes it. www.examplechip.com", "ExampleChip"),
        ("www.zetapower.cn www.alldatasheet.com www.alldatasheet.com", "Zetapower"),
        ("Coils Inc. and Coils Inc. sell coils. Zeta Corp., www.zeta.com", "Zeta"),
        ("\n\n".join(f"V2.1 ZPOWER Semiconductor {n}" for n in "123"), "ZPOWER Semiconductor"),
        ("© 2015 ZZMicroelectronics - www.zz.com", "ZZMicroelectronics"),
        ("It uses CMOS Technology.", None),
    ],
)
def test_the_vendor(text, vendor):
    assert parts_of("ZZ1234", TABLE, text)[0].vendor == vendor


@pytest.mark.parametrize(
    ("text", "package"),
    [
        ("WSON (8)", "WSON-8"),
        ("16-Pin TSSOP", "TSSOP-16"),
        ("SO-8", "SO-8"),
        ("12-Lead (3mm × 3mm) Plastic DFN", "DFN-12"),
        ("CSP2 8L SOIC", "SOIC-8"),
        ("SNT-6A", "SNT-6A"),
    ],
)
def test_packages(text, package):
    assert packages_in(f"in a {text} package") == (package,)
