"""The operating point of a study: where it comes from, and what it does to a verdict."""

import pytest
from builders import make_part, make_row

from chipdb.api.studies import Study, YieldJob, run_yield
from chipdb.core.errors import ChipdbError
from chipdb.web.pages.studies import StudyForm

FULL = "protector.v_overcharge > 4.15 V"
AT_ROOM = make_row("v_overcharge", 4.25, 4.3, 4.35, table_conditions="Ta=25°C")
OVER_RANGE = make_row("v_overcharge", 4.2, 4.3, 4.4, own_conditions="TA = -40 to 85 °C")
CHARGER = make_part(
    "C",
    "charger",
    make_row("i_charge", 0.95, 1, 1.05, own_conditions="RPROG = 1k"),
    make_row("i_charge", 0.45, 0.5, 0.55, own_conditions="RPROG = 2k"),
)


def protector(*rows):
    return [make_part("P", "protector", *rows)]


def verdicts(result):
    return [(r["worst_case"], r["margin"]) for r in result.fields() if r["requirement"] != "all"]


@pytest.mark.parametrize(
    ("keys", "at"),
    [
        ({"board": {"ambient": "60 °C"}}, "temp=60 °C"),
        ({"board": {"Ambient": "60"}}, "temp=60 °C"),
        ({"board": {"ambient": "25 °C ± 5 °C"}}, "temp=20..30 °C"),
        ({"board": {"ambient": "0 to 50 °C"}}, "temp=0..50 °C"),
        ({"at": {"temp": 60}}, "temp=60 °C"),
        ({"at": {"temp": (-20, 60)}}, "temp=-20..60 °C"),
        ({"at": "temp=60"}, "temp=60 °C"),
        ({"at": {"protector": {"temp": "60"}}}, "protector.temp=60 °C"),
    ],
)
def test_limits_for_room_temperature_prove_nothing_elsewhere(run, keys, at):
    result = run(FULL, protector=protector(AT_ROOM), **keys)
    found = result.fields()[0]
    assert (found["worst_case"], found["at"], result.warnings) == ("unknown", at, ())
    assert "25" in found["assumptions"][0]
    assert verdicts(run(FULL, protector=protector(AT_ROOM, OVER_RANGE), **keys)) == [("pass", 0.05)]


def test_conditions_move_the_point_of_their_parameter(run):
    hot = make_row("v_overcharge", 4.2, 4.3, 4.4, own_conditions="TA = 85 °C")
    chosen = {"protector.v_overcharge": {"conditions": "TA = 85 °C"}}
    found = run(FULL, protector=protector(AT_ROOM, hot), parameters=chosen).fields()[0]
    assert (found["worst_case"], found["margin"]) == ("pass", 0.05)
    assert found["at"] == "protector.v_overcharge.temp=85 °C"


def test_each_point_of_a_sweep_has_its_own_row(run):
    sweep = {"ambient": ["25 °C", "60 °C", "100 °C"]}
    result = run(FULL, protector=protector(AT_ROOM, OVER_RANGE), sweep=sweep)
    assert verdicts(result) == [("pass", 0.1), ("pass", 0.05), ("unknown", 0.05)]
    assert "it holds at 25 °C and 60 °C; it is not proved at 100 °C" in result.report()


@pytest.mark.parametrize(
    ("r_prog", "verdict"), [("1k", "pass"), ("1k ±1%", "unknown"), ("2k", "fail"), ("2000", "fail")]
)
def test_the_boards_resistor_chooses_the_row(run, r_prog, verdict):
    result = run("charger.i_charge > 0.9 A", charger=[CHARGER], board={"r_prog": r_prog})
    assert (result.fields()[0]["worst_case"], result.warnings) == (verdict, ())


@pytest.mark.parametrize(
    "keys",
    [
        {"at": {"r_prog": "1k", "Protector.r_prog": "2k"}},
        {"at": {"charger.r_prog": "R1", "protector.i_charge.r_prog": "2k"}, "board": {"R1": "1k"}},
        {"at": {"r_prog": "1k"}, "parameters": {"protector.i_charge": {"at": {"r_prog": 2000}}}},
    ],
)
def test_two_chips_have_their_own_resistors(run, keys):
    both = {"charger": [CHARGER], "protector": [CHARGER]}
    result = run("charger.i_charge > 0.9 A", "protector.i_charge < 0.6 A", **both, **keys)
    assert (verdicts(result), result.warnings) == ([("pass", 0.05)] * 2, ())


def test_formulas_move_to_the_point_with_the_limits(run):
    result = run("ambient < 50 °C", board={"ambient": "45 °C"}, at={"temp": 60})
    assert verdicts(result) == [("fail", -10)]
    assert "ambient = 45 °C gives way" in result.warnings[0]
    assert Study.from_data({"at": {"temp": 25}}).updated(board={"ambient": "60 °C"}).at == {}


def test_a_board_value_that_nothing_uses_gets_a_warning(run):
    board = {"ambeint": "60 °C", "r_prog": "2k", "v_in": "3 A"}
    result = run(FULL, protector=protector(AT_ROOM), board=board)
    assert [
        warning.removeprefix("nothing uses the board value ") for warning in result.warnings
    ] == [
        "ambeint. Did you mean ambient?",
        "r_prog",
        "v_in",
    ]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"at": {"tmp": "60"}}, "Did you mean temp"),
        ({"at": {"temp": "hot"}}, "temp: 'hot'"),
        ({"at": {"temp": "5 V"}}, "°C"),
        ({"at": {"temp": "v"}, "board": {"v": "5 V"}}, "temp needs a value in °C"),
        ({"at": {"protecter.temp": "60"}}, "Did you mean protector"),
        ({"at": {"temp": "60"}, "sweep": {"ambient": ["0 °C"]}}, "ambient is swept"),
    ],
)
def test_a_point_that_cannot_be_read_is_an_error(run, keys, message):
    with pytest.raises(ChipdbError, match=message):
        run(FULL, protector=protector(AT_ROOM), **keys)


def test_the_form_of_the_pages_takes_a_point():
    form = StudyForm(at="temp = 0..45\ncharger.r_prog = 2k")
    assert form.study().at == {"temp": "0..45", "charger.r_prog": "2k"}


def test_the_option_is_recorded_and_repeats(catalogue, cli):
    asked = ("--part", "protector=XR9012P-B", "--require", FULL, "--samples", 100)
    rows = cli("yield", *asked, "--at", "temp=0..60", "--format", "json").rows
    assert (rows[0]["worst_case"], rows[0]["at"]) == ("unknown", "temp=0..60 °C")
    number = cli("runs", "--format", "json").rows[0]["run"]
    assert YieldJob.repeating(catalogue, number).run().fields() == rows


@pytest.mark.parametrize("keys", [{"at": {"temp": 60}}, {"board": {"ambient": "60"}}])
def test_a_scenario_runs_at_the_temperature_of_the_study(catalogue, keys):
    def hottest(**keys):
        parts = {"charger": "SUM6066", "protector": "XR9012P-B"}
        result = run_yield(catalogue, "charge", parts=parts, seed=0, samples=20, **keys)
        return next(row["margin"] for row in result.fields() if row["name"] == "stays_cool")

    small = {"r_prog": "20k"}  # too little heat for the charger to fold back
    warm = hottest(**keys | {"board": keys.get("board", {}) | small})
    assert hottest(board=small) - warm == pytest.approx(35, abs=0.01)


def test_a_resistor_far_out_of_reach_is_named_as_the_cause(run):
    [found, _] = run("charger.i_charge < 2 A", charger=[CHARGER], at="r_prog=10").fields()
    assert found["worst_case"] == "unknown"
    assert "r_prog asks for 100 A" in str(found["problems"])


def test_a_size_is_not_proved_to_be_above_a_negative_number(run):
    fet = make_part("F", "mosfet", make_row("v_gs_threshold", -1.4, -1.9, -2.4))
    with pytest.raises(ChipdbError, match="counts by its size"):
        run("protector.v_gs_threshold > -1.5 V", protector=[fet])
