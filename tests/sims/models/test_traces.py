"""Traces as battery testers and current loggers save them."""

import random
from contextlib import suppress
from pathlib import Path

import pytest
from pytest import approx

from chipdb.core.errors import ChipdbError
from chipdb.sims.models.traces.reading import read_trace

TESTER = """\
Data_Point,Test_Time,Current,Voltage,Charge_Capacity
0,0,4.0,3.60,0
1,10,4.0,3.70,0.011
2,20,4.0,3.80,0.022
"""
LOGGER = "Timestamp(ms),Current(uA)\n0.00,5.1\n0.01,900000\n0.02,4.8\n"
# Each charges at 2 A from 0 s, and discharges at 1 A from 90 s.
CYCLES = [
    "Record,Step Type,Time,Total Time,Cur(mA),Vol(mV)\n"
    "1,CC Chg,0:00:00,0:00:00,2000,3700\n2,CC DChg,0:00:00,0:01:30,-1000,3600\n",
    "Date\t01/02/2025\nFilename:\tcell 7\n\nRec\tStep (Sec)\tTest (Min)\tAmps\tVolts\tState\n"
    "1\t0\t0\t2\t3.7\tC\n2\t0\t1.5\t1\t3.6\tD\n",
    "序号,状态,电流/mA,电压/V,绝对时间\n"
    "1,恒流充电,2000,3.7,2025/1/31 23:59:00\n2,恒流放电,1000,3.6,2025/2/1 0:00:30\n",
    "Prog Time;Status;Current;Voltage\n[s];;[A];[V]\n0,0;CHA;2,0;3,7\n90,0;DCH;-1,0;3,6\n",
    "time/s,Ewe/V,<I>/mA\n0,3.7,-2000\n90,3.6,1000\n",
    "Time(S),Cur(A),Vol(V)\n0,-2,3.7\n90,1,3.6\n",
    "DATE,CURRENT(MA),VOLTAGE(MV)\n1/2/2025 11:59:00 AM,-2000,3700\n1/2/2025 12:00:30 PM,1000,3600",
    "Date,I,V\n31.01.2025 23:59:00,-2,3.7\n01.02.2025 00:00:30,1,3.6\n",
    "TestTime,Amps,Volts\n0d 00:00:00.00,-2,3.7\n0d 00:01:30.00,1,3.6\n",
    "Date_Time,ibat_mA,vbat\n2025-01-31T10:00:00Z,-2000,3.7\n2025-01-31T11:01:30+01:00,1000,3.6\n",
]


def read(text, *options, **more):
    return read_trace("t.csv", text.encode(), *options, **more)


def plain(*rows):
    return "\n".join(("time,voltage,current", *(",".join(map(str, row)) for row in rows)))


@pytest.mark.parametrize("text", CYCLES)
def test_usual_headings_units_clocks_and_states(text):
    trace = read(text)
    assert (trace.time, trace.voltage, trace.current) == ((0, 90), (3.7, 3.6), (-2, 1))


def test_any_other_column_can_be_named_and_given_its_unit():
    text = "ms,Current,CH1 (V),CH2\n0,9,3.7,250\n5,9,3.6,300\n"
    named = {"time": "ms (ms)", "voltage": "CH1 (V)", "current": "CH2 (mA)"}
    trace = read(text, named)
    assert (trace.time, trace.voltage, trace.current) == ((0, 0.005), (3.7, 3.6), (0.25, 0.3))
    assert "--column 'voltage=CH1 (V)'" in read(text, {"time": "ms"}).notes[0]
    days = read("date,current\n45688.25,1\n45688.75,1", {"time": "date (days)"}).time
    assert days[1] - days[0] == 12 * 3600
    with pytest.raises(ChipdbError, match=r"lacks current.*--column"):
        read(text, named | {"current": "CH3"})


@pytest.mark.parametrize(
    "text",
    [
        TESTER,
        plain((0, 3.6, 4), (10, 3.7, 4), (20, 3.8, 4)),
        plain((0, 3.8, -1), (60, 3.7, -1.01), (120, 3.6, -0.99)),
        plain((0, 3.8, 0), (0.1, 3.6, -2), (0.2, 3.8, 0), (0.3, 3.6, -2)),
        "Test_Time,Current,Voltage,Charge_Capacity\n0,4,3.6,0\n1,4,3.6,0.001\n",
    ],
)
def test_a_sign_that_nothing_bears_out_is_asked_for(text):
    with pytest.raises(ChipdbError, match="--positive charge"):
        read(text)
    flipped, kept = (read(text, positive=way).current for way in ("charge", "discharge"))
    assert flipped == tuple(-current for current in kept)


@pytest.mark.parametrize("positive", [None, "charge", "discharge"])
def test_both_ways_without_a_sign_need_the_state(positive):
    volts = (3.6, 3.7, 3.8, 3.75, 3.7, 3.6, 3.5)
    text = plain(*((60 * n, v, int(n != 3)) for n, v in enumerate(volts)))
    with pytest.raises(ChipdbError, match="--column state="):
        read(text, positive=positive)


def test_a_charge_that_follows_a_discharge_without_a_rest_is_noticed():
    def cycle(*volts):
        return plain(*((600 * n, v, 1) for n, v in enumerate(volts)))

    with pytest.raises(ChipdbError, match="--column state="):
        read(cycle(4.1, 3.7, 3.0, 3.7, 4.1))
    assert set(read(cycle(3.9, 3.5, 3.4, 3.5, 3.6, 3.3, 3.0)).current) == {1}  # it only warms up


def test_a_cell_that_recovers_under_a_lighter_load_is_not_being_charged():
    rows = [(0, 3.5, 5), (10, 3.4, 5), (11, 3.7, 0.1), (60, 3.76, 0.1), (120, 3.78, 0.1)]
    assert read(plain(*rows)).current == (5, 5, 0.1, 0.1, 0.1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,current\n01/02/2025 10:00:00,1\n02/02/2025 10:00:01,1", "day or the month"),
        ("date,current\n45688.41,1\n45688.42,1", r"--column 'time=date \(days\)'"),
        ("timestamp,current\n1738317600000,1\n1738317600010,1", r"timestamp \(ms\)"),
        ("time,current\n1:30,1\n1:31,1", "one meaning"),
        ("time,current\n2025-01-31 10:00:00,1\n2025-02-31 10:00:00,1", "A3.*no date"),
        ("step time,current\n0,1\n5,1\n0,1", "--column time="),
        ("time,current,state\n0,1,C\n1,1,Pulse", "C3.*neither charge nor discharge"),
        ("time,current (V)\n0,1\n1,1", "in V"),
    ],
)
def test_what_has_no_one_meaning_is_refused(text, message):
    with pytest.raises(ChipdbError, match=message):
        read(text)


def test_the_advice_on_a_testers_log_works(cli):
    Path("t.csv").write_text(TESTER)
    replay = ("simulate", "replay", "--part", "protector=M9060", "--trace", "t.csv")
    assert "--positive charge" in " ".join(cli(*replay, status=2).stderr.split())
    assert cli(*replay, "--positive", "charge", "--format", "json").rows == []


@pytest.mark.parametrize(
    ("settings", "voltage"), [({}, 3.7), ({"cell.voltage": "3.3V"}, 3.3), ({"cell.soc": 0.5}, 3.6)]
)
def test_a_loggers_trace_takes_its_voltage_from_the_settings(run, settings, voltage):
    given = settings | {"protector.i_short": "0.8A", "protector.t_short": "5us"}
    curve = {} if "cell.soc" in settings else {"ocv": None}
    (event, _) = run("replay", given, trace=LOGGER.encode(), protector="MX3540", **curve).events
    assert (event.event, event.time, event.voltage) == ("short", approx(15e-6), approx(voltage))


def test_damaged_traces_are_read_or_refused():
    chance, read_whole = random.Random(0), 0
    pieces = [*',;\t\n":-/.09eEd ', "1e999", "nan", "²", "99999999", "充电", "T", "+24:00", ""]
    for _ in range(600):
        text = list(chance.choice([*CYCLES, TESTER, LOGGER]))
        for _ in range(chance.randint(1, 3)):
            text[chance.randrange(len(text))] = chance.choice(pieces)
        with suppress(ChipdbError):
            trace = read("".join(text))
            assert list(trace.time) == sorted(trace.time)
            assert len(trace.current) == len(trace.time) > 1
            read_whole += 1
    assert read_whole > 50
