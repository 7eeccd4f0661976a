import pytest

from chipdb.api.database import init
from chipdb.api.simulation import simulate

LINEAR = b"soc,voltage\n0,3.0\n1,4.2\n"


@pytest.fixture(scope="session")
def catalogue(tmp_path_factory):
    with init(tmp_path_factory.mktemp("models") / "parts.db") as db:
        yield db


@pytest.fixture(scope="session")
def parts(catalogue):
    return {part.name: part for part in catalogue.parts()}


@pytest.fixture(scope="session")
def run(catalogue, parts):
    """`run("charge", {"r_prog": "2k"}, charger="SUM6066")`, on a cell that rises 3.0 to 4.2 V."""

    def run(kind, settings=None, *, ocv=LINEAR, corner="typ", trace=None, **roles):
        cast = {role: parts[p] if isinstance(p, str) else p for role, p in roles.items()}
        return simulate(catalogue, kind, cast, settings, ocv=ocv, corner=corner, trace=trace)

    return run


@pytest.fixture(scope="session")
def replay(run):
    """The (event, time) pairs of a protector on rows of (time, voltage, current)."""

    def replay(part, *rows, settings=None, corner="typ"):
        trace = "\n".join(("time,voltage,current", *(",".join(map(str, row)) for row in rows)))
        result = run(
            "replay", settings, ocv=None, trace=trace.encode(), corner=corner, protector=part
        )
        return [(event.event, pytest.approx(event.time, rel=1e-7)) for event in result.events]

    return replay
