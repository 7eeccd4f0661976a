"""A real server on loopback, and what the tests put into it."""

import os
import re
import subprocess
import sys
import time

import httpx
from builders import make_part, make_row
from pdfs import HEADER, ROWS, Sheet

from chipdb.api.database import init
from chipdb.core.records import Datasheet, Flag, Pin, Printed

ODD_NAME = "DW01+G/TR@x#1?%"
MARKUP = '"><img src=x onerror=alert(1)>'
STUDY = {
    "parts": {"charger": "SUM6066", "protector": "XR9012P-B"},
    "requirements": ["protector.v_overcharge > charger.v_float"],
    "samples": 1000,
    "seed": 1,
}
LONG_STUDY = STUDY | {"samples": 10**9, "parts": {"charger": "SUM6066", "protector": "XR9012"}}


def filled(path):
    """The bundled parts, one with an awkward name, and one with markup in all of its text."""
    texts = dict.fromkeys(("name", "name_en", "symbol", "own_conditions"), MARKUP)
    doubt = {"flags": (Flag.NEEDS_REVIEW,), "notes": (MARKUP,), "printed": Printed(typ=MARKUP)}
    parts = (
        make_part(ODD_NAME, "odd", make_row("v_overcharge", 4.25, 4.3, 4.35)),
        make_part(
            MARKUP,
            "odd",
            make_row("v_overcharge", 4.2, 4.3, 4.4, **texts, **doubt),
            vendor=MARKUP,
            packages=(MARKUP,),
            pins=(Pin(number="1", name=MARKUP),),
        ),
    )
    with init(path) as db:
        for part in parts:
            db.add(Datasheet(document=part.document, parts=(part,), content=MARKUP.encode()))
    return path


def pdf_with_doubts():
    """ZZ1234, with one maximum below its typical value and one row without a unit."""
    doubts = (
        ("Over-discharge detection voltage", "VDL", "", "2.3", "2.4", "0.25", "V"),
        ("Overcharge delay time", "tCU", "", "80", "130", "200", ""),
    )
    return Sheet().table([HEADER, *ROWS, *doubts]).pdf()


def sheet(part):
    return f"part,parameter,min,typ,max,unit\n{part},v_overcharge,4.25,4.3,4.35,V\n".encode()


def eventually(look, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := look()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


class Server:
    def __init__(self, db, options, log):
        self.db, self.log = str(db), log
        command = [sys.executable, "-m", "chipdb", "serve", "--port", "0", "--db", self.db]
        environment = {k: v for k, v in os.environ.items() if k != "CHIPDB_TOKEN"}
        with log.open("w") as file:
            self.process = subprocess.Popen([*command, *options], stderr=file, env=environment)
        self.url = eventually(self._announced)[0]
        self.http = self.client()

    def _announced(self):
        assert self.process.poll() is None, self.log.read_text()
        return re.search(r"http://127\.0\.0\.1:\d+(?= )", self.log.read_text())

    def client(self, **options):
        return httpx.Client(base_url=self.url, timeout=120, trust_env=False, **options)

    def ingest(self, name, content, **form):
        answer = self.http.post("/api/ingest?wait=60", files={"file": (name, content)}, data=form)
        assert answer.status_code == 202, answer.text
        return answer.json()

    def ended(self, number):
        eventually(lambda: self.http.get(f"/api/runs/{number}").json()["progress"] is None)
        return self.http.get(f"/api/runs/{number}").json()

    def stop(self):
        self.http.close()
        self.process.terminate()
        self.process.wait(60)
