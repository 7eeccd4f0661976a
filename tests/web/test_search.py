"""The search page, on a small shelf of regulators and one charger."""

import html
import re

import pytest
from builders import make_part, make_row

from chipdb.api.database import init
from chipdb.core.records import Datasheet, Flag
from chipdb.core.vocabulary import vocabulary
from chipdb.data import word_list
from chipdb.selection.columns import constraint_on
from chipdb.selection.constraints import parse_name


def regulator(name, volts, drain, *rows, **facts):
    rows = (make_row("v_out", None, volts, None), make_row("i_quiescent", None, None, drain), *rows)
    return make_part(name, "ldo", *rows, **facts)


@pytest.fixture(scope="module")
def shelf(start, tmp_path_factory):
    first = regulator("AA10", 1.0, 2e-6, family="AA", vendor="Alpha", packages=("SOT-23-5",))
    same = {field: getattr(first, field) for field in ("family", "vendor", "packages", "document")}
    family = [regulator(f"AA{n}", n / 10, 2e-6, **same) for n in range(10, 40)]
    dropouts = (
        make_row("v_dropout", None, 0.1, 0.2, own_conditions="IOUT = 100 mA"),
        make_row("v_dropout", None, 0.3, 0.6, own_conditions="IOUT = 300 mA"),
        make_row("v_in", 2, None, 6, flags=(Flag.NEEDS_REVIEW,)),
    )
    others = (
        regulator("BB33", 3.3, 1e-6, *dropouts, vendor="Beta", packages=("SOT25", "SOT-89")),
        regulator("CC33", 3.3, 5e-3),
        make_part("DD42", "charger", make_row("v_float", 4.1, 4.2, 4.3), vendor="Beta"),
    )
    with init(path := tmp_path_factory.mktemp("shelf") / "shelf.db", empty=True) as db:
        for parts in (family, *([part] for part in others)):
            db.add(Datasheet(document=parts[0].document, parts=tuple(parts)))
    return start(db=path).http


def listed(page):
    return re.findall('aria-label="Tick ([^"]*)"', page.text)


def chips(page):
    found = re.findall(r'class="chip" href="([^"]*)"[^>]*>([^<]*) <span[^>]*>\((\d+)', page.text)
    return [(name, int(count), html.unescape(link)) for link, name, count in found]


def words(page):
    return " ".join(re.sub("<[^>]*>", " ", page.text).split())


def test_a_facet_counts_under_the_others_and_joins_a_packages_names(shelf):
    counts = [chip[:2] for chip in chips(shelf.get("/?kind=ldo&vendor=Beta"))]
    assert counts == [
        *[("ldo", 1), ("charger", 1)],
        *[("Beta", 1), ("Alpha", 30), ("not known", 1)],
        *[("SOT-89", 1), ("SOT25", 1)],
    ]
    assert ("SOT-23-5", 31) in [chip[:2] for chip in chips(shelf.get("/"))]


@pytest.mark.parametrize("address", ["/", "/?kind=ldo&where=i_quiescent<10uA"])
def test_a_count_is_what_its_click_gives(shelf, address):
    offered = [chip for chip in chips(shelf.get(address)) if "kind" in chip[2] or address == "/"]
    assert len(offered) >= 4
    for _, count, link in offered:
        assert re.search(f"<h2>{count} part", shelf.get(link).text), link


def test_choices_of_one_facet_add_up_and_a_typo_is_no_empty_result(shelf):
    assert listed(shelf.get("/?vendor=beta&vendor=-")) == ["BB33", "CC33", "DD42"]
    assert "Did you mean Beta" in shelf.get("/?vendor=Betta").text


def test_a_family_is_folded_and_opens(shelf):
    page = shelf.get("/?kind=ldo&sort=i_quiescent")
    assert listed(page) == ["BB33", "AA10", "AA11", "AA12", "CC33"]
    (link,) = re.findall('href="([^"]*)">27 more of AA<', page.text)
    assert len(listed(shelf.get(html.unescape(link)))) == 30
    assert listed(shelf.get("/?kind=ldo&sort=-v_out&flat=1"))[:2] == ["AA39", "AA38"]
    assert listed(shelf.get("/?q=aa&page=2")) == [f"AA{n}" for n in range(35, 40)]


def test_a_value_has_its_standing_and_its_condition(shelf):
    room, hot = (words(shelf.get(f"/?q=BB33&at={at}")) for at in ("", "temp=60, i_out=300m"))
    assert "2 to 6 V doubt typ 100, max 200 mV at 100 mA typ 300, max 600 mV at 300 mA" in room
    assert "doubt typ 300, max 600 mV assumed at 300 mA max 1 µA assumed" in hot


def test_what_is_typed_under_a_column_goes_into_the_address(shelf):
    typed = {"kind": "ldo", "column": ["v_out", "v_in", "i_quiescent"], "q": ""}
    sent = shelf.get("/", params=typed | {"cell": ["3.3 V", "", "< 10 uA"]}).next_request.url
    assert sent.params.get_list("where") == ["v_out.typ == 3.3 V", "i_quiescent < 10 uA"]
    assert listed(shelf.get(sent)) == ["AA33", "BB33"]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("5 V", "v_in.min <= 5 V <= v_in.max"),
        (">= 12 V", "v_in.max >= 12 V"),
        ("< 2 V", "v_in.min < 2 V"),
    ],
)
def test_under_a_range_one_asks_what_the_part_accepts(typed, meant):
    assert constraint_on("v_in", typed) == meant


def test_the_usual_columns_name_known_kinds_and_keys():
    data = word_list("columns")
    assert data["kinds"].keys() <= word_list("kinds").keys()
    for table in (*data["kinds"].values(), data["any"], data["depends_on"]):
        assert all(parse_name(name).key in vocabulary().terms for name in table)
