"""SQL over the views."""

import re
from pathlib import Path

import pytest
from builders import choose_row, make_part, make_row
from polars.testing import assert_frame_equal

from chipdb.api.database import init
from chipdb.api.exchange import sql, views
from chipdb.api.loading import store_read
from chipdb.core.errors import AmbiguousError, ChipdbError, NotFoundError
from chipdb.core.records import Datasheet
from chipdb.core.rows import row_fields
from chipdb.core.vocabulary import vocabulary
from chipdb.store import query


def test_parameters_are_the_rows_that_get_gives(db):
    expected = [row for part in db.parts() for row in part.rows]
    for found, row in zip(sql(db, "FROM parameters").to_dicts(), expected, strict=True):
        assert row_fields(row).items() <= found.items()
        assert (found["low"], found["high"]) == row.interval
        assert found["needs_review"] == row.needs_review


def test_wide_holds_the_row_that_a_study_would_use(db):
    for found, part in zip(sql(db, "FROM wide").to_dicts(), db.parts(), strict=True):
        for key in vocabulary().terms:
            numbers = tuple(found[f"{key}_{column}"] for column in ("min", "typ", "max"))
            try:
                row = choose_row(part, key)
            except (AmbiguousError, NotFoundError) as error:
                assert numbers == (None,) * 3
                assert (key in found["ambiguous"]) == isinstance(error, AmbiguousError)
                continue
            assert numbers == ((None,) * 3 if row.needs_review else (row.min, row.typ, row.max))
            assert (key in found["in_doubt"]) == row.needs_review
            assert (key in found["inherited"]) == (row.basis == "inherited")
            assert (key in found["derived"]) == (row.basis == "derived")


def test_wide_never_mixes_units_in_a_column(empty):
    part = make_part("P1", "boost", make_row("efficiency", typ=900_000, unit="ppm"))
    empty.add(Datasheet(document=part.document, parts=(part,)))
    assert sql(empty, "SELECT efficiency_typ, in_doubt FROM wide").rows() == [
        (None, ["efficiency"])
    ]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (
            "SELECT v_overcharge_min, v_overcharge_max, ambiguous, in_doubt FROM wide "
            "WHERE part = 'AB100'",
            [(4.275, 4.325, ["i_operating"], ["t_overcharge"])],
        ),
        (
            "SELECT p.max FROM Parameters p JOIN conditions c USING (part, position) "
            "WHERE part = 'AB100' AND quantity = 'VDD' AND c.low > 4",
            [(8e-6,)],
        ),
        ("SELECT count(*) FROM parts WHERE 'charger' IN kinds", [(2,)]),
        ("SELECT count(*) FROM pins WHERE part = 'MW9608'", [(5,)]),
        (
            "SELECT file, is_current FROM documents WHERE has_content",
            [("first.csv", False), ("revised.csv", True)],
        ),
        (
            "SELECT part, action, parameter, new_max, author FROM corrections LIMIT 2",
            [
                ("XR9012P-B", "corrected", "r_on", 0.015, "ann"),
                ("AB100", "added", "r_on", None, "ann"),
            ],
        ),
        (
            "PIVOT (SELECT part, key, typ FROM parameters WHERE part = 'AB100' AND key = 'r_on') "
            "ON key USING first(typ)",
            [("AB100", 0.045)],
        ),
        ("SELECT count(*) FROM (SHOW TABLES)", [(10,)]),
        ("SELECT 1.5, sum(2), INTERVAL 1 DAY, [0.5], NULL;", [(1.5, 2, "1 day", [0.5], None)]),
    ],
)
def test_queries(db, text, rows):
    assert sql(db, text).rows() == rows


@pytest.mark.parametrize(
    "text",
    [
        "SELECT count(*) FROM parameters NATURAL JOIN conditions",
        "SELECT count(*) FROM (FROM parameters UNION FROM parameters)",
        "SELECT count(DISTINCT p) FROM parameters p",
        "SELECT sum(#3) FROM parameters",
        "SELECT max(COLUMNS('r_on_.*p')) FROM wide",
        "SELECT count(try(COLUMNS('^r_on_t'))) FROM wide",
        "SELECT count(*) FROM wide",
        "SELECT r_on_typ, inherited FROM wide",
        "SELECT high FROM parameters",
    ],
)
def test_loading_fewer_columns_changes_no_answer(db, text):
    assert sql(db, text).rows() == sql(db, f"SELECT * FROM ({text})").rows()


def record_run(db):
    parts = {"charger": "C1", "protector": "P1"}
    result = {"parts": parts, "requirement": "all", "yield": 1, "ppm": 0.0, "assumptions": ["a"]}
    with db._runs.start({"title": "Margins"}, 2**62 + 1, {"P1": "00"}) as recording:
        recording.finish([result], [{"parts": parts, "quantity": "v", "mean": 4.2}])


def test_runs_and_their_results(empty):
    record_run(empty)
    text = """SELECT title, runs.seed, r.parts->>'protector', yield, assumptions, mean
              FROM runs JOIN results r USING (run) JOIN statistics USING (run, parts)"""
    assert sql(empty, text).rows() == [("Margins", 2**62 + 1, "P1", 1.0, ["a"], 4.2)]


def test_postgresql_gives_the_same_views(db, postgres_address):
    with init(postgres_address(), empty=True) as server:
        store_read(server._store, db._dump())
        for view in views():
            assert_frame_equal(sql(server, f"FROM {view.name}"), sql(db, f"FROM {view.name}"))
        record_run(server)
        assert sql(server, "SELECT yield FROM runs JOIN results USING (run)").rows() == [(1.0,)]


def test_only_the_named_views_are_loaded(db, monkeypatch):
    asked, load = [], query.load_views
    monkeypatch.setattr(query, "load_views", lambda *given: asked.append(given[1]) or load(*given))
    sql(db, 'SELECT * FROM pins JOIN "PARTS" USING (part)')
    assert asked == [["parts", "pins"]]
    sql(db, "SELECT count(*), avg(typ) FROM parameters WHERE key = 'r_on'")
    assert asked[1:] == [["parameters"]]
    with pytest.raises(ChipdbError, match="write the name of the view parts out"):
        sql(db, "SELECT count(*) FROM query_table('par' || 'ts')")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("DELETE FROM parts", "only reads"),
        ("COPY parts TO 'out.csv'", "only reads"),
        ("ATTACH 'out.db'", "only reads"),
        ("SET enable_external_access = true", "only reads"),
        ("EXPLAIN ANALYZE COPY parts TO 'out.csv'", "cannot reach files"),
        ("FROM 'mine.csv'", "cannot reach files"),
        ("FROM read_text('mine.csv')", "cannot reach files"),
        ("FROM glob('*')", "cannot reach files"),
        ("SELECT 1; SELECT 2", "one query"),
        ("", "one query"),
        ("SELEKT 1", "syntax error"),
        ("SELECT vendr FROM parts", "vendor"),
        ("FROM part", "parts"),
        ("SELECT part::INT FROM parts", "Could not convert"),
    ],
)
def test_refusals(db, tmp_path, monkeypatch, text, message):
    monkeypatch.chdir(tmp_path)
    Path("mine.csv").write_text("a\n1\n")
    with pytest.raises(ChipdbError, match=message):
        sql(db, text)
    assert [file.name for file in tmp_path.iterdir()] == ["mine.csv"]


def test_no_setting_allows_a_download(db):
    names = "'autoinstall_known_extensions', 'autoload_known_extensions', 'enable_external_access'"
    found = sql(db, f"SELECT value FROM duckdb_settings() WHERE name IN ({names})")
    assert found["value"].to_list() == ["false"] * 3


def test_json_holds_any_result(cli, db):
    text = "SELECT 1 AS a, 2 AS a, 'inf'::DOUBLE AS b, DATE '2026-01-31' AS c, ['nan'::FLOAT] AS d"
    assert cli("sql", text, "--format", "json", "--db", db).rows == [
        {"a": 1, "a_2": 2, "b": None, "c": "2026-01-31", "d": [None]}
    ]


def test_a_wide_result_fits_the_terminal(cli, db):
    lines = cli("sql", "FROM wide WHERE part = 'AB100'", "--db", db).stdout.splitlines()
    assert max(map(len, lines)) <= 80
    assert ["v_overcharge_min", "4.275"] in [line.split() for line in lines]


def test_the_manual_names_every_view_and_its_queries_run(cli, db):
    manual = (Path(__file__).parents[3] / "docs/exchange.md").read_text("utf-8")
    assert [view.name for view in views() if f"`{view.name}`" not in manual] == []
    queries = re.findall(r'(?:chipdb sql|--query) "(.*?)"', manual, re.DOTALL)
    assert len(queries) > 2
    for text in queries:
        cli("sql", text, "--db", db)


def test_wide_gives_no_value_beside_a_row_that_was_not_read(empty):
    from builders import make_part, make_row

    from chipdb.core.records import Datasheet, Flag

    rows = (make_row("v_float", 4.1, 4.2, 4.3), make_row("v_float", flags=(Flag.RELATIVE,)))
    part = make_part("P", "charger", *rows)
    empty.add(Datasheet(document=part.document, parts=(part,)))
    assert sql(empty, "SELECT v_float_min, ambiguous FROM wide").rows() == [(None, ["v_float"])]
