import os

import pytest

from chipdb.api.database import init

FIRST = """part,parameter,min,typ,max,unit,conditions,kind,vendor
AB100,v_overcharge,4.25,4.3,4.35,V,,protector,Acme
AB100,v_overcharge_hysteresis,150,200,250,mV,,,
AB100,i_operating,,3,6,µA,VDD = 3.6 V,,
AB100,i_operating,,4,8,µA,VDD = 4.2 V,,
AB100,v_charger_detect,-0.12,-0.15,-0.18,V,,,
AB100,t_overcharge,200,128,80,ms,,,
AB100,Pin voltage,-0.3,,VCC+0.3,V,,,
=1+1,<b>x</b>,,1,,V,-5 V to ground,,
=1+1,<r>x</r>,,2,,V,,,
"""
REVISED = FIRST.replace("4.25,4.3,4.35", "4.275,4.3,4.325")


def with_history(address):
    """The catalogue, a sheet in two revisions, and each kind of correction."""
    db = init(address)
    db.ingest_bytes("first.csv", FIRST.encode())
    db.ingest_bytes("revised.csv", REVISED.encode())
    db.correct("XR9012P-B", "r_on", max="15 mΩ", reason="厂家 said so", author="ann")
    db.add_row("AB100", "r_on", typ="45 mΩ", reason="measured", author="ann")
    db.correct("MX3540", "v_overcharge", max="4.4 V", reason="a guess", author="bo")
    db.revert("MX3540", "v_overcharge", reason="wrong part", author="bo")
    return db


@pytest.fixture(scope="session")
def postgres_address(postgres):
    def address():
        name = f"test_{os.urandom(4).hex()}"
        postgres.psql(f"CREATE SCHEMA {name};")
        return f"{postgres.get_uri()}&options=-csearch_path%3D{name}"

    return address


@pytest.fixture(scope="session")
def db(tmp_path_factory):
    """Shared by the tests, which only read it."""
    with with_history(tmp_path_factory.mktemp("exchange") / "full.db") as database:
        yield database
