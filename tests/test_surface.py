"""The public API, member by member. Later releases may add to these lists and take nothing away."""

import pytest

import chipdb
from chipdb.api import exchange, history, loading, lookup, runs, selection, simulation

ROW = """basis conditions flags footnotes has_values interval key max min name name_en needs_review
    notes own_conditions part place printed section symbol table_conditions typ unit"""
KEPT = {
    chipdb.Answer: "at choice fields key max min part reasons rows standing typ unit",
    chipdb.Point: "i_out parse r_prog temp v_cell v_gs v_in",
    chipdb.Database: """add add_row close confirm correct count get history in_doubt ingest
        ingest_bytes kinds listing part parts revert source amend purge remove rename reread
        restore spec stale""",
    chipdb.Datasheet: "content document parts problems rows",
    chipdb.Part: """claims dimensions document family kinds lookups markings name order_codes
        package packages pins rows traits vendor""",
    chipdb.Records: "fields frame",
    chipdb.Row: ROW,
    chipdb.StoredRow: f"{ROW} document fields findings id qualified",
    chipdb.Study: "bundled data from_data from_toml load updated",
    chipdb.YieldJob: "boards cancel record repeating run study",
    chipdb.YieldResult: """distributions fields meets_min_yield report run seed sensitivity spreads
        statistics summary warnings write write_report write_samples""",
    exchange.Exported: "counts format path",
    history.Change: "after author before document event fields part reason row_id status time",
    loading.Failure: "file message",
    loading.IngestReport: "failures fields stored",
    loading.Stored: "document notices outcome parts problems rows rows_in_doubt",
    lookup.Source: "content fields lines picture row",
    runs.Run: "documents finished id message seed started statistics status summary version",
    selection.Alternative: """at differences family fields not_compared package part pin_compatible
        pins same_family vendor""",
    selection.Comparison: "at fields parts",
    selection.Finding: "elsewhere fields message part row rule",
    selection.Match: "at family fields package part reasons values vendor verdict",
    simulation.Design: "assumptions fields part",
    simulation.Event: "chrg current detail event soc stdby time v_out voltage",
    simulation.Simulation: """assumptions conclusion events fields kind outcome_fields outcomes
        parts waveforms write_plot write_waveforms""",
}


@pytest.mark.parametrize("kind", KEPT, ids=lambda kind: kind.__name__)
def test_no_public_member_is_lost(kind):
    present = {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}
    assert set(KEPT[kind].split()) <= present


@pytest.mark.parametrize("kind", [chipdb.Database, chipdb.YieldJob, chipdb.YieldResult])
def test_nothing_becomes_public_by_accident(kind):
    assert {name for name in dir(kind) if not name.startswith("_")} <= set(KEPT[kind].split())
