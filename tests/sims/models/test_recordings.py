import pytest

from chipdb.core.errors import ChipdbError
from chipdb.sims.models.recordings import read_curve
from chipdb.sims.models.traces.reading import read_trace


@pytest.mark.parametrize(
    "content",
    [
        b"soc,voltage\n0,3\n0.5,3.7\n1,4.2\n",
        b"SOC (%),OCV (mV)\r\n100,4200\r\n50,3700\r\n0,3000\r\n",
        b"soc,voltage\n0,3\n50,3.7\n100,4.2\n",
        "Cell 7\n\nsoc;电压\n0;3\n0,5;3,7\n1;4,2\n".encode("utf-16"),
    ],
)
def test_a_curve_as_people_save_it(content):
    assert read_curve("c.csv", content) == ((0, 0.5, 1), (3, 3.7, 4.2))


def test_noise_in_a_measured_curve_is_levelled():
    assert read_curve("c.csv", b"soc,v\n0,3.3\n0.5,3.299\n1,3.4\n").voltage == (3.3, 3.3, 3.4)


@pytest.mark.parametrize(
    ("read", "content", "message"),
    [
        (read_curve, "soc,voltage\n0,4.2\n1,3", "row 3.*voltage falls"),
        (read_curve, "soc,voltage\n0,3\n0,3.1\n1,4", "stands twice"),
        (read_curve, "soc,voltage\n0,3000\n1,4200", "for mV"),
        (read_curve, "soc,voltage\n0,3\n50,3.7", "for percent"),
        (read_curve, "soc,voltage\n0,3", "at least two"),
        (read_trace, "time,voltage,current\n1,3.7,0\n0,3.7,0", "row 3.*backwards"),
        (read_trace, "time,voltage,current\n0,3.7,50", "lasts no time"),
        (read_trace, "time,voltage,current\n0,3700,1\n1,3700,1", "for mV"),
    ],
)
def test_faults_are_named(read, content, message):
    with pytest.raises(ChipdbError, match=message):
        read("t.csv", content.encode())


def test_events_keep_the_traces_own_clock(replay):
    assert replay("XR9012P-B", (-0.5, 3.7, 15), (1, 3.7, 15)) == [("overcurrent", -0.49)]
