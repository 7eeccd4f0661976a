"""Record what a release wrote and offered: `python tests/released/freeze.py FOLDER`.

Run it once with the release installed, and name the folder for the release's commit.
"""

import inspect
import json
import sys
from pathlib import Path

import typer

import chipdb
from chipdb.cli.app import app
from chipdb.web.app import create_app
from chipdb.web.guard import Access

SHEET = """part,parameter,min,typ,max,unit,conditions,kind,vendor
AB100,v_overcharge,4.25,4.3,4.35,V,,protector,Acme
AB100,i_operating,,3,6,µA,VDD = 3.6 V,,
"""
STUDIES = [
    {
        "parts": {"charger": "SUM6066", "protector": "XR9012,AB100"},
        "requirements": ["protector.v_overcharge > charger.v_float + 40 mV"],
    },
    "charge",
    "load",
    "shelf-life",
    "thresholds",
]


def commands(command, path="chipdb"):
    yield from (f"{path} {flag}" for p in command.params for flag in (*p.opts, *p.secondary_opts))
    for name, inner in getattr(command, "commands", {}).items():
        yield f"{path} {name}"
        yield from commands(inner, f"{path} {name}")


def routes():
    server = create_app(None, Access())
    for route in _leaves(server.routes):  # the pages' addresses too
        yield from (f"{method} {route.path}" for method in route.methods)
    description = server.openapi()
    for path, methods in description["paths"].items():
        for method, operation in methods.items():
            yield f"{method} {path}"
            yield from (f"{method} {path} {p['name']}" for p in operation.get("parameters", ()))
    for name, schema in description["components"]["schemas"].items():
        if not name.startswith("Body_"):
            yield from (f"{name}.{field}" for field in schema.get("properties", ()))


def _leaves(routes):
    for route in routes:
        inner = getattr(route, "original_router", route)
        yield from _leaves(inner.routes) if hasattr(inner, "routes") else [route]


def python_names():
    for name in chipdb.__all__:
        found = getattr(chipdb, name)
        bases = found.__mro__ if inspect.isclass(found) else ()
        ours = [base for base in bases if base.__module__.startswith("chipdb")]
        members = {member: None for base in ours for member in vars(base)}
        yield from _signature(name, found)
        for member in (member for member in members if not member.startswith(("_", "model_"))):
            yield from _signature(f"{name}.{member}", getattr(found, member))


def _signature(name, found):
    yield name
    if inspect.isfunction(found) or inspect.ismethod(found):
        for at, p in enumerate(inspect.signature(found).parameters.values()):
            yield f"{name}({p.name})"
            if p.kind != p.KEYWORD_ONLY:
                yield f"{name}({p.name} at {at})"


def offered():
    return {
        "commands": sorted(commands(typer.main.get_command(app))),
        "routes": sorted(routes()),
        "python": sorted(python_names()),
    }


def contents(db):
    """Every part's rows and history, as a program would get them."""
    found = {
        part.name: {"rows": db.get(part.name).fields(), "history": db.history(part.name).fields()}
        for part in db.parts()
    }
    return json.loads(json.dumps(found, default=str))


def freeze(folder):
    folder.mkdir()
    with chipdb.init(folder / "parts.db") as db:
        db.ingest_bytes("first.csv", SHEET.encode())
        db.ingest_bytes("revised.csv", SHEET.replace("4.25,4.3,4.35", "4.27,4.3,4.33").encode())
        db.correct("AB100", "i_operating", max="7 µA", reason="measured", author="lab")
        db.correct("XR9012P-B", "r_on", max="15 mΩ", reason="厂家 said so", author="lab")
        db.add_row("AB100", "r_on", typ="45 mΩ", reason="measured", author="lab")
        for study in STUDIES:
            load = chipdb.Study.load if isinstance(study, str) else chipdb.Study.from_data
            chipdb.YieldJob(db, load(study).updated(samples=2_000, seed=1)).run()
        chipdb.export(db, folder / "parts.chipdb")
        stored = contents(db)
    for name, data in ("offered", offered()), ("contents", stored):
        lines = (f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in data.items())
        (folder / f"{name}.json").write_text("{" + ",\n".join(lines) + "}\n", "utf-8")


if __name__ == "__main__":
    freeze(Path(sys.argv[1]))
