"""A correction is seen by every reader of the database, on both engines."""

import csv

import pytest

import chipdb


def test_a_corrected_value_reaches_everything(address, tmp_path):
    with chipdb.init(address) as db:
        db.correct("MW9608", "i_overcurrent", min="7 A", typ="8 A", max="9 A", reason="erratum")

        assert ("MW9608", "pass") in [
            (m.part, m.verdict) for m in chipdb.find(db, "i_overcurrent >= 7 A")
        ]
        compared = chipdb.compare(db, "MW9608", "XR9012P-B").fields()
        assert [r["min"] for r in compared if r["key"] == "i_overcurrent"] == [7, 6]
        (other,) = (a for a in chipdb.alternatives(db, "MW9608") if a.part == "XR9012P-B")
        assert "may trip at 6 A where MW9608 holds to 7 A" in str(other.fields()["worse"])

        study = {"parts": {"protector": "MW9608"}, "samples": 1000, "seed": 0}
        result = chipdb.run_yield(db, requirements=["protector.i_overcurrent > 6.5 A"], **study)
        assert [result.fields()[0][name] for name in ("worst_case", "margin")] == ["pass", 0.5]

        for amperes, events in ((7.5, []), (8.5, ["overcurrent"])):
            trace = f"time,voltage,current\n0,3.7,{amperes}\n0.1,3.7,{amperes}\n".encode()
            replay = chipdb.simulate(db, "replay", {"protector": "MW9608"}, trace=trace)
            assert [event.event for event in replay.events] == events

        where = "WHERE part = 'MW9608'"
        assert chipdb.sql(db, f"SELECT i_overcurrent_min FROM wide {where}").item() == 7
        query = f"SELECT low, basis FROM parameters {where} AND key = 'i_overcurrent'"
        assert chipdb.sql(db, query).rows() == [(7, "corrected")]
        assert chipdb.sql(db, "SELECT min(margin) FROM results").item() == pytest.approx(0.5)

        chipdb.export(db, tmp_path / "parts.csv")
        with (tmp_path / "parts.csv").open(encoding="utf-8-sig") as file:
            rows = [r for r in csv.DictReader(file) if r["part"] == "MW9608"]
        assert [float(r["min"]) for r in rows if r["key"] == "i_overcurrent"] == [7]
