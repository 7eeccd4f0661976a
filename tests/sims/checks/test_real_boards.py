"""Real designs against the bundled library. Their resistances are model-labelled."""

import json

import pytest

import chipdb


@pytest.fixture(scope="module")
def boards(datasheets):
    if not (folder := datasheets.parent / "boards").is_dir():
        pytest.skip("needs the designs in ../shared/boards")
    return [file for file in sorted(folder.iterdir()) if file.suffix in (".kicad_pcb", ".net")]


def test_resistances_are_as_labelled_and_only_true_faults_fail(boards, tmp_path, monkeypatch):
    monkeypatch.delenv("CHIPDB_LIBRARY")
    faults = set()
    with chipdb.init(tmp_path / "parts.db", library=True) as db:
        results = {file: chipdb.check_board(db, file) for file in boards}
    for file, result in results.items():
        found = {chip["ref"]: chip for chip in result.chips()}
        for label in json.loads(file.with_suffix(".json").read_text("utf-8"))["chips"]:
            chip = found[label["ref"]]
            for name in ("r_prog", "r_top", "r_bottom"):
                if chip["part"] or chip[name] is not None:
                    assert chip[name] == pytest.approx(label.get(name)), (file.name, label["ref"])
        failed = (outcome for outcome in result.outcomes if outcome.worst_case == "fail")
        faults |= {(file.stem, one.refs[0], one.check, one.setting) for one in failed}
    assert len(boards) == 9
    assert faults == {
        ("bastwan", "U5", "charge_current", ""),  # 1 kΩ, where 2 kΩ is the least
        ("bastwan", "U5", "float_voltage", ""),  # the variant for 4.35 V
        ("bastwan", "U5", "charger_heat", ""),  # 1.4 W in a SOT-23-5
        ("bablokb-charger", "U1", "charge_current", "JP1 closed"),  # 1986 Ω
    }
